package dev.elpis.solvers.internal.presolve;

import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import java.util.function.BiPredicate;

/** Reduces a dual, has a method solve what is left, and restates the answer for the dual that it was given. */
public final class Presolve {
    /** A method for the reduced dual. It may move only the rows whose position is not −1. */
    public interface Solver {
        Continuation.Stage on(Dual reduced, int[] positions, Start.At start);
    }

    private Presolve() {}

    /** {@code refutes} says whether a direction proves a dual infeasible. Presolve only proposes directions. */
    public static Attempt solve(
            Dual dual, Start start, Accuracy accuracy, BiPredicate<Dual, double[]> refutes, Solver solver) {
        ForcedColumns forced = new ForcedColumns(dual, refutes);
        Dual reduced = forced.reduced();
        ActiveRows rows = new ActiveRows(reduced);
        double[] conflict = forced.conflict();
        double[] repeats = rows.disagreement();
        if (conflict == null && repeats != null && refutes.test(reduced, repeats)) {
            conflict = repeats;
        }
        if (conflict != null) {
            return forced.undo(Attempt.refuted(conflict, new double[dual.rows()]));
        }
        Start.At at = start.on(reduced, rows::restate);
        return forced.undo(
                at.stages(dual).solve(reduced, at.lambda(), accuracy, solver.on(reduced, rows.positions, at)));
    }
}
