package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.dual.WarmFactor;
import dev.elpis.solvers.internal.verify.Inspector;
import org.jspecify.annotations.Nullable;

/**
 * L-BFGS around the factor that an earlier result has retained, with each range held where it was then. Near that
 * answer, a step gains about as many digits as the two Hessians share. It gives way to descent as soon as it slows
 * down, or finds that other ranges bind.
 */
public final class FrozenSteps {
    /** The error must fall tenfold within this many steps. */
    private static final int PATIENCE = 6;

    /** A step that loses is cut to this share, once. */
    private static final double SHORTER = 0.25;

    /** Once the error has shrunk to this share, it shows which ranges bind. */
    private static final double SETTLED = 0.03;

    private final Dual dual;
    private final QuasiNewton memory;
    private final QuasiNewton.Preconditioner inverse;
    private final WarmFactor factor;
    private final double[] step;

    /** Each row's target, or NaN for a range that is left slack. */
    private final double[] held;

    private Iterate current;
    private Iterate trial;

    private FrozenSteps(Dual dual, WarmFactor factor) {
        this.dual = dual;
        this.factor = factor;
        int rows = dual.rows();
        double[] scratch = new double[factor.rows()];
        inverse = v -> dual.divide(factor, v, scratch);
        memory = new QuasiNewton(dual.vectors(), rows, true);
        memory.reserve();
        step = new double[rows];
        held = new double[rows];
        current = new Iterate(rows);
        trial = new Iterate(rows);
    }

    /**
     * Returns the steps if the solve was given a factor with the dual's rows. It may have one more, for a total that
     * the oracle meets by itself.
     */
    public static @Nullable FrozenSteps ifPossible(Dual dual) {
        WarmFactor factor = dual.monitor.settings().warmFactor;
        int spare = factor == null || factor.rows() == 0 ? -1 : factor.rows() - dual.rows();
        return factor != null
                        && (spare == 0 || spare == 1)
                        && dual.targets.regions().isEmpty()
                ? new FrozenSteps(dual, factor)
                : null;
    }

    /**
     * Ends with {@link Stop#NO_PROGRESS} at the point from which descent should go on, unless it converges or meets a
     * limit.
     */
    public Attempt solve(double[] start, Accuracy accuracy) {
        Inspector inspector = new Inspector(dual, accuracy);
        hold(start);
        evaluate(current);
        double first = dual.scaledNorm(current.gradient);
        double mark = Double.POSITIVE_INFINITY;
        for (int idle = 0; ; idle++) {
            inspector.report(current.point);
            double error = dual.scaledNorm(current.gradient);
            boolean small = inspector.admits(current.gradient);
            if ((small || error < SETTLED * first) && !holdsTheRightRanges()) {
                return end(Stop.NO_PROGRESS);
            }
            if (small && inspector.certifies(current.point)) {
                restate(current);
                if (inspector.worstShare(current.gradient) <= 1 && inspector.isTight(current.point)) {
                    return Attempt.of(Stop.CONVERGED, current.point);
                }
            }
            if (error < mark / 10) {
                mark = error;
                idle = 0;
            }
            Stop limit = dual.monitor.limit();
            if (limit != null || idle > PATIENCE || !advance()) {
                return end(limit == null ? Stop.NO_PROGRESS : limit);
            }
        }
    }

    private void hold(double[] start) {
        for (int j = 0; j < held.length; j++) {
            double end = dual.targets.landmark(j, start[j] < 0);
            boolean binds = !dual.targets.isInterval(j) || (factor.binds(j) && start[j] != 0 && Double.isFinite(end));
            held[j] = binds ? end : Double.NaN;
            current.point.lambda[j] = binds ? start[j] : 0;
        }
    }

    /** Returns whether each slack range is met, and each other has a multiplier of the sign that its end calls for. */
    private boolean holdsTheRightRanges() {
        for (int j = 0; j < held.length; j++) {
            double multiplier = current.point.lambda[j];
            if (Double.isNaN(held[j])
                    ? dual.targets.beyond(j, current.point.ax[j]) != 0
                    : multiplier != 0 && held[j] != dual.targets.landmark(j, multiplier < 0)) {
                return false;
            }
        }
        return true;
    }

    private Attempt end(Stop stop) {
        double[] lambda = current.point.lambda.clone();
        dual.targets.admit(lambda);
        return Attempt.at(stop, lambda);
    }

    /** Takes a step, and returns false if there is none that gains. */
    private boolean advance() {
        memory.direction(current.gradient, inverse, step);
        if (!gains(1) && !gains(SHORTER)) {
            return false;
        }
        memory.learn(current, trial);
        Iterate left = current;
        current = trial;
        trial = left;
        dual.monitor.countIteration();
        return true;
    }

    private boolean gains(double share) {
        Vectors.copy(current.point.lambda, trial.point.lambda);
        Vectors.add(share, step, trial.point.lambda);
        if (!(Vectors.dot(step, current.gradient) < 0 && Double.isFinite(Vectors.norm(step)))) {
            return false;
        }
        evaluate(trial);
        return trial.value <= current.value + current.noise + trial.noise;
    }

    private void evaluate(Iterate at) {
        dual.evaluate(at.point, null);
        restate(at);
    }

    private void restate(Iterate at) {
        double[] lambda = at.point.lambda;
        double size = dual.total + Math.abs(at.point.psi);
        at.value = at.point.psi;
        for (int j = 0; j < held.length; j++) {
            if (!Double.isNaN(held[j])) {
                double give = dual.targets.weight(j) > 0 ? lambda[j] / dual.targets.weight(j) : 0;
                at.gradient[j] = at.point.ax[j] - held[j] + give;
                at.value -= lambda[j] * (held[j] - give / 2);
                size += Math.abs(lambda[j] * held[j]);
            }
        }
        at.noise = 1e-14 * size + at.point.error * dual.total;
    }
}
