package dev.elpis.solvers.internal.model.table;

import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/**
 * Two margins that share some axes must agree on their sums over the others. Without a shared axis, that sum is the
 * total.
 */
record SubMargins(TableMargins margins, double[] targets) {
    /** Returns a claim on the shared cell in which two margins differ most, if that is by more than a share of it. */
    Optional<Claim> disagreement(double share) {
        for (int first = 0; first < margins.count(); first++) {
            for (int second = first + 1; second < margins.count(); second++) {
                Optional<Claim> claim = compare(first, second, share);
                if (claim.isPresent()) {
                    return claim;
                }
            }
        }
        return Optional.empty();
    }

    private Optional<Claim> compare(int first, int second, double share) {
        int[] shared = Arrays.stream(margins.axes[first])
                .filter(axis -> margins.strides[second][axis] != 0)
                .toArray();
        TableMargins common = new TableMargins(margins.shape, new int[][] {shared});
        int[] pair = {first, second};
        double[][] sums = new double[2][common.rows()];
        double[] sizes = new double[common.rows()];
        for (int side = 0; side < 2; side++) {
            for (int row = margins.starts[pair[side]]; row < margins.starts[pair[side] + 1]; row++) {
                int cell = cell(common, pair[side], row);
                sums[side][cell] += targets[row];
                sizes[cell] += Math.abs(targets[row]);
            }
        }
        IntToDoubleFunction apart = cell -> Math.abs(sums[0][cell] - sums[1][cell]);
        return IntStream.range(0, sizes.length)
                .filter(cell -> apart.applyAsDouble(cell) > share * sizes[cell])
                .boxed()
                .max(Comparator.comparingDouble(apart::applyAsDouble))
                .map(cell -> claim(pair, common, cell, sums[0][cell], sums[1][cell]));
    }

    private Claim claim(int[] pair, TableMargins common, int cell, double one, double other) {
        double[] y = new double[targets.length];
        for (int side = 0; side < 2; side++) {
            for (int row = margins.starts[pair[side]]; row < margins.starts[pair[side] + 1]; row++) {
                y[row] = cell(common, pair[side], row) == cell ? Math.signum(side == 0 ? one - other : other - one) : 0;
            }
        }
        String words = "the margins " + Arrays.toString(margins.axes[pair[0]]) + " and "
                + Arrays.toString(margins.axes[pair[1]]) + " disagree on "
                + (common.axes[0].length == 0 ? "the total" : "their shared " + common.name(cell)) + ": "
                + Words.number(one, 12) + " and " + Words.number(other, 12);
        // Each cell of the table is added once and taken off once.
        ToDoubleFunction<double[]> support = any -> Arrays.equals(any, y) ? 0 : Double.POSITIVE_INFINITY;
        return new Claim(y, TargetSet.equalities(targets), support, margins::name, (distance, name) -> words);
    }

    private int cell(TableMargins common, int margin, int row) {
        int cell = 0;
        for (int axis : common.axes[0]) {
            cell += margins.index(margin, row, axis) * common.strides[0][axis];
        }
        return cell;
    }
}
