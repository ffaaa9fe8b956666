package dev.elpis.solvers.internal.model.calibration;
import java.util.ArrayList;
import dev.elpis.solvers.internal.dual.Audit;
import java.util.List;
import org.jspecify.annotations.Nullable;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.kernel.internal.spi.Workers;

/** Measures the stated targets, the bounds and the distance on the respondents' weights, without the matrix or its columns. */
final class WeightAudit {
    private static final int RUN = 1 << 12;

/** Each control's plain sum, and the weight of its denominator. */
    final double[][] sums;

    private final Survey survey;
    private final double[] weights;
    private final Workers team;

    WeightAudit(Survey survey, double[] weights, Workers team) {
        this.survey = survey;
        this.weights = weights;
        this.team = weights.length < Design.MIN_SHARED ? Workers.SINGLE : team;
        sums = survey.design.sums(weights, team);
    }

    /** Returns Σ (w − d)²/2d, or else Σ w ln(w/d), which gains Σ (d − w) unless the total is fixed. */
    double distance(boolean totalIsFixed) {
        double[] parts = new double[(weights.length + RUN - 1) / RUN];
        team.run((part, worker) -> parts[part] = distance(part * RUN, (int) Math.min(weights.length, (part + 1L) * RUN), totalIsFixed), parts.length);
        return Vectors.sum(parts);
    }

    private double distance(int from, int to, boolean totalIsFixed) {
        double[] base = survey.base;
        boolean linear = survey.rules.linear();
        double sum = 0;
        for (int i = from; i < to; i++) {
            double change = weights[i] - base[i];
            if (base[i] > 0) {
                sum += linear ? change * change / (2 * base[i]) : entropy(weights[i], base[i]) - (totalIsFixed ? 0 : change);
            }
        }
        return sum;
    }

    private static double entropy(double weight, double base) {
        double ratio = weight / base;
        return weight == 0 ? 0 : weight * (ratio >= Double.MIN_NORMAL && ratio <= Double.MAX_VALUE ? Vectors.log(ratio) : StrictMath.log(weight) - StrictMath.log(base));
    }

    @Nullable String fault() {
        return survey.rules.limits().admit(weights, survey.base, survey.rules.linear()) ? null : "a weight is not within its bounds";
    }

    /**
     * Returns how far each hard target is missed.
     *
     * @param sizes each row's Σ|a|·|w| or thereabouts, which bounds the rounding of its sum
     * @param ratiosCount false in an area without any population, where no ratio means anything
     */
    List<Audit.Miss> misses(TargetSet targets, double[] sizes, boolean ratiosCount) {
        List<Audit.Miss> misses = new ArrayList<>();
        for (int j = 0; j < targets.rows(); j++) {
            Statement.Row row = survey.statement.rows.get(j);
            boolean hard = targets.weight(j) == 0 && !targets.isFree(j);
            double denominator = sums[1][j];
            double value = sums[0][j] - row.term().centre() * denominator;
            // A negative denominator turns a range of ratios round.
            value = row.centred() && denominator < 0 ? -value : value;
            double amount = hard ? Math.max(0, Math.max(targets.lower(j) - value, value - targets.upper(j))) : 0;
            double terms = sizes[j] + Math.abs(sums[0][j]) + Math.abs(row.term().centre() * denominator);
            misses.add(new Audit.Miss(row.control().name(), amount, Math.ulp(terms) * (32 + Math.min(weights.length, Measure.RUN + weights.length / Measure.RUN)),
                hard && row.centred() && ratiosCount ? denominator : Double.NaN));
        }
        return misses;
    }
}
