package dev.elpis.solvers.internal.method.paper;

import dev.elpis.kernel.Nesterov;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.verify.Certificate;
import dev.elpis.solvers.internal.verify.Proof;
import dev.elpis.solvers.internal.verify.Prover;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The iteration that all the gradient methods share, on the dual regularised by δ:
 *
 * <pre>
 * λ⁺ = u + (b − Ax(u) − δu) / (L + δ)        u⁺ = λ⁺ + β(λ⁺ − λ)
 * </pre>
 *
 * For targets that are a set, b is the proximal point of Ax(u) − Lu, which makes this the proximal step.
 */
final class FastGradient {
    /**
     * Checking optimality at u needs no extra pass. But unless all targets are equalities, u may leave the dual's
     * domain, and then λ is checked.
     */
    private static final int CHECK_PERIOD = 20;

    private static final int FIRST_PROOF_CHECK = 64;

    private final Dual dual;
    private final Accuracy accuracy;
    private final Certificate certificate;
    private final Prover prover;
    private final Point u;
    private final Point checked;
    private final double[] lambda;
    private final double[] gradient;
    private final double[] shifted;
    private final double[] sigma;
    private final double[] best;
    private double bestResidual = Double.POSITIVE_INFINITY;

    /** Whether L is a guess that doubles whenever a step shows it to be too small. */
    private final boolean guessing;

    private double lipschitz;

    FastGradient(Dual dual, Accuracy accuracy, double lipschitz, boolean guessing) {
        this.dual = dual;
        this.accuracy = accuracy.withMargin();
        this.lipschitz = lipschitz;
        this.guessing = guessing;
        certificate = new Certificate(dual.goal);
        prover = new Prover(dual);
        u = new Point(new double[dual.rows()]);
        checked = new Point(new double[dual.rows()]);
        lambda = new double[dual.rows()];
        gradient = new double[dual.rows()];
        shifted = new double[dual.rows()];
        sigma = new double[dual.rows()];
        best = new double[dual.rows()];
    }

    /** Takes up to N steps. It returns {@code BUDGET_SPENT} if all were taken without a certificate. */
    Attempt run(double[] start, Schedule schedule, boolean stopEarly) {
        Vectors.copy(start, lambda);
        Vectors.copy(start, u.lambda);
        for (long k = 0; k < schedule.steps(); k++) {
            dual.evaluate(u, null);
            boolean holds = certificate.holdsAbsolutely(u, accuracy);
            dual.monitor.report(u, certificate.residual());
            if (holds && stopEarly) {
                return Attempt.of(Stop.CONVERGED, u);
            }
            if (!(certificate.residual() > bestResidual)) {
                bestResidual = certificate.residual();
                Vectors.copy(u.lambda, best);
            }
            Proof proof = k >= FIRST_PROOF_CHECK && Long.bitCount(k) == 1 ? seekProof() : null;
            if (proof != null) {
                return Attempt.refuted(proof.direction(), best());
            }
            Stop limit = dual.monitor.limit();
            if (limit != null) {
                return Attempt.at(limit, best());
            }
            step(
                    schedule.delta(),
                    schedule.delta() > 0 ? Nesterov.momentum(lipschitz, schedule.delta()) : k / (k + 3.0));
            dual.monitor.countIteration();
            if (stopEarly && !dual.targets.onlyEqualities() && (k + 1) % CHECK_PERIOD == 0 && holdsAtLambda()) {
                dual.monitor.report(checked, certificate.residual());
                return Attempt.of(Stop.CONVERGED, checked);
            }
        }
        boolean holds = holdsAtLambda();
        dual.monitor.report(checked, certificate.residual());
        if (holds) {
            return Attempt.of(Stop.CONVERGED, checked);
        }
        Proof proof = seekProof();
        return proof != null ? Attempt.refuted(proof.direction(), best()) : Attempt.of(Stop.BUDGET_SPENT, checked);
    }

    double lipschitz() {
        return lipschitz;
    }

    private double[] best() {
        dual.targets.admit(best);
        return best;
    }

    private void step(double delta, double beta) {
        aim(delta);
        while (guessing && !dual.monitor.stopped() && overshoots()) {
            lipschitz *= 2;
            aim(delta);
        }
        Nesterov.step(lambda, u.lambda, gradient, lipschitz, delta, beta, dual.monitor.team());
        // Rounding leaves a slack row's multiplier near 0, where a far bound would magnify it.
        for (int j = 0; j < lambda.length; j++) {
            if (shifted[j] == 0) {
                lambda[j] = 0;
            }
        }
    }

    /** Sets the gradient b − Ax(u), and leaves (L + δ)λ⁺ in {@code shifted}. */
    private void aim(double delta) {
        Arrays.fill(sigma, lipschitz + delta);
        Vectors.copy(u.ax, shifted);
        Vectors.add(-lipschitz, u.lambda, shifted);
        dual.targets.prox(shifted, sigma, gradient);
        Vectors.subtract(gradient, shifted, shifted);
        Vectors.subtract(gradient, u.ax, gradient);
    }

    /** By convexity, ⟨Ax(λ⁺) − Ax(u), d⟩ ≤ L‖d‖²/2 for the step d gives the descent that L stands for. */
    private boolean overshoots() {
        Vectors.copy(u.lambda, checked.lambda);
        Vectors.add(1 / lipschitz, gradient, checked.lambda);
        dual.evaluate(checked, null);
        Vectors.subtract(checked.ax, u.ax, checked.ax);
        return !(Vectors.dot(checked.ax, gradient) <= Vectors.dot(gradient, gradient) / 2)
                && lipschitz < Double.MAX_VALUE / 4;
    }

    private boolean holdsAtLambda() {
        Vectors.copy(lambda, checked.lambda);
        dual.targets.admit(checked.lambda);
        dual.evaluate(checked, null);
        return certificate.holdsAbsolutely(checked, accuracy);
    }

    /** The iterates of an infeasible problem run off along a proof, and so does the gradient. */
    private @Nullable Proof seekProof() {
        Proof proof = prover.check(lambda);
        return proof != null ? proof : prover.check(gradient);
    }
}
