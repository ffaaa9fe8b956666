package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Cells;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.SharedPass;
import java.util.Arrays;
import java.util.Optional;

/** The costs −ln s, at which a factor of −1 gives back a seed matrix s. */
public final class Seed extends Computed {
    private final double[][] cells;

    /** The table must be complete and not negative. Rows that it keeps in arrays are not copied. */
    public Seed(Geometry table) {
        super(
                table.origins(),
                table.destinations(),
                new Range(
                        -Log.of(table.max() > 0 ? table.max() : 1),
                        -Log.of(Math.max(table.min(), Double.MIN_VALUE)),
                        table.min() > 0));
        cells = new double[origins()][];
        double[] scratch = new double[destinations()];
        for (int i = 0; i < cells.length; i++) {
            cells[i] = table.row(i, scratch);
            scratch = cells[i] == scratch ? new double[scratch.length] : scratch;
        }
    }

    @Override
    public double[] row(int origin, double[] out) {
        for (int j = 0; j < cells[origin].length; j++) {
            out[j] = at(origin, j);
        }
        return out;
    }

    @Override
    public double at(int origin, int destination) {
        return cells[origin][destination] == 0 ? Double.POSITIVE_INFINITY : -Log.of(cells[origin][destination]);
    }

    @Override
    public boolean isSymmetric(double slack) {
        for (int i = 0; i < cells.length; i++) {
            for (int j = 0; j < i; j++) {
                if (!agree(cells[i][j], cells[j][i], slack * cells[i][j])) {
                    return false;
                }
            }
        }
        return true;
    }

    @Override
    public Geometry detached() {
        return stored();
    }

    @Override
    GibbsKernel kernel(OriginSweep sweep, SideRule origins, SideRule destinations) {
        return new SeedKernel(sweep, origins, cells);
    }

    /** Returns the means for several solves to make their sweeps together, if that pays. */
    public Optional<SharedPass> sharedSweeps(Resources resources) {
        return SharedProducts.ifTheyPay(cells, resources);
    }

    /**
     * A plan is the seed between two scalings, wherever those stay within the range of doubles. That spares each cell a
     * logarithm and an exponential.
     */
    @Override
    public Optional<Cells> scaled(Scalings at) {
        double top = Simd.get().max(at.mu, 0, at.mu.length);
        double[] right = new double[destinations()];
        double[] left = new double[origins()];
        Simd.get().exp(at.mu, 0, right.length, top, right);
        boolean inRange = at.factor == -1;
        for (int j = 0; j < right.length; j++) {
            inRange &= right[j] > 1 / SeedKernel.RANGE || at.mu[j] == Double.NEGATIVE_INFINITY;
        }
        for (int i = 0; i < left.length && inRange; i++) {
            left[i] = at.masses[i] == 0 ? 0 : at.scale(i) * Exp.of(top - at.references[i]);
            inRange = at.masses[i] == 0
                    || (Math.abs(top - at.references[i]) < 300 && left[i] > 1e-200 && left[i] < 1e200);
        }
        return inRange ? Optional.of(new Scaled(cells, left, right)) : Optional.empty();
    }

    private record Scaled(double[][] cells, double[] left, double[] right) implements Cells {
        @Override
        public double trips(int origin, int destination) {
            return cells[origin][destination] * right[destination] * left[origin];
        }

        @Override
        public void entries(int origin, double[] out) {
            Simd.get().multiply(cells[origin], 0, right, 0, right.length, out);
            Simd.get().affine(out, 0, right.length, 0, left[origin], out, 0);
        }

        @Override
        public Cells detached() {
            return new Scaled(
                    Arrays.stream(cells).map(double[]::clone).toArray(double[][]::new), left.clone(), right.clone());
        }
    }
}
