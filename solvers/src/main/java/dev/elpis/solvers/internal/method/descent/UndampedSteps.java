package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.NewtonStep;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.verify.Inspector;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Full steps without damping or a line search: balancing with Anderson mixing, or Newton's method where the Hessian
 * comes with the gradient. This is all that an easy problem needs, so it comes first, and it gives way to descent as
 * soon as it slows down.
 *
 * <p>The stages of continuation do not use them, since there they took 8 % more passes on hard transport than descent
 * does.
 */
public final class UndampedSteps {
    /** The error must fall tenfold within this many steps. */
    private static final int PATIENCE = 12;

    /** A Newton step that loses is cut to this share, at most twice. */
    private static final double SHORTER = 0.25;

    /** From an error this small on, the last Hessian serves for the steps that are left. */
    private static final double SETTLED = 2e-4;

    private final Dual dual;
    private final @Nullable Balancer balancer;
    private final @Nullable NewtonStep newton;

    private final double[] step;
    private final double[] change;
    private final double @Nullable [] diagonal;
    private Point current;
    private Point trial;

    private UndampedSteps(Dual dual, @Nullable Scaling scaling, @Nullable NewtonStep newton) {
        this.dual = dual;
        this.newton = newton;
        balancer = scaling == null ? null : new Balancer(dual, scaling, j -> true, PATIENCE);
        int rows = dual.rows();
        step = new double[rows];
        change = new double[rows];
        diagonal = scaling == null ? new double[rows] : null;
        current = new Point(new double[rows]);
        trial = new Point(new double[rows]);
    }

    /**
     * Returns the steps for a problem that may be easy: it has only equalities, none at the end of its row's range, and
     * steps that cost nothing.
     */
    public static @Nullable UndampedSteps ifEasy(Dual dual) {
        for (int j = 0; j < dual.rows(); j++) {
            double target = dual.targets.lower(j) / dual.total;
            double low = dual.profile.lowest()[j];
            double high = dual.profile.highest()[j];
            if (!dual.targets.isEquality(j)
                    || !((low < target && target < high) || (low == target && target == high))) {
                return null;
            }
        }
        NewtonStep newton = dual.oracle.newtonStep().orElse(null);
        // Finding the margins of a matrix takes a pass or more, so only transport's are asked for.
        Scaling scaling =
                dual.oracle.approximation().isPresent() ? dual.oracle.scaling().orElse(null) : null;
        boolean balances = scaling != null && scaling.margins() == dual.rows() && scaling.floatingMargins() == null;
        return dual.goal.total().fixed() && (balances || newton != null)
                ? new UndampedSteps(dual, balances ? scaling : null, newton)
                : null;
    }

    /**
     * Ends with {@link Stop#NO_PROGRESS} at the point from which descent should go on, unless it converges or meets a
     * limit.
     */
    public Attempt solve(double[] start, Accuracy accuracy) {
        Inspector inspector = new Inspector(dual, accuracy);
        Vectors.copy(start, current.lambda);
        dual.evaluate(current, diagonal);
        double mark = Double.POSITIVE_INFINITY;
        for (int idle = 0; ; idle++) {
            double error = findError();
            inspector.report(current);
            boolean small = Double.isNaN(accuracy.eps()) ? error <= accuracy.tolerance() : inspector.admits(change);
            if (small && inspector.certifies(current)) {
                error = findError();
                if (inspector.worstShare(change) <= 1 && inspector.isTight(current)) {
                    return Attempt.of(Stop.CONVERGED, current);
                }
            }
            if (error < mark / 10) {
                mark = error;
                idle = 0;
            }
            Stop limit = dual.monitor.limit();
            if (limit != null) {
                return Attempt.at(limit, current.lambda.clone());
            }
            double reached = dual.dualNorm(current.lambda);
            boolean sound = reached < 1e9;
            // How much of the dual's value at the current point may be rounding.
            double noise = (1e-14 * (1 + reached) + current.error) * dual.total + 1e-14 * Math.abs(current.psi);
            if (!sound || idle > PATIENCE || !(newton == null ? mix(noise) : stepByNewton(newton, error, noise))) {
                // Newton's method may have run off along a proof of infeasibility, and costs little to repeat.
                return Attempt.at(Stop.NO_PROGRESS, sound && newton == null ? current.lambda.clone() : start);
            }
            Point left = current;
            current = trial;
            trial = left;
            dual.monitor.countIteration();
        }
    }

    /** Sets {@code change} to how far Ax has still to go, and returns its norm. */
    private double findError() {

        for (int j = 0; j < step.length; j++) {
            change[j] = dual.targets.lower(j) - current.ax[j];
        }
        return dual.scaledNorm(change);
    }

    private boolean stepByNewton(NewtonStep own, double error, double noise) {
        Vectors.copy(change, step);
        boolean regular = own.divide(step);
        double floor = value(current) - noise;
        for (int cut = 0; regular && cut <= 2; cut++) {
            if (probe(step, error > SETTLED ? diagonal : null) >= floor) {
                return true;
            }
            Vectors.scale(SHORTER, step, step);
        }
        return false;
    }

    private boolean mix(double noise) {
        Balancer own = Objects.requireNonNull(balancer);
        own.plainStep(current, step);
        Vectors.copy(step, change);
        own.mixing().mix(current.lambda, change);

        double gain = probe(change, null) - value(current);
        boolean lost = !(gain >= -noise - trial.error * dual.total);
        own.learn(gain > noise, lost);
        if (lost) {
            probe(step, null);
        }
        return true;
    }

    private double probe(double[] move, double @Nullable [] withHessian) {
        Vectors.copy(current.lambda, trial.lambda);
        Vectors.add(1, move, trial.lambda);

        dual.evaluate(trial, withHessian);
        return value(trial);
    }

    private double value(Point point) {
        return dual.targets.lowest(point.lambda) - point.psi;
    }
}
