package dev.elpis.solvers.internal.presolve;

import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import java.util.Arrays;

/**
 * Log priors that are spread widely make the dual nearly piecewise linear, so that steps are short. This solves
 * roughly with a flattened prior first and sharpens it in stages, each starting from the last.
 */
public final class Continuation {
    /** Up to this spread a cold start does as well. */
    private static final double DIRECT_SPREAD = 3000;

    private static final double FIRST_SPREAD = 200;
    private static final double GROWTH = 4;
    /** The error of a stage, relative to margins that are all alike. */
    private static final double ROUGH = 1e-3;

    /** A method that can start anywhere. */
    public interface Stage {
        Attempt solve(double[] start, Accuracy accuracy);
    }

    private Continuation() {}

    public static Attempt solve(Dual dual, double[] start, Accuracy accuracy, Stage stage) {
        double spread = dual.priorSpread();
        if (spread <= DIRECT_SPREAD || Vectors.norm(start) > 0) {
            return stage.solve(start, accuracy);
        }
        double[] lambda = start;
        double[] previous = new double[lambda.length];
        double previousTheta = 0;
        double growth = GROWTH;
        for (double theta = FIRST_SPREAD / spread; theta < 1; ) {
            temper(dual, theta);
            double work = dual.monitor.work();
            Attempt rough = stage.solve(lambda, Accuracy.rough(ROUGH / Math.sqrt(dual.rows() + 1.0)));
            boolean goOn = rough.stop().isVoluntary();
            // A stage that needed no step says that only outlying priors are changing.
            growth = dual.monitor.work() - work < 2 * dual.passCost() ? growth * growth : GROWTH;
            double next = goOn ? Math.min(1, theta * growth) : 1;
            temper(dual, next);
            if (rough.stop() == Stop.REFUTED) {
                return rough;
            }
            double[] reached = rough.point().lambda.clone();
            lambda = predict(dual, previous, reached, (next - theta) / (theta - previousTheta));
            if (!goOn) {
                return Attempt.at(rough.stop(), lambda);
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
    private static double[] predict(Dual dual, double[] previous, double[] reached, double ahead) {
        Point kept = new Point(reached.clone());
        Point extended = new Point(new double[reached.length]);
        Arrays.setAll(extended.lambda, j -> reached[j] + ahead * (reached[j] - previous[j]));
        dual.targets.admit(extended.lambda);
        return value(dual, extended) > value(dual, kept) ? extended.lambda : kept.lambda;
    }

    private static double value(Dual dual, Point point) {
        dual.evaluate(point, null);
        return dual.targets.lowest(point.lambda) - point.psi;
    }
}
