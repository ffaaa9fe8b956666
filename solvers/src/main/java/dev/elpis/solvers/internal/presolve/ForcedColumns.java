package dev.elpis.solvers.internal.presolve;

import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A target at the very end of its row's range forces to 0 every column that falls short of that end. Removing them may
 * put other rows at their ends, so this repeats. The answer gets back multipliers large enough for x(λ) to underflow to
 * exactly 0 in those columns, and is then an answer to the original problem as it stands.
 */
final class ForcedColumns {
    /** Each round holds a copy of the prior. Descent finds what is left, only not as exact zeros. */
    private static final int MAX_ROUNDS = 8;

    private static final double SAFETY = 1 + 0x1p-40;

    /** A multiplier that adds more than this to every logit would cost digits. */
    private static final double MAX_OFFSET = 1e5;

    private static final double MIN_GAP = 1e-30;

    private record Round(Dual before, double[] direction, Oracle.Restriction.Face face) {}

    private final List<Round> rounds = new ArrayList<>();
    private final BiPredicate<Dual, double[]> refutes;
    private final boolean[] tried;
    private Dual reduced;
    private double @Nullable [] conflict;

    ForcedColumns(Dual dual, BiPredicate<Dual, double[]> refutes) {
        this.refutes = refutes;
        reduced = dual;
        tried = new boolean[dual.rows()];
        propose(dual.rowOutOfRange());
        for (int round = 0; round < MAX_ROUNDS && conflict == null && !dual.monitor.stopped(); round++) {
            if (!force()) {
                break;
            }
        }
    }

    Dual reduced() {
        return reduced;
    }

    /** Returns a direction that proves the reduced problem infeasible, if one came up. */
    double @Nullable [] conflict() {
        return conflict;
    }

    private void propose(double[] direction) {
        conflict = refutes.test(reduced, direction) ? direction : null;
    }

    /** +1 or −1 if the target holds the row at its upper or lower end; else 0. */
    private int side(int row) {
        double low = reduced.total * reduced.profile.lowest()[row];
        double high = reduced.total * reduced.profile.highest()[row];
        if (tried[row] || !reduced.targets.isRange(row) || low == high) {
            return 0;
        }
        return reduced.targets.lower(row) >= high ? 1 : reduced.targets.upper(row) <= low ? -1 : 0;
    }

    private double end(int row) {
        return side(row) > 0 ? reduced.profile.highest()[row] : -reduced.profile.lowest()[row];
    }

    /** Takes all rows that end at 0 together, since their sum is exactly 0 only where each is; others one at a time. */
    private boolean force() {
        int first = Indices.first(tried.length, row -> side(row) != 0);
        if (first < 0 || reduced.oracle.restriction().isEmpty()) {
            return false;
        }
        int[] atZero = Indices.where(tried.length, row -> side(row) != 0 && end(row) == 0);
        int[] rows = atZero.length > 0 ? atZero : new int[] {first};
        double level = end(rows[0]);
        double[] direction = new double[tried.length];
        for (int row : rows) {
            direction[row] = level == 0 ? side(row) / reduced.scales[row] : side(row);
            tried[row] = true;
        }
        Oracle.Restriction.Face face =
                reduced.oracle.restriction().orElseThrow().restrict(direction, level);
        reduced.monitor.countPass(reduced.passCost());
        double offset = (Rounding.VANISHING_LOG + reduced.priorRange()) / face.gap() * Math.abs(level);
        if (face.empty() && reduced.goal.total().fixed()) {
            propose(direction);
        } else if (face.gap() < Double.POSITIVE_INFINITY && (level == 0 ? face.gap() > MIN_GAP : offset < MAX_OFFSET)) {
            rounds.add(new Round(reduced, direction, face));
            reduced = reduced.on(face.oracle());
            propose(reduced.rowOutOfRange());
        }
        return true;
    }

    Attempt undo(Attempt attempt) {
        if (rounds.isEmpty()) {
            return attempt;
        }
        double[] direction = attempt.direction();
        return new Attempt(
                attempt.stop(),
                new Point(lift(attempt.point().lambda, true)),
                direction == null ? null : lift(direction, false));
    }

    /** Adds enough of each round's direction to put its columns below those kept, or so far below that they vanish. */
    private double[] lift(double[] multipliers, boolean vanish) {
        double[] lifted = multipliers.clone();

        for (int k = rounds.size() - 1; k >= 0; k--) {
            Round round = rounds.get(k);
            reduced.monitor.countPass(2 * reduced.passCost());
            double lead = round.face().lead().applyAsDouble(lifted);
            double clearance = vanish
                    ? Rounding.VANISHING_LOG + Math.min(1e200, round.before().priorRange())
                    : 0;
            // A little more, so that rounding cannot leave a dropped column on top.
            Vectors.add((lead + clearance) / round.face().gap() * (vanish ? 1 : SAFETY), round.direction(), lifted);
        }
        return lifted;
    }
}
