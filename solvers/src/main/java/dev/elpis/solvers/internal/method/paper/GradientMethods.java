package dev.elpis.solvers.internal.method.paper;

import dev.elpis.kernel.internal.spi.Smoothness;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.verify.Certificate;
import dev.elpis.solvers.internal.verify.Proof;
import dev.elpis.solvers.internal.verify.Prover;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** Theorem 1, Theorem 2, the restarts and the unregularised baseline: choices of δ and N for one iteration. */
public final class GradientMethods {
    private static final double PERCENT = 0.01;
    private static final double RESTART_GROWTH = 4;

    private final Dual dual;
    private final Settings settings;
    private final Point origin;
    private final Accuracy accuracy;
    private @Nullable Prescription prescription;

    /** {@code origin} is the λ at which x is the prior, which the 1 % rule refers to. */
    public GradientMethods(Dual dual, double[] origin) {
        this.dual = dual;
        this.origin = new Point(origin);
        settings = dual.monitor.settings();
        dual.evaluate(this.origin, null);
        Certificate atOrigin = new Certificate(dual.goal);
        // One per cent of 0 is out of reach, so the rule gives way to the default tolerance.
        double floor = Settings.DEFAULT_TOLERANCE * dual.total;
        double eps = Math.max(
                PERCENT * atOrigin.measure(this.origin),
                floor * Arrays.stream(dual.goal.scales()).max().orElse(1));
        double epsF = Math.max(PERCENT * Math.abs(atOrigin.objective(this.origin)), floor);
        accuracy = new Accuracy(
                Double.NaN,
                Double.isNaN(settings.eps) ? eps : settings.eps,
                Double.isNaN(settings.epsF) ? epsF : settings.epsF,
                false);
    }

    public Accuracy accuracy() {
        return accuracy;
    }

    /** Returns the constants of the last round, or null if there was none. */
    public @Nullable Prescription prescription() {
        return prescription;
    }

    public Attempt solve(double[] start) {
        Smoothness smoothness = dual.oracle.smoothness().orElse(null);
        Checks.that(
                smoothness != null || settings.method == Method.FGM,
                "the guarantee of method " + settings.method
                        + " covers only entropy without bounds on x; use auto or fgm");
        dual.monitor.countPass(dual.passCost());
        Proof proof = new Prover(dual).check(dual.rowOutOfRange());
        if (proof != null) {
            return Attempt.refuted(proof.direction(), start);
        }
        double known = smoothness == null ? 1e-6 * dual.total : smoothness.lipschitz();
        double lipschitz = known > 0 ? known : dual.total;
        FastGradient iteration = new FastGradient(dual, accuracy, lipschitz, smoothness == null);
        if (smoothness == null || settings.method == Method.FGM) {
            Attempt attempt = iteration.run(start, Schedule.UNREGULARISED, true);
            prescription = new Prescription(iteration.lipschitz(), 0, OptionalDouble.empty(), 0, OptionalLong.empty());
            return attempt;
        }
        double total = dual.total;
        Schedule.Constants constants = new Schedule.Constants(
                lipschitz / total, range(smoothness) / total, accuracy.eps() / total, accuracy.epsF() / total, total);
        boolean first = settings.method == Method.THEOREM1;
        double radius = settings.radius;
        for (int restarts = 0; ; restarts++, radius *= RESTART_GROWTH) {
            Schedule schedule = first ? constants.theorem1() : constants.theorem2(radius);
            OptionalDouble bound = first ? OptionalDouble.empty() : OptionalDouble.of(radius);
            prescription =
                    new Prescription(lipschitz, schedule.delta(), bound, restarts, OptionalLong.of(schedule.steps()));
            Attempt attempt = iteration.run(start, schedule, !settings.fullBudget);
            if (attempt.stop() != Stop.BUDGET_SPENT || settings.method != Method.RESTART) {
                return attempt;
            }
        }
    }

    /** Lemma 3's Δ ≥ φ* − φ(0): the largest f less the least, and the largest penalty of each soft target. */
    private double range(Smoothness smoothness) {
        double range = smoothness.maxObjective() + origin.psi;
        for (int j = 0; j < dual.rows(); j++) {
            if (dual.targets.weight(j) == 0) {
                continue;
            }
            double farthest = Math.max(
                    Math.abs(dual.targets.beyond(j, dual.total * dual.profile.lowest()[j])),
                    Math.abs(dual.targets.beyond(j, dual.total * dual.profile.highest()[j])));
            range += dual.targets.weight(j) * farthest * farthest / 2;
        }
        return Math.max(range, accuracy.epsF());
    }
}
