package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.verify.Inspector;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Balancing with Anderson mixing where the margins are upper limits. Its steps land on the bounds of the multipliers, so it needs no barrier, and so no
 * Hessian. If it slows down, descent takes over from its point.
 */
final class LimitedScaling {
    /** The error must halve within this many steps. */
    private static final int PATIENCE = 150;

    /** Where the plain steps are all alike, mixing leaps so far that the multipliers lose their digits. At first it may add this much to one. */
    private static final double FIRST_REACH = 30;

    private final Dual dual;
    private final Scaling scaling;
    private final double[] wanted;
    private final double[] step;
    private final double[] change;
    private final Anderson anderson;
    private Point current;
    private Point trial;
    private double reach = FIRST_REACH;

    LimitedScaling(Dual dual, Scaling scaling) {
        this.dual = dual;
        this.scaling = scaling;
        wanted = IntStream.range(0, dual.rows())
                .mapToDouble(j -> dual.targets.isFree(j) ? 0 : dual.targets.upper(j) / dual.total)
                .toArray();
        step = new double[wanted.length];
        change = new double[wanted.length];
        anderson = new Anderson(Arrays.stream(wanted)
                .map(limit -> Math.sqrt(Math.min(1, limit) + 0.01 / wanted.length))
                .toArray());
        current = new Point(new double[wanted.length]);
        trial = new Point(new double[wanted.length]);
    }

    Attempt solve(double[] start, Accuracy accuracy) {
        Inspector inspector = new Inspector(dual, accuracy);
        Vectors.copy(start, current.lambda);
        dual.evaluate(current, null);
        double mark = Double.POSITIVE_INFINITY;
        for (int idle = 0; ; idle++) {
            double error = balance();
            dual.monitor.report(inspector.certificate.measure(current));
            if (inspector.certificate.admits(change, accuracy) && inspector.certifies(current)) {
                error = balance();
                if (inspector.worstShare(change) <= 1 && inspector.certificate.isTight(current, accuracy)) {
                    return Attempt.of(Stop.CONVERGED, current);
                }
            }
            if (error < mark / 2) {
                mark = error;
                idle = 0;
            }
            Stop limit = dual.monitor.limit();
            if (limit != null || idle > PATIENCE || !(dual.dualNorm(current.lambda) < 1e9)) {
                return Attempt.at(
                        limit != null ? limit : Stop.NO_PROGRESS,
                        idle > PATIENCE || limit != null ? current.lambda.clone() : start);
            }
            advance();
            dual.monitor.countIteration();
        }
    }

    /** Finds the plain step, and returns the size of what it would change in the margins. */
    private double balance() {
        dual.ensureAt(current);
        dual.monitor.countWork(scaling.balanceCost());
        scaling.balance(wanted, step);
        for (int j = 0; j < step.length; j++) {
            change[j] = step[j] * current.ax[j];
        }
        return dual.scaledNorm(change);
    }

    private void advance() {
        Vectors.copy(step, change);
        anderson.mix(current.lambda, change);
        boolean shortened = keepWithinReach();
        double value = value(current);
        double noise =
                (1e-14 * (1 + dual.dualNorm(current.lambda)) + current.error) * dual.total + 1e-14 * Math.abs(value);
        double gain = probe(change) - value;
        if (shortened) {
            reach = gain > noise ? 2 * reach : Math.max(1, reach / 4);
        }
        if (!(gain >= -noise - trial.error * dual.total)) {
            anderson.forget();
            probe(step);
        }
        Point left = current;
        current = trial;
        trial = left;
    }

    /** Shortens what mixing has added to the plain step, and returns whether it had to. */
    private boolean keepWithinReach() {
        double added = 0;
        for (int j = 0; j < step.length; j++) {
            added = Math.max(added, Math.abs(change[j] - step[j]));
        }
        for (int j = 0; j < step.length && added > reach; j++) {
            change[j] = step[j] + (change[j] - step[j]) * (reach / added);
        }
        return added > reach;
    }

    private double probe(double[] move) {
        Vectors.copy(current.lambda, trial.lambda);
        Vectors.add(1, move, trial.lambda);
        dual.targets.admit(trial.lambda);
        dual.evaluate(trial, null);
        return value(trial);
    }

    private double value(Point point) {
        return dual.targets.lowest(point.lambda) - point.psi;
    }
}
