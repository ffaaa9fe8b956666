package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Measures the stated targets, the bounds and the distance on the respondents' weights, without the matrix or its
 * columns.
 */
final class WeightAudit {

    /** Each control's plain sum, and the weight of its denominator. */
    final double[][] sums;

    private final Survey survey;
    private final double[] weights;
    private final double[] pooled;

    WeightAudit(Survey survey, double[] weights, Workers team) {
        this.survey = survey;
        this.weights = weights;
        pooled = survey.design.units.pooled(weights);
        sums = survey.design.sumsOfPooled(pooled, team);
    }

    /** Returns the sum of the distances. */
    double distance(Total total) {
        double[] base = survey.design.units.areCells() ? survey.priors : survey.base;
        double sum = 0;
        for (int i = 0; i < base.length; i++) {
            sum += base[i] > 0 ? survey.rules.distance().of(i, pooled[i], base[i], survey.rules.limits(), total) : 0;
        }
        return sum;
    }

    /** The distance of a cell is that of its sum only if its members share the ratio of its x to its prior. */
    @Nullable
    String fault(double[] x) {
        WeightLimits limits = survey.rules.limits();
        if (limits.mayBind() && !limits.admit(weights, survey.base)) {
            return "a weight is not within its bounds";
        }
        Units units = survey.design.units;
        IntToDoubleFunction ratio = unit -> survey.priors[unit] == 0 ? 0 : x[unit] / survey.priors[unit];
        return !units.areCells() || units.shareRatios(weights, survey.base, Vectors.of(x.length, ratio))
                ? null
                : Audit.INTERNAL;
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
            ControlRows.Row row = survey.stated.rows.get(j);
            boolean hard = targets.weight(j) == 0 && !targets.isFree(j);
            double denominator = sums[1][j];
            double value = sums[0][j] - row.term().centre() * denominator;
            // A negative denominator turns a range of ratios round.
            value = row.centred() && denominator < 0 ? -value : value;
            double amount = hard ? Math.max(0, Math.max(targets.lower(j) - value, value - targets.upper(j))) : 0;
            double terms = sizes[j] + Math.abs(sums[0][j]) + Math.abs(row.term().centre() * denominator);
            misses.add(new Audit.Miss(
                    row.control().name(),
                    amount,
                    Allowances.roundingAtWorst(weights.length) * terms,
                    hard && row.centred() && ratiosCount ? denominator : Double.NaN));
        }
        return misses;
    }
}
