package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Point;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Holds an audit of the answer to the tolerances of the certificate. */
final class AuditRule {
    private AuditRule() {}

    /**
     * Returns what is wrong with the answer beyond what the certificate sees, or null. The certificate must have
     * measured the point.
     */
    static @Nullable String fault(Evidence evidence, Certificate certificate, Accuracy accuracy) {
        Audit audit = evidence.audit();
        if (audit.fault() != null) {
            return audit.fault();
        }
        Point point = evidence.point();
        double implied = Vectors.dot(point.lambda, point.ax) - point.psi;
        double terms = audit.magnitude() + Math.abs(point.psi) + point.mass + point.logitTerms();
        double agreement =
                Double.isNaN(accuracy.epsF()) ? Allowances.gap(accuracy.tolerance(), terms) : accuracy.epsF();
        double allowed = Math.min(agreement, Allowances.SAME_OBJECTIVE * terms)
                + 2 * Allowances.rounding(evidence.goal().entries().columns()) * terms;
        if (Math.abs(audit.objective() - implied) > allowed || Double.isInfinite(audit.objective())) {
            return String.format(
                    Locale.ROOT,
                    "%s: the objective is %.10g, but the multipliers imply %.10g",
                    audit.mismatch(),
                    audit.objective() + evidence.offset(),
                    implied + evidence.offset());
        }
        if (audit.doubt() > Allowances.doubt(accuracy.tolerance())) {
            return String.format(
                    Locale.ROOT,
                    "the logarithm of the answer is a difference of terms so large that rounding leaves %.1g of it in doubt, which is more than the tolerance allows",
                    audit.doubt());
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
                    : accuracy.eps() * (ratio ? Allowances.shareOfEps(miss.denominator(), evidence.point().mass) : 1);
            if (!(miss.amount() <= allowed + miss.rounding())) {
                return "the answer misses the target " + miss.name()
                        + (ratio ? ", whose denominator has a weight of " + (float) miss.denominator() : "");
            }
        }
        return null;
    }
}
