package dev.elpis.solvers.internal.presolve;

import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import java.util.Arrays;

/**
 * Log priors with a wide range make the dual nearly piecewise linear, so that steps are short. This solves roughly with
 * a flattened prior first, and sharpens it in stages that each start from the last.
 *
 * @param directRange up to this range a cold start does as well
 * @param firstRange the range of the first stage is at most this
 * @param rough the error of a stage, relative to margins that are all alike
 * @param trustedStages with at most this many stages to go, the next start is predicted without a check
 */
public record Continuation(double directRange, double firstRange, double rough, int trustedStages) {
    public static final Continuation NONE = new Continuation(Double.POSITIVE_INFINITY, 0, 0, 0);
    public static final Continuation PLAIN = new Continuation(3000, 200, 1e-3, 0);

    /**
     * Balancing on a stored kernel matrix gains from stages much sooner, and its checks would cost more than its steps.
     */
    private static final Continuation SCALING = new Continuation(200, 200, 1e-2, 5);

    /** Without a total, a Newton step gains only a factor of e on a prior whose mass is far from the answer's. */
    private static final Continuation FREE_TOTAL = new Continuation(0, 5, 1e-2, 0);

    private static final double GROWTH = 4;

    /** A method that can start anywhere. */
    public interface Stage {
        Attempt solve(double[] start, Accuracy accuracy);
    }

    public static Continuation forAuto(Dual dual) {
        return dual.oracle.approximation().isPresent()
                ? SCALING
                : dual.goal.total().isFree() ? FREE_TOTAL : PLAIN;
    }

    public boolean hasStages(Dual dual) {
        return dual.priorRange() > directRange;
    }

    /** {@code start} must be a fair guess for a prior that is flat. */
    public Attempt solve(Dual dual, double[] start, Accuracy accuracy, Stage stage) {
        double range = dual.priorRange();
        if (!hasStages(dual)) {
            return stage.solve(start, accuracy);
        }
        double[] lambda = start;
        double[] previous = start;
        double previousTheta = 0;
        double growth = GROWTH;
        double theta = 1;
        while (theta * range > firstRange) {
            theta /= GROWTH;
        }
        while (theta < 1) {
            temper(dual, theta);
            double work = dual.monitor.work();
            Attempt attempt = stage.solve(lambda, Accuracy.rough(rough / Math.sqrt(dual.rows() + 1.0)));
            boolean goOn = attempt.stop().isVoluntary();
            // A stage that needed no step says that only outlying priors are changing.
            growth = dual.monitor.work() - work < 2 * dual.passCost() ? growth * growth : GROWTH;
            double next = goOn ? Math.min(1, theta * growth) : 1;
            temper(dual, next);
            if (attempt.stop() == Stop.REFUTED) {
                return attempt;
            }
            double[] reached = attempt.point().lambda.clone();
            boolean trusted = goOn && growth == GROWTH && theta * StrictMath.pow(GROWTH, trustedStages) >= 1;
            lambda = predict(dual, previous, reached, (next - theta) / (theta - previousTheta), trusted);
            if (!goOn) {
                return Attempt.at(attempt.stop(), lambda);
            }
            previous = reached;
            previousTheta = theta;
            theta = next;
        }
        return stage.solve(lambda, accuracy);
    }

    private static void temper(Dual dual, double theta) {
        dual.oracle.tempering().orElseThrow().temper(theta);
        dual.forgetPoint();
    }

    /** λ tends to grow linearly with the prior's power, unless the priors that change carry no weight. */
    private static double[] predict(Dual dual, double[] previous, double[] reached, double ahead, boolean trusted) {
        Point kept = new Point(reached.clone());
        Point extended = new Point(new double[reached.length]);
        Arrays.setAll(extended.lambda, j -> reached[j] + ahead * (reached[j] - previous[j]));
        dual.targets.admit(extended.lambda);
        return trusted || value(dual, extended) > value(dual, kept) ? extended.lambda : kept.lambda;
    }

    private static double value(Dual dual, Point point) {
        dual.evaluate(point, null);
        return dual.targets.lowest(point.lambda) - point.psi;
    }
}
