package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Holds an audit of the answer to the tolerances of the certificate. */
final class AuditRule {
    private static final double ULP = Math.ulp(1.0);
    private static final double FEW_ULPS = 64;

    private AuditRule() {}

    /** Returns what is wrong with the answer beyond what the certificate sees, or null. The certificate must have measured the point. */
    static @Nullable String fault(Evidence evidence, Certificate certificate, Accuracy accuracy) {
        Audit audit = evidence.audit();
        if (audit.fault() != null) {
            return audit.fault();
        }
        Point point = evidence.point();
        double implied = Vectors.dot(point.lambda, point.ax) - point.psi + evidence.offset();
        double terms = audit.magnitude()
                + Math.abs(point.psi)
                + Math.abs(evidence.offset())
                + point.mass
                + certificate.logitTerms(point);
        double rounding = ULP * (FEW_ULPS + Math.sqrt(evidence.goal().entries().columns())) * terms;
        double allowed =
                Math.min(certificate.gapBound(point, accuracy), Settings.DEFAULT_TOLERANCE * 10 * terms) + rounding;
        if (Math.abs(audit.objective() - implied) > allowed || Double.isInfinite(audit.objective())) {
            return String.format(
                    Locale.ROOT,
                    "%s: the objective is %.10g, but the multipliers imply %.10g",
                    audit.mismatch(),
                    audit.objective(),
                    implied);
        }
        return null;
    }

    /** Returns the words for a stated target that the answer misses, or null. */
    static @Nullable String missedTarget(Evidence evidence, Certificate certificate, Accuracy accuracy) {
        List<Audit.Miss> misses = evidence.audit().misses();
        for (int row = 0; row < misses.size(); row++) {
            Audit.Miss miss = misses.get(row);
            if (miss.denominator() == 0) {
                return "the target " + miss.name() + " is not met, because its denominator has no weight";
            }
            boolean ratio = !Double.isNaN(miss.denominator());
            double allowed = accuracy.perTarget()
                    ? (ratio
                            ? certificate.rule().allowedOfRatio(row, miss.denominator())
                            : certificate.rule().allowed(row))
                    : accuracy.eps()
                            * (ratio ? Math.min(1, 1e3 * Math.abs(miss.denominator()) / evidence.point().mass) : 1);
            if (!(miss.amount() <= allowed + miss.rounding())) {
                return "the answer misses the target " + miss.name()
                        + (ratio ? ", whose denominator has a weight of " + (float) miss.denominator() : "");
            }
        }
        return null;
    }
}
