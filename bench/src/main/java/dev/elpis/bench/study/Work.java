package dev.elpis.bench.study;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Result;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An operation that is ready to be timed.
 *
 * @param layoutBytes the size of the matrix as Elpis stores it, or 0 if there is none
 * @param problem what is solved, in words; empty unless this is a solve
 * @param solver solves that problem with other options
 */
record Work(
        Supplier<Object> call,
        Input.Shape shape,
        long layoutBytes,
        String problem,
        @Nullable Function<Options, Result> solver) {
    static Work of(Trial trial, Supplier<Object> call) {
        return new Work(call, trial.shape(), 0, "", null);
    }

    static Work doing(Trial trial, Runnable call) {
        return of(trial, () -> {
            call.run();
            return call;
        });
    }

    static Work solving(Trial trial, Team team, String problem, Function<Options, Result> solver) {
        Options options = options(trial, team).build();
        return new Work(() -> solver.apply(options), trial.shape(), 0, problem, solver);
    }

    static Options.Builder options(Trial trial, Team team) {
        Options.Builder options = Options.builder().team(team);
        String method = trial.operation().replace("solve-", "").toUpperCase(Locale.ROOT);
        return trial.isStepped() ? options.method(Method.valueOf(method)).maxIterations(trial.steps()) : options;
    }

    /** Returns this work with the true size of its matrix. */
    Work on(Matrix matrix) {
        Input.Shape exact = new Input.Shape(matrix.rows(), matrix.columns(), matrix.nonZeros());
        return new Work(call, exact, matrix.bytes(), problem, solver);
    }
}
