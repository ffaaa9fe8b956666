package dev.elpis.solvers.internal.verify;

import static dev.elpis.solvers.internal.verify.Figures.ACCURACY;
import static dev.elpis.solvers.internal.verify.Figures.goal;
import static dev.elpis.solvers.internal.verify.Figures.point;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.solvers.Status;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The status rests on the evidence, whatever the method says of itself. */
class VerifierTest {
    private static Verdict judge(double ax, Stop stop, Claim claim, String failure) {
        Evidence evidence = new Evidence(
                goal(Targets.equalTo(1, 3)),
                point(new double[2], 0.5, 1, ax),
                new double[2],
                7,
                claim,
                Audit.withFault(null));
        return Verifier.judge(evidence, stop, ACCURACY, failure);
    }

    private static Claim claim(double support) {
        return new Claim(
                new double[] {0, 2},
                TargetSet.of(Targets.equalTo(1, 3)),
                y -> support,
                row -> "row " + row,
                Claim.clash(new int[] {1}));
    }

    @ParameterizedTest
    @CsvSource({
        "CONVERGED, OPTIMAL, STALLED",
        "NO_PROGRESS, OPTIMAL, STALLED",
        "RUNAWAY, OPTIMAL, STALLED",
        "REFUTED, STALLED, STALLED",
        "NOT_A_NUMBER, STALLED, STALLED",
        "ITERATION_LIMIT, ITERATION_LIMIT, ITERATION_LIMIT",
        "BUDGET_SPENT, ITERATION_LIMIT, ITERATION_LIMIT",
        "TIME_LIMIT, TIME_LIMIT, TIME_LIMIT",
        "INTERRUPTED, CANCELLED, CANCELLED",
        "REQUESTED, CANCELLED, CANCELLED"
    })
    void eachStopHasItsStatusWithAndWithoutACertificate(Stop stop, Status met, Status missed) {
        assertThat(judge(3, stop, null, null).status()).isEqualTo(met);
        Verdict verdict = judge(3.25, stop, null, null);
        assertThat(verdict.status()).isEqualTo(missed);
        assertThat(verdict.reason()).startsWith(stop.cause()).doesNotContain("doubles");
        assertThat(verdict.worstTarget()).hasValue(1);
        assertThat(new double[] {verdict.relativeMiss(), verdict.residual(), verdict.objective()})
                .containsExactly(0.5, 0.25, 7);
    }

    @Test
    void onlyAClaimThatHoldsStrictlyIsAProof() {
        Verdict proven = judge(2, Stop.REFUTED, claim(5), null);
        assertThat(proven.status()).isEqualTo(Status.INFEASIBLE);
        assertThat(proven.proof().distance()).isCloseTo(0.5, within(1e-12));
        assertThat(proven.proof().direction()).containsExactly(0, 2);
        assertThat(proven.reason()).contains("row 1");
        assertThat(judge(2, Stop.REFUTED, claim(6), null).status()).isEqualTo(Status.STALLED);
        assertThat(judge(2, Stop.REFUTED, claim(Double.NaN), null).status()).isEqualTo(Status.STALLED);
        assertThat(judge(3, Stop.NO_PROGRESS, claim(5), null).proof()).isNull();
    }

    @Test
    void aProofOnTheTotalAloneStillHasADistance() {
        Claim claim = new Claim(
                new double[] {0, 2}, TargetSet.of(Targets.equalTo(1, 3)), y -> 5, row -> "", Claim.clash(new int[0]));
        Evidence evidence = new Evidence(
                goal(Targets.equalTo(1, 3)),
                point(new double[2], 0.5, 1, 2),
                new double[1],
                0,
                claim,
                Audit.withFault(null));
        assertThat(Verifier.judge(evidence, Stop.REFUTED, ACCURACY, null)
                        .proof()
                        .distance())
                .isCloseTo(0.5, within(1e-12));
    }

    @Test
    void nothingIsGrantedAfterTheUsersCodeHasFailed() {
        assertThat(judge(3, Stop.CONVERGED, null, "NaN").status()).isEqualTo(Status.STALLED);
        assertThat(judge(2, Stop.TIME_LIMIT, claim(5), "NaN"))
                .extracting(Verdict::status, Verdict::reason)
                .containsExactly(Status.STALLED, "NaN");
    }

    @Test
    void aCertificateCountsForNothingUnlessTheAuditAgrees() {
        assertThat(audited(new Audit(0, 7, 0, List.of(new Audit.Miss("mean", 0, 0, 1)), null, ""))
                        .status())
                .isEqualTo(Status.OPTIMAL);
        assertThat(audited(new Audit(0.001, 7, 0, List.of(), null, "the cause")))
                .extracting(Verdict::status, Verdict::reason, Verdict::objective)
                .containsExactly(
                        Status.STALLED,
                        "the cause: the objective is 7.001000000, but the multipliers imply 7.000000000",
                        7.001);
        assertThat(audited(Audit.withFault(null).doubting(0.99 * Math.sqrt(Figures.TOL / 10)))
                        .status())
                .isEqualTo(Status.OPTIMAL);
        assertThat(audited(Audit.withFault(null).doubting(1.01 * Math.sqrt(Figures.TOL / 10)))
                        .reason())
                .contains("in doubt");
        assertThat(audited(Audit.withFault("a bound")).reason()).isEqualTo("a bound");
        assertThat(audited(new Audit(0, 7, 0, List.of(new Audit.Miss("mean", 0, 0, 0)), null, ""))
                        .reason())
                .contains("mean", "no weight");
        assertThat(audited(new Audit(0, 7, 0, List.of(new Audit.Miss("count", 1e-3, 0, Double.NaN)), null, ""))
                        .reason())
                .contains("misses the target count");
    }

    private static Verdict audited(Audit audit) {
        return Verifier.judge(
                new Evidence(
                        goal(Targets.equalTo(1, 3)), point(new double[2], 0.5, 1, 3), new double[2], 7, null, audit),
                Stop.CONVERGED,
                ACCURACY,
                null);
    }
}
