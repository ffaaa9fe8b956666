package dev.elpis.solvers.internal.method.paper;

import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.method.Watchdog;
import dev.elpis.solvers.internal.verify.Certificate;
import dev.elpis.solvers.internal.verify.Inspector;
import dev.elpis.solvers.internal.verify.Proof;
import dev.elpis.solvers.internal.verify.Prover;

/**
 * λⱼ ← λⱼ + ln(bⱼ / (Ax)ⱼ) for every margin. On an oracle that has solved for the origins this is the alternating
 * variant, and on one with both margins the simultaneous one.
 */
public final class Balancing {

    private static final int FIRST_PROOF_CHECK = 32;
    private static final int PATIENCE = 500;

    private final Dual dual;

    public Balancing(Dual dual) {
        this.dual = dual;
    }

    public Attempt solve(double[] start, Accuracy accuracy) {
        Point point = new Point(start.clone());
        Inspector inspector = new Inspector(dual, accuracy);
        Certificate certificate = inspector.certificate;
        Prover prover = new Prover(dual);
        Watchdog watchdog = new Watchdog(start);
        double[] step = new double[dual.rows()];
        for (long k = 0; ; k++) {
            dual.evaluate(point, null);
            boolean sized = inspector.knowsSizes();
            boolean holds = inspector.certifies(point);
            if (sized != inspector.knowsSizes()) {
                watchdog.reset();
            }
            dual.monitor.report(point, certificate.residual());
            if (holds) {
                return Attempt.of(Stop.CONVERGED, point);
            }
            watchdog.observe(
                    point.lambda,
                    inspector.knowsSizes() ? inspector.worstShare(certificate.miss()) : certificate.residual(),
                    point.psi - dual.targets.lowest(point.lambda),
                    1e-14 * (dual.total + Math.abs(point.psi)) + point.error * dual.total);
            Proof proof = k >= FIRST_PROOF_CHECK && Long.bitCount(k) == 1 ? prover.check(step) : null;
            if (proof != null) {
                return Attempt.refuted(proof.direction(), watchdog.best());
            }
            Stop limit = watchdog.idle() > PATIENCE ? Stop.NO_PROGRESS : dual.monitor.limit();
            if (limit != null) {
                return Attempt.at(limit, watchdog.best());
            }
            for (int j = 0; j < step.length; j++) {
                double margin = dual.targets.lower(j) / dual.total;
                step[j] =
                        margin == 0 ? 0 : Vectors.log(margin / Math.max(point.ax[j] / dual.total, Rounding.UNDERFLOW));
            }
            Vectors.add(1, step, point.lambda);
            dual.monitor.countIteration();
        }
    }
}
