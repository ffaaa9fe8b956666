package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Vectors;

/** A kernel that finds all the sums of one side at once, as logarithms, and visits no single pairs. */
abstract class LogSumKernel extends RowKernel {
    private final double[] logSums;
    private final double[] byOrigin;
    private final double[] byDestination;

    LogSumKernel(OriginSweep sweep, SideRule rule) {
        super(sweep, rule, false);
        logSums = new double[costs.origins()];
        byOrigin = new double[costs.origins()];
        byDestination = new double[costs.destinations()];
    }

    /** Gets ready for some scalings, and returns whether they suit this kernel. */
    abstract boolean suits(Scalings at);

    /**
     * Sets outᵢ to ln Σⱼ exp(fⱼ + factor·cᵢⱼ), or outⱼ to the sum over i, in full precision. Returns false if it
     * cannot.
     */
    abstract boolean logSums(double[] f, boolean transposed, double[] out);

    /** The same within a sweep, where it may err. Returns a bound on the relative error, or NaN if it cannot. */
    double logSums(double[] f, boolean transposed, double allowed, double[] out) {
        return logSums(f, transposed, out) ? 0 : Double.NaN;
    }

    /** Returns about how many destinations share the weight of an origin when μ is flat. */
    abstract double reach();

    @Override
    boolean sweepQuickly(Scalings at, double allowed) {
        double error = suits(at) ? logSums(at.mu, false, allowed, logSums) : Double.NaN;
        if (Double.isNaN(error)) {
            return false;
        }
        // The plan and the Hessian expect sums against the largest weight. That of a flat μ stands in for it.
        double reach = Math.max(1, Math.min(at.mu.length, reach()));
        double logReach = Log.of(reach);
        for (int i = 0; i < logSums.length; i++) {
            at.references[i] = logSums[i] - logReach;
            at.sums[i] = reach;
            at.masses[i] = sweep.supply[i] > 0 ? rule.mass(i, logSums[i], 1) : 0;
        }
        loops.log(at.masses, byOrigin.length, byOrigin);
        for (int i = 0; i < logSums.length; i++) {
            byOrigin[i] = at.masses[i] > 0 ? byOrigin[i] - logSums[i] : Double.NEGATIVE_INFINITY;
        }
        error = Math.max(error, logSums(byOrigin, true, allowed, byDestination));
        if (Double.isNaN(error) || !suits(at)) {
            return false;
        }
        scale(byDestination, at.mu, at.trips);
        // Errors that left the two sides with different totals would look like a clash of the margins.
        double ratio = error == 0 ? 1 : Vectors.sum(at.masses) / Vectors.sum(at.trips);
        Vectors.scale(ratio, at.trips, at.trips);
        bounded(at, error + Math.abs(ratio - 1));
        at.estimatedError = error <= at.allowedError ? 0 : error;
        return true;
    }

    private void scale(double[] logs, double[] logScales, double[] out) {
        Vectors.add(1, logScales, logs);
        loops.exp(logs, 0, logs.length, 0, out);
    }

    /** Logarithms need positive numbers, so each vector is raised by a constant, whose product is known. */
    @Override
    public final void apply(Scalings at, boolean transposed, double[][] in, double[][] out) {
        boolean quick = suits(at);
        for (int i = 0; i < logSums.length; i++) {
            logSums[i] = at.masses[i] > 0 ? Log.of(at.scale(i)) - at.references[i] : Double.NEGATIVE_INFINITY;
        }
        double[] f = transposed ? byOrigin : byDestination;
        double[] sums = transposed ? byDestination : byOrigin;
        for (int k = 0; k < in.length && quick; k++) {
            double raise = Double.MIN_NORMAL;
            for (int j = 0; j < f.length; j++) {
                raise = Math.max(raise, 2 * Math.abs(in[k][j]));
            }
            for (int j = 0; j < f.length; j++) {
                f[j] = (transposed ? logSums : at.mu)[j] + Log.of(1 + in[k][j] / raise);
            }
            quick = logSums(f, transposed, sums);
            scale(sums, transposed ? at.mu : logSums, out[k]);
            for (int j = 0; j < sums.length; j++) {
                out[k][j] = raise * (out[k][j] - (transposed ? at.trips : at.masses)[j]);
            }
        }
        if (!quick) {
            super.apply(at, transposed, in, out);
        }
    }
}
