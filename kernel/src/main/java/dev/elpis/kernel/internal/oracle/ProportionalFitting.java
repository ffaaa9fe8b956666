package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Balancing for groups of indicators: x is scaled to meet one group's targets after another. */
final class ProportionalFitting implements Scaling {
    /** A sweep over a stored x costs much less than a pass, so a round takes several. */
    private static final int SWEEPS = 4;
    /** A smaller sum is scaled as if it were this, so that a product of several factors cannot overflow. */
    private static final double LEAST_SUM = 1e-100;
    /** If a group's targets leave less of the total than this, the rest is taken to be their rounding. */
    private static final double NO_REST = 1e-9;

    private final Sweep sweep;
    private final BlockWeights source;
    private final double[] mean;
    private final Workers.Job scalePart = this::scalePart;
    private @Nullable Indicators groups;
    private boolean read;
    private double[] x = {};
    /** Each part's sums for the next group, with those columns last that have no 1 in it. */
    private double[][] sums = {};

    private double[] ratios = {};
    /** The product of each row's ratios in this round, over those of its group's rest. */
    private double[] products = {};

    private int[] scaled = {};
    private int[] summed = {};
    private int summedLength;
    private boolean stored;

    /** {@code source} gives x at the λ last evaluated, where {@code mean} holds Ax. */
    ProportionalFitting(Sweep sweep, BlockWeights source, double[] mean) {
        this.sweep = sweep;
        this.source = source;
        this.mean = mean;
    }

    @Override
    public int margins() {
        return mean.length;
    }

    @Override
    public double balanceCost() {
        return 0.5 * sweep.layout.passCost() + SWEEPS * 0.7 * sweep.layout.nonZeros();
    }

    /** If the matrix turns out to have no such groups, there is no change. */
    @Override
    public void balance(double[] wanted, double[] out) {
        Indicators found = groups();
        Arrays.fill(out, 0);
        if (found == null) {
            return;
        }
        int count = found.codes().length;
        System.arraycopy(mean, 0, sums[0], 0, found.size(0));
        sums[0][found.size(0)] = 1 - Simd.get().sum(mean, 0, found.size(0));
        Arrays.fill(products, 1);
        stored = false;
        for (int step = 0; step < SWEEPS * count; step++) {
            int group = step % count;
            if (step > 0) {
                scaleAndSum(found, (step - 1) % count, group);
            }
            findRatios(wanted, found.firstRows()[group], found.size(group));
        }
        for (int j = 0; j < out.length; j++) {
            out[j] = Vectors.log(products[j]);
        }
    }

    @Override
    public @Nullable CompressedColumns dependencies() {
        Indicators found = groups();
        return found == null ? null : SharedMargins.of(found);
    }

    private @Nullable Indicators groups() {
        if (!read) {
            read = true;
            groups = Indicators.of(sweep);
            if (groups != null) {
                x = new double[sweep.layout.columns()];
                int[] sizes = Indices.of(groups.codes().length, groups::size);
                ratios = new double[Arrays.stream(sizes).max().orElseThrow() + 1];
                sums = new double[sweep.parts(ratios.length)][ratios.length];
                products = new double[mean.length];
            }
        }
        return groups;
    }

    /** Rows without a target keep their multipliers, so they are scaled with the columns that have no 1. */
    private void findRatios(double[] wanted, int first, int size) {
        double wantedRest = 1;
        double rest = sums[0][size];
        for (int k = 0; k < size; k++) {
            wantedRest -= wanted[first + k];
            rest += wanted[first + k] == 0 ? sums[0][k] : 0;
        }
        ratios[size] = wantedRest > NO_REST && rest > NO_REST ? wantedRest / rest : 1;
        double inverse = 1 / ratios[size];
        for (int k = 0; k < size; k++) {
            double sum = sums[0][k] > LEAST_SUM ? sums[0][k] : LEAST_SUM;
            ratios[k] = wanted[first + k] == 0 ? ratios[size] : wanted[first + k] / sum;
            products[first + k] *= wanted[first + k] == 0 ? 1 : ratios[k] * inverse;
        }
    }

    private void scaleAndSum(Indicators found, int scaledGroup, int summedGroup) {
        scaled = found.codes()[scaledGroup];
        summed = found.codes()[summedGroup];
        int length = found.size(summedGroup) + 1;
        summedLength = length;
        sweep.team.run(sums.length, scalePart);
        stored = true;
        for (int part = 1; part < sums.length; part++) {
            Simd.get().axpy(1, sums[part], 0, sums[0], 0, length);
        }
    }

    private void scalePart(int part, int worker) {
        Arrays.fill(sums[part], 0, summedLength, 0);
        for (int b = sweep.firstBlock(part, sums.length); b < sweep.firstBlock(part + 1, sums.length); b++) {
            Block block = sweep.layout.block(b);
            if (!stored) {
                source.fill(block, sweep.scratch(worker));
                System.arraycopy(sweep.scratch(worker).w(), 0, x, block.first, block.columns);
            }
            scale(x, ratios, scaled, summed, sums[part], block.first, block.first + block.columns);
        }
    }

    /** Two distant columns at a time, because neighbours often add to the same sum and must wait for each other. */
    private static void scale(
            double[] x, double[] ratios, int[] scaled, int[] summed, double[] sums, int from, int to) {
        int half = (to - from) / 2;
        for (int i = from; i < from + half; i++) {
            double near = x[i] * ratios[scaled[i]];
            double far = x[i + half] * ratios[scaled[i + half]];
            x[i] = near;
            x[i + half] = far;
            sums[summed[i]] += near;
            sums[summed[i + half]] += far;
        }
        if (from + 2 * half < to) {
            x[to - 1] *= ratios[scaled[to - 1]];
            sums[summed[to - 1]] += x[to - 1];
        }
    }
}
