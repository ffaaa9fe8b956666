package dev.elpis.solvers.internal.auto;

import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Continuation;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Proof;

/** The default method: presolve, descend on what is left, and restate the answer for the user's own problem. */
public final class Auto {
    private Auto() {}

    public static Attempt solve(Dual dual, double[] start, Accuracy accuracy) {
        ForcedColumns forced = new ForcedColumns(dual);
        Dual reduced = forced.reduced();
        ActiveRows rows = new ActiveRows(reduced);
        Proof proof = forced.proof() != null ? forced.proof() : rows.proof();
        Attempt attempt = proof != null
                ? Attempt.infeasible(proof, new double[dual.rows()])
                : Continuation.solve(
                        reduced, rows.restate(start), accuracy.withMargin(), new Descent(reduced, rows)::solve);
        return forced.undo(attempt);
    }
}
