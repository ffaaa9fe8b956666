package dev.elpis.solvers.internal.auto;

import dev.elpis.solvers.internal.dual.Vectors;
import java.util.Arrays;

/** The damped Newton step from Hessian-vector products, where a factorisation is too large or does not pay. */
final class ConjugateGradients {
    /** Beyond one product a row, which would do in exact arithmetic. */
    private static final int SPARE_PRODUCTS = 100;

    /** What a solve multiplies the preconditioned residual by. */
    private static final double GAIN = 0.03;

    private final SmoothDual function;
    private final double[] residual;
    private final double[] preconditioned;
    private final double[] search;
    private final double[] product;

    ConjugateGradients(SmoothDual function) {
        this.function = function;
        int rows = function.dual.rows();
        residual = new double[rows];
        preconditioned = new double[rows];
        search = new double[rows];
        product = new double[rows];
    }

    /**
     * Solves (H + damping)·out = −gradient roughly, at the point last evaluated and linearised. Returns false if that
     * takes more than the allowed products; {@code out} is a descent direction all the same.
     */
    boolean solve(double[] diagonal, double[] damping, double allowed, double[] out) {
        Arrays.fill(out, 0);
        Arrays.fill(search, 0);
        Vectors.scale(-1, function.gradient, residual);
        double goal = 0;
        double previous = 1;
        for (int k = 0; k < Math.min(SPARE_PRODUCTS + function.rows.count, allowed); k++) {
            for (int j = 0; j < out.length; j++) {
                preconditioned[j] = residual[j] / (diagonal[j] + damping[j]);
            }
            double energy = Vectors.dot(residual, preconditioned);
            if (energy <= goal || function.dual.run.interruption() != null) {
                return true;
            }
            goal = k == 0 ? GAIN * GAIN * energy : goal;
            Vectors.scale(energy / previous, search, search);
            Vectors.add(1, preconditioned, search);
            previous = energy;
            multiply(damping);
            double curvature = Vectors.dot(search, product);
            if (!(curvature > 0)) {
                return false;
            }
            Vectors.add(energy / curvature, search, out);
            Vectors.add(-energy / curvature, product, residual);
        }
        return false;
    }

    private void multiply(double[] damping) {
        function.dual.run.countPass(function.dual.passCost());
        function.dual.oracle.hessianProduct(search, product);
        function.regions.jacobian.addProductTo(search, product);
        for (int j = 0; j < product.length; j++) {
            product[j] = function.rows.positions[j] < 0 ? 0 : product[j] + (function.added[j] + damping[j]) * search[j];
        }
    }
}
