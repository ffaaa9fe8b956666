package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * The total of a separable objective, which is the last row of its dual.
 *
 * @param maxLogPrior for entropy, whose multiplier of the total has a good first guess; else NaN
 */
public record TotalRow(Total total, long columns, double maxLogPrior) {

    private static final int MAX_BISECTIONS = 40;

    private boolean isEntropy() {
        return !Double.isNaN(maxLogPrior);
    }

    /** Returns an answer with a claim if the sums of the lower and of the upper bounds leave the total out. */
    public <O extends Oracle, X> Optional<Lifted<X>> conflict(
            double least, double most, Supplier<Rows<O>> maker, BiFunction<Rows<O>, Attempt, Lifted<X>> lift) {
        if (!(Math.max(least - total.high(), total.low() - most) > Allowances.SUM_OF_BOUNDS * total.scale())) {
            return Optional.empty();
        }
        String cause = "the bounds let the total reach only " + Words.number(least) + " to " + Words.number(most)
                + ", but it must be " + (total.fixed() ? "" : "at most ") + Words.number(total.high());
        Rows<O> rows = maker.get();
        Point point = new Point(new double[rows.dual.rows()]);
        double[] y = new double[rows.dual.rows()];
        y[y.length - 1] = least > total.high() ? -1 : 1;
        rows.dual.evaluate(point, null);
        Lifted<X> lifted = lift.apply(rows, Attempt.of(Stop.REFUTED, point));
        return Optional.of(
                new Lifted<>(lifted.answer(), lifted.evidence().withClaim(rows.claim(y, (distance, name) -> cause))));
    }

    /** {@code given} has a first multiplier for each row but the total's. */
    public <X> Lowered<X> lower(Dual dual, double[] given, Lowered.Lift<X> lift) {
        Supplier<double[]> origin = () -> withTotalMet(dual, new double[given.length]);
        return new Lowered<>(dual, given.length, withTotalMet(dual, given), origin, lift);
    }

    /** Appends the multiplier at which Σx meets the total, which results do not report, by safeguarded Newton steps. */
    private double[] withTotalMet(Dual dual, double[] lambda) {
        int row = lambda.length;
        Point point = new Point(Arrays.copyOf(lambda, row + 1));
        double[] curvature = new double[row + 1];
        double shift = total.fixed() && isEntropy() ? 1 + StrictMath.log(total.high() / columns) - maxLogPrior : 0;
        double low = Double.NEGATIVE_INFINITY;
        double high = total.fixed() ? Double.POSITIVE_INFINITY : 0;
        for (int k = 0; k < MAX_BISECTIONS && !total.isFree(); k++) {
            point.lambda[row] = shift;
            dual.evaluate(point, curvature);
            double sum = point.ax[row];
            double excess = sum - total.high();
            if (Math.abs(excess) <= Allowances.SUM_OF_BOUNDS * total.scale()
                    || (excess < 0 && shift == high)
                    || dual.monitor.interruption() != null) {
                break;
            }
            if (excess < 0) {
                low = shift;
            } else {
                high = shift;
            }
            double change = isEntropy() && sum > 0 ? sum * StrictMath.log(sum / total.high()) : excess;
            double reach = StrictMath.pow(4, k + 1);
            double next = shift - Math.max(-reach, Math.min(reach, change / curvature[row]));
            shift = next > low && next < high ? next : (low + high) / 2;
            if (!Double.isFinite(shift)) {
                break;
            }
        }
        return point.lambda;
    }
}
