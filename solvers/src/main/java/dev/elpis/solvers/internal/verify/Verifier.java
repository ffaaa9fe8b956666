package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.Locale;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The last step of every solve, and the only code that grants {@code optimal} or {@code infeasible}. */
public final class Verifier {

    private Verifier() {}

    /**
     * Judges the evidence afresh. The method's own account matters only if there is neither a certificate nor a proof.
     *
     * @param failure where the user's own code returned NaN, after which none of its numbers can be trusted
     */
    public static Verdict judge(Evidence evidence, Stop stop, Accuracy accuracy, @Nullable String failure) {
        Point point = evidence.point();
        Certificate certificate = new Certificate(evidence.goal());
        boolean certified = certificate.holds(point, point, accuracy);
        boolean eligible = stop.isVoluntary() && stop != Stop.REFUTED && failure == null;
        String fault = eligible ? AuditRule.fault(evidence, certificate, accuracy) : null;
        if (eligible && certified && fault == null) {
            fault = AuditRule.missedTarget(evidence, certificate, accuracy);
        }
        boolean optimal = eligible && certified && fault == null;
        double measured =
                evidence.audit().objective() + evidence.goal().targets().penalty(point.ax);
        double objective = Double.isNaN(measured) ? certificate.objective(point) : measured;
        Conflict conflict = optimal || failure != null ? null : prove(evidence);
        int worst = -1;
        double worstMiss = 0;
        for (int j = 0; j < Math.min(evidence.duals().length, evidence.goal().rows()); j++) {
            double miss = certificate.rule().relativeMiss(j);
            if (j == 0 || miss > worstMiss) {
                worst = j;
                worstMiss = miss;
            }
        }
        Status status = shortOf(failure == null ? stop : Stop.NOT_A_NUMBER);
        String reason = failure != null ? failure : stop == Stop.RUNAWAY ? null : fault;
        if (optimal || conflict != null) {
            status = conflict == null ? Status.OPTIMAL : Status.INFEASIBLE;
            reason = conflict == null
                    ? Words.CERTIFIED + caveat(certificate, point, objective, accuracy)
                    : conflict.message();
        }
        return new Verdict(
                status,
                reason != null ? reason : cause(stop, certificate, point, accuracy),
                evidence.duals(),
                objective + evidence.offset(),
                certificate.residual(),
                certificate.gap(point),
                worst < 0 ? OptionalInt.empty() : OptionalInt.of(worst),
                worstMiss,
                conflict);
    }

    /**
     * Huge multipliers turn misses within the tolerance into a large negative gap. Then f(x) lies well below f*, and x
     * well away from x*.
     */
    private static String caveat(Certificate certificate, Point point, double objective, Accuracy accuracy) {
        double gap = certificate.gap(point);
        return accuracy.perTarget() && -gap > Allowances.remarkableGap(accuracy.tolerance(), point.mass, objective)
                ? String.format(
                        Locale.ROOT,
                        ", but the targets hardly determine the answer: the gap is %.2g. Rows that are nearly dependent, such as high powers, do this; state them in an orthogonal basis",
                        gap)
                : "";
    }

    /** Doubles are blamed for a stall only if the rounding of the logits is as large as the tolerance. */
    private static String cause(Stop stop, Certificate certificate, Point point, Accuracy accuracy) {
        if (stop != Stop.NO_PROGRESS && stop != Stop.CONVERGED) {
            return stop.cause();
        }
        double logit = 1 + point.logitTerms() / point.mass;
        String ofDoubles = Allowances.isCoarse(Math.ulp(logit), accuracy.tolerance())
                ? String.format(
                        Locale.ROOT, "; doubles cannot resolve the tolerance where a logit has terms of %.1g", logit)
                : "";
        return stop.cause() + ofDoubles + ". " + certificate.shortfall(point, accuracy);
    }

    public static boolean isOptimal(Status status) {
        return status == Status.OPTIMAL;
    }

    private static @Nullable Conflict prove(Evidence evidence) {
        Claim claim = evidence.claim();
        Proof proof = claim == null ? null : Proof.exactly(claim.direction(), claim.targets(), claim.support());
        if (claim == null || proof == null) {
            return null;
        }
        // Adding 0 turns −0 into 0.
        double[] named = Arrays.stream(proof.direction(), 0, evidence.duals().length)
                .map(y -> y + 0.0)
                .toArray();
        double norm = Vectors.norm(named);
        return new Conflict(
                named, norm == 0 ? proof.distance() : proof.excess() / norm, claim.names(), claim.wording());
    }

    /** Returns the status of a solve that has neither a certificate nor a proof. */
    public static Status shortOf(Stop stop) {
        return switch (stop) {
            case CONVERGED, REFUTED, NO_PROGRESS, RUNAWAY, OUT_OF_REACH, NOT_A_NUMBER -> Status.STALLED;
            case ITERATION_LIMIT, BUDGET_SPENT -> Status.ITERATION_LIMIT;
            case TIME_LIMIT -> Status.TIME_LIMIT;
            case INTERRUPTED, REQUESTED -> Status.CANCELLED;
        };
    }
}
