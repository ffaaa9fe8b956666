package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.util.ConjugateGradients;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.function.Consumer;

/** Damped Newton steps by conjugate gradients, for when a factor is too large or does not pay. */
final class IterativeDirection implements Direction, ConjugateGradients.Operator {
    /** Exact arithmetic would need one product a row at most. Rounding may need this many more. */
    private static final int SPARE_PRODUCTS = 100;

    /** A solve ends when the preconditioned residual has shrunk by this factor. */
    private static final double GAIN = 0.03;

    private static final double CLOSE_GAIN = 1e-6;

    /** A solve may always take this many products before it gives way to a factor. */
    private static final double SHORT_SOLVE = 15;

    /** A factor that costs this many passes takes over only from a solve that has cost as much. */
    private static final double COSTLY = 5000;

    private final SmoothDual function;
    private final Curvature curvature;
    private final Factor factor;
    private final Damping damping;
    private final Preconditioner preconditioner;
    private final long maxProducts;
    private final double[] added;
    private final ConjugateGradients gradients;
    private double gain;

    IterativeDirection(SmoothDual function, Curvature curvature, Factor factor, Factor incomplete, Damping damping) {
        preconditioner = new Preconditioner(function, incomplete);
        this.function = function;
        this.curvature = curvature;
        this.factor = factor;
        this.damping = damping;
        int rows = function.dual.rows();
        maxProducts = SPARE_PRODUCTS
                + Arrays.stream(function.positions).filter(at -> at >= 0).count();
        added = new double[rows];
        gradients = new ConjugateGradients(function.dual.vectors(), rows);
    }

    @Override
    public boolean propose(Iterate at, double[] out) {
        function.dual.ensureAt(at.point);
        damping.fill(function, added);
        double even = factor.cost() / function.dual.passCost();
        // The systems only get harder, so a long solve gives way early, unless the factor is very costly.

        preconditioner.begin(at, added);
        function.dual.vectors().scale(-1, function.gradient, out);
        boolean solved =
                solve(Math.min(maxProducts, Math.min(even, SHORT_SOLVE + even / 10 + even * even / COSTLY)), GAIN, out);
        preconditioner.end();
        return solved || !(even < Double.POSITIVE_INFINITY);
    }

    /**
     * Returns what multiplies by the inverse of the Hessian plus a diagonal, as closely as this many products allow.
     */
    Consumer<double[]> inverse(Iterate at, double[] diagonal, double products) {
        function.dual.ensureAt(at.point);
        Vectors.copy(diagonal, added);
        preconditioner.begin(at, added);
        return v -> solve(Math.min(2.0 * maxProducts, products), CLOSE_GAIN, v);
    }

    @Override
    public void learn(Iterate from, Iterate to, double share) {
        damping.learn(share);
    }

    /**
     * Multiplies {@code out} by the inverse of H + damping, roughly. Returns false if that takes more than the allowed
     * products, but even then a step leads downhill.
     */
    private boolean solve(double allowed, double wantedGain, double[] out) {
        gain = wantedGain;
        return gradients.solve(this, allowed, out);
    }

    @Override
    public boolean isDone(int step, double[] residual, double energy, double first) {
        return energy <= gain * gain * first
                || function.dual.monitor.interruption() != null
                || (step > 0 && factor.reconsider());
    }

    @Override
    public void precondition(double[] residual, double[] out) {
        preconditioner.apply(residual, out);
    }

    @Override
    public void multiply(double[] v, double[] out) {
        function.dual.monitor.countPass(function.dual.passCost());
        curvature.hessianProduct(v, out);
        function.regions.jacobian.addProductTo(v, out);
        for (int j = 0; j < out.length; j++) {
            out[j] = function.positions[j] < 0 ? 0 : out[j] + (function.added[j] + added[j]) * v[j];
        }
    }
}
