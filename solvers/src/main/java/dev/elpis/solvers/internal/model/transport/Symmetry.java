package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.PlanOracle;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import java.util.Arrays;
import java.util.function.IntToDoubleFunction;

/** Recognises a symmetric problem, and makes its plan exactly symmetric. */
final class Symmetry {
    /** The logits of a pair and of its way back may differ by this share of the tolerance, as rounded costs do. */
    private static final double SLACK = 1e-3;

    private static final int MAX_STEPS = 8;

    private Symmetry() {}

    static boolean holds(Geometry costs, double alpha, double[] supply, double[] demand, double tolerance) {
        return Arrays.equals(supply, demand)
                && costs.isSymmetric(SLACK * Math.min(tolerance, 1e-6) / Math.max(Math.abs(alpha), Double.MIN_NORMAL));
    }

    private static double loss(double[] margins, IntToDoubleFunction apart) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int i = 0; i < margins.length; i++) {
            low = margins[i] > 0 ? Math.min(low, apart.applyAsDouble(i)) : low;
            high = margins[i] > 0 ? Math.max(high, apart.applyAsDouble(i)) : high;
        }
        return (high - low) * (high - low) / 4;
    }

    /**
     * Under a kernel that is nearly diagonal, the margins are met while λ and μ still differ. A few more averaged steps
     * close that gap.
     */
    static void settle(PlanOracle oracle, Dual dual, Point point, double[] margins) {
        double[] half = new double[margins.length];
        for (int step = 0; step < MAX_STEPS; step++) {
            oracle.scaling().orElseThrow().balance(margins, half);
            if (loss(margins, i -> 2 * half[i]) <= dual.monitor.settings().tolerance / 10) {
                return;
            }
            Vectors.add(1, half, point.lambda);
            oracle.approximation().ifPresent(Approximation::insist);
            dual.evaluate(point, null);
        }
    }

    /**
     * Replaces each Pᵢⱼ by √(PᵢⱼPⱼᵢ), and both sides' multipliers by their mean. Each margin becomes the mean of a
     * row's and a column's, less about the square of how far λ − μ is from a constant. Unless that is negligible, it
     * changes nothing and returns false.
     */
    static boolean equalise(Scalings at, double[] multipliers, double tolerance) {
        int n = at.mu.length;
        double lost = loss(at.masses, i -> multipliers[i] - multipliers[n + i]);
        if (!(lost <= tolerance / 10)) {
            return false;
        }
        for (int i = 0; i < n; i++) {
            if (at.masses[i] > 0) {
                double half = (multipliers[i] - multipliers[n + i]) / 2;
                at.mu[i] += half;
                at.references[i] += half;
                at.trips[i] = (at.masses[i] + at.trips[i]) / 2;
                at.sums[i] *= at.trips[i] / at.masses[i];
                at.masses[i] = at.trips[i];
            }
        }
        at.provedError += at.provedError > 0 ? lost : 0;
        average(multipliers);
        return true;
    }

    /** Sets both halves of the multipliers to their mean. */
    static void average(double[] multipliers) {
        for (int i = 0, n = multipliers.length / 2; i < n; i++) {
            multipliers[i] = multipliers[i] / 2 + multipliers[n + i] / 2;
            multipliers[n + i] = multipliers[i];
        }
    }
}
