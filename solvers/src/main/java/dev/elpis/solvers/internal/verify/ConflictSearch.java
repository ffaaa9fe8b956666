package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Shrinks a proof of infeasibility to few rows, by solving again with some rows left out. With enough budget the rows
 * that remain are a minimal conflict: without any one of them the rest can be met.
 */
public final class ConflictSearch {
    /** About a second, or this many passes, or the work of the solve itself, whichever is most. */
    private static final double BUDGET = 1e9;

    private static final double BUDGET_PASSES = 200;

    /** A small problem gets no more than this many passes of that second. */
    private static final double MAX_PASSES = 1000;

    /** A set of rows that takes longer to decide counts as one that can be met. */
    private static final int ITERATIONS = 150;

    /** Two bounds on the distance that differ by less than this differ by rounding. */
    private static final double NEARLY = 1 - 1e-9;

    private final Dual dual;

    /** Rows from here on belong to the domain: they are always kept, and never named. */
    private final int userRows;

    private final Prover prover;
    private final Function<Dual, Attempt> solver;
    private final double workLimit;
    private Proof proof;

    private ConflictSearch(Dual dual, int userRows, Proof proof, Function<Dual, Attempt> solver) {
        this.dual = dual;
        this.userRows = userRows;
        this.proof = proof;
        this.solver = solver;
        prover = new Prover(dual);
        double spent = dual.monitor.work();
        workLimit = spent
                + Math.max(
                        spent > BUDGET ? spent : Math.min(BUDGET, MAX_PASSES * dual.passCost()),
                        BUDGET_PASSES * dual.passCost());
    }

    /** Returns a direction with fewer rows, or the same one if it proves nothing. {@code solver} starts from λ = 0. */
    public static double[] shrink(Dual dual, int userRows, double[] direction, Function<Dual, Attempt> solver) {
        Proof proof = prove(dual, direction);
        if (proof == null) {
            return direction;
        }
        ConflictSearch search = new ConflictSearch(dual, userRows, proof, solver);
        search.adopt(Prover.rounded(proof.direction()), 0.5);
        search.keepLeadingRows();
        search.dropRows();
        // Conflicts among counts usually have a proof of ±1, which gives a better bound than one that was stumbled on.
        search.adopt(Vectors.map(search.proof.direction(), Math::signum), NEARLY);
        return search.proof.direction();
    }

    private static @Nullable Proof prove(Dual dual, double @Nullable [] direction) {
        Prover prover = new Prover(dual);
        Proof proof = direction == null ? null : prover.check(direction);
        return proof != null ? proof : prover.marginal();
    }

    private boolean hasBudget() {
        return dual.monitor.work() < workLimit && dual.monitor.interruption() == null;
    }

    /** The rows of the proof, those with the most weight in it first. */
    private List<Integer> rows() {
        double[] y = proof.direction();
        int[] rows = Indices.descending(Claim.rowsOf(y, userRows), j -> Math.abs(y[j]) * dual.scales[j]);
        return Arrays.stream(rows).boxed().toList();
    }

    private void keepLeadingRows() {
        List<Integer> rows = rows();
        for (int count = 1; count < rows.size(); count *= 2) {
            if (conflicts(rows.subList(0, count))) {
                return;
            }
        }
    }

    private void dropRows() {
        List<Integer> rows = new ArrayList<>(rows());
        for (int chunk = Integer.highestOneBit(rows.size() / 4 + 1); chunk >= 1; chunk /= 2) {
            for (int end = rows.size();
                    end > 0 && rows.size() > 1 && hasBudget();
                    end = Math.min(end - chunk, rows.size())) {
                List<Integer> rest = new ArrayList<>(rows);
                rest.subList(Math.max(0, end - chunk), end).clear();
                if (conflicts(rest)) {
                    rows.removeIf(row -> proof.direction()[row] == 0);
                }
            }
        }
    }

    /** Replaces the proof if these rows cannot be met together. */
    private boolean conflicts(List<Integer> rows) {
        boolean[] chosen = new boolean[dual.rows()];
        Arrays.fill(chosen, userRows, chosen.length, true);
        rows.forEach(row -> chosen[row] = true);
        double[] part = Vectors.of(chosen.length, j -> chosen[j] ? proof.direction()[j] : 0);
        Proof found = dual.monitor.interruption() == null ? prover.check(part) : null;
        if (found == null && hasBudget() && dual.oracle.curvature().isPresent()) {
            Dual fewer = dual.with(dual.targets.keep(chosen));
            found = prove(
                    dual,
                    dual.monitor
                            .aside(workLimit, ITERATIONS, () -> solver.apply(fewer))
                            .direction());
        }
        proof = found == null ? proof : found;
        return found != null;
    }

    /** Replaces the proof by a simpler direction that proves at least a share of its distance. */
    private void adopt(double[] direction, double share) {
        Proof simpler = prove(dual, direction);
        if (simpler != null && simpler.distance() >= share * proof.distance()) {
            proof = simpler;
        }
    }
}
