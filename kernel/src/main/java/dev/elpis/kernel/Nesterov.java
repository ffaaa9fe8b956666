package dev.elpis.kernel;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Workers;

/**
 * One step of Nesterov's method that maximises φ(λ) − (δ/2)‖λ‖², where ∇φ is L-Lipschitz:
 *
 * <pre>
 * λ⁺ = u + (∇φ(u) − δu) / (L + δ)
 * u⁺ = λ⁺ + β(λ⁺ − λ)
 * </pre>
 *
 * <p>Both backends give the same bits. Thread-safe.
 */
public final class Nesterov {
    private Nesterov() {}

    /**
     * Returns the strongly convex momentum β = (√(L + δ) − √δ) / (√(L + δ) + √δ).
     *
     * @throws IllegalArgumentException if L or δ is negative, or if their sum is not positive and finite
     */
    public static double momentum(double lipschitz, double delta) {
        check(lipschitz, delta);
        double root = Math.sqrt(lipschitz + delta);
        return (root - Math.sqrt(delta)) / (root + Math.sqrt(delta));
    }

    /** Replaces {@code lambda} and {@code u} by λ⁺ and u⁺ on the calling thread; {@code gradient} is ∇φ(u). */
    public static void step(
            double[] lambda, double[] u, double[] gradient, double lipschitz, double delta, double beta) {
        step(lambda, u, gradient, lipschitz, delta, beta, Team.single());
    }

    /** Replaces {@code lambda} and {@code u} by λ⁺ and u⁺; {@code gradient} is ∇φ(u). */
    public static void step(
            double[] lambda, double[] u, double[] gradient, double lipschitz, double delta, double beta, Team team) {
        check(lambda, u, gradient, lipschitz, delta, beta);
        Step step = Step.OF_THREAD.get();
        step.delta = delta;
        step.length = 1 / (lipschitz + delta);
        step.beta = beta;
        step.run(lambda, u, gradient, Workers.of(team));
    }

    static void check(double[] lambda, double[] u, double[] gradient, double lipschitz, double delta, double beta) {
        Checks.length("u", u.length, lambda.length);
        Checks.length("gradient", gradient.length, lambda.length);
        Checks.that(lambda != u, "lambda and u must be different arrays");
        Checks.that(Double.isFinite(beta), "beta must be finite");
        check(lipschitz, delta);
    }

    private static void check(double lipschitz, double delta) {
        Checks.that(lipschitz >= 0 && delta >= 0, "lipschitz and delta must not be negative or NaN");
        Checks.positive("lipschitz + delta", lipschitz + delta);
    }

    /** Carries the arguments to the workers, where a lambda expression would be allocated for every step. */
    private static final class Step implements Workers.Job {
        static final PerThread<Step> OF_THREAD = new PerThread<>(Step::new);
        private static final int PART = 1 << 16;
        private static final double[] NONE = {};

        private double[] lambda = NONE;
        private double[] u = NONE;
        private double[] gradient = NONE;
        private double delta;
        private double length;
        private double beta;

        void run(double[] lambda, double[] u, double[] gradient, Workers team) {
            this.lambda = lambda;
            this.u = u;
            this.gradient = gradient;

            try {
                team.run((lambda.length - 1) / PART + 1, this);
            } finally {
                this.lambda = NONE;
                this.u = NONE;
                this.gradient = NONE;
            }
        }

        @Override
        public void run(int part, int worker) {
            int from = part * PART;
            int to = from + Math.min(PART, lambda.length - from);
            Simd.get().nesterov(lambda, u, gradient, delta, length, beta, from, to);
        }
    }
}
