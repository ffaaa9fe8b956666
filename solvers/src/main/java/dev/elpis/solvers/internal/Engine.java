package dev.elpis.solvers.internal;

import dev.elpis.kernel.internal.Checks;
import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.auto.Auto;
import dev.elpis.solvers.internal.auto.ConflictSearch;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Certificate;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Proof;
import dev.elpis.solvers.internal.dual.Run;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.paper.Balancing;
import dev.elpis.solvers.internal.paper.GradientMethods;
import java.util.Arrays;
import java.util.function.Function;

/** Runs the chosen method on a dual, then forms x and checks the certificate for that very x. */
public final class Engine {
    /** Forms x at the point that the oracle stands at, and may replace {@code ax} by the product of that x. */
    public interface Primal {
        void form(double[] ax);
    }

    /** The options' content, for the Spark module, which lies outside their package. Set when they are loaded. */
    private static Function<Options, Settings> reader = options -> {
        throw new IllegalStateException("options exist before their class is loaded");
    };

    private Engine() {}

    public static void readOptionsWith(Function<Options, Settings> function) {
        reader = function;
    }

    public static Run begin(Options options) {
        return new Run(reader.apply(options));
    }

    public static void refuseBalancing(Run run) {
        Method method = run.settings.method();
        Checks.that(
                method != Method.BALANCING && method != Method.BALANCING_SIMULTANEOUS,
                "method " + method + " covers only transport with a given alpha; use auto");
    }

    /** Solves from the options' warm start, with every row the user's own. */
    public static Outcome solve(Dual dual, Primal primal) {
        return solve(dual, dual.rows(), new double[dual.rows()], dual.run.settings.start(dual.rows()), primal);
    }

    /** Rows from {@code userRows} on belong to the domain and are not reported; at {@code origin}, x is the prior. */
    public static Outcome solve(Dual dual, int userRows, double[] origin, double[] start, Primal primal) {
        Accuracy accuracy = Accuracy.of(dual.run.settings);
        long budget = -1;
        Attempt attempt;
        switch (dual.run.settings.method()) {
            case AUTO -> attempt = Auto.solve(dual, start, accuracy);
            case BALANCING, BALANCING_SIMULTANEOUS -> attempt = Balancing.solve(dual, start, accuracy);
            default -> {
                GradientMethods methods = new GradientMethods(dual, origin);
                attempt = methods.solve(start);
                accuracy = methods.accuracy();
                budget = methods.budget();
            }
        }
        return conclude(dual, userRows, attempt, accuracy, budget, primal);
    }

    public static Outcome conclude(
            Dual dual, int userRows, Attempt attempt, Accuracy accuracy, long budget, Primal primal) {
        Proof proof = attempt.proof();
        Infeasibility infeasibility =
                proof == null ? null : Conflict.of(dual, userRows, ConflictSearch.shrink(dual, userRows, proof));
        Point point = attempt.point();
        dual.ensureAt(point);
        primal.form(point.ax);
        Certificate certificate = new Certificate(dual);
        boolean holds = certificate.holds(point, accuracy);
        Status status = attempt.status() == Status.OPTIMAL && !holds ? Status.STALLED : attempt.status();
        return Outcome.of(
                dual.run,
                status,
                Arrays.copyOf(point.lambda, userRows),
                certificate.objective(point),
                certificate.residual(),
                certificate.gap(point),
                budget,
                infeasibility);
    }
}
