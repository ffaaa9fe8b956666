package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The last step of every solve, and the only code that grants {@code optimal} or {@code infeasible}. */
public final class Verifier {
    private Verifier() {}

    /** Judges the evidence afresh. The method's own account matters only if there is neither certificate nor proof. */
    public static Verdict judge(Evidence evidence, Stop stop, Accuracy accuracy) {
        Point point = evidence.point();
        Certificate certificate = new Certificate(evidence.goal());
        boolean optimal = certificate.holds(point, accuracy) && stop.isVoluntary() && stop != Stop.REFUTED;
        Conflict conflict = optimal ? null : prove(evidence);
        return new Verdict(
                optimal ? Status.OPTIMAL : conflict != null ? Status.INFEASIBLE : shortOf(stop),
                optimal ? "the certificate holds" : conflict != null ? conflict.message() : stop.cause(),
                Arrays.copyOf(point.lambda, evidence.namedRows()),
                certificate.objective(point) + evidence.offset(),
                certificate.residual(),
                certificate.gap(point),
                conflict);
    }

    private static @Nullable Conflict prove(Evidence evidence) {
        Claim claim = evidence.claim();
        Proof proof = claim == null ? null : Proof.of(evidence.goal(), claim.direction(), claim.support());
        if (claim == null || proof == null) {
            return null;
        }
        double[] named = Arrays.copyOf(proof.direction(), evidence.namedRows());
        double norm = Vectors.norm(named);
        return new Conflict(
                named, norm == 0 ? proof.distance() : proof.excess() / norm, claim.names(), claim.wording());
    }

    private static Status shortOf(Stop stop) {
        return switch (stop) {
            case CONVERGED, REFUTED, NO_PROGRESS, RUNAWAY -> Status.STALLED;
            case ITERATION_LIMIT, BUDGET_SPENT -> Status.ITERATION_LIMIT;
            case TIME_LIMIT -> Status.TIME_LIMIT;
            case INTERRUPTED, REQUESTED -> Status.CANCELLED;
        };
    }
}
