package dev.elpis.solvers.internal.model;

import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.text.Words;
import org.jspecify.annotations.Nullable;

/** The evidence of a problem whose dual has the user's own rows. */
public final class RowEvidence {
    private RowEvidence() {}

    public static Evidence of(Dual dual, int namedRows, Point point, double @Nullable [] y) {
        Claim claim = y == null
                ? null
                : new Claim(y, dual::support, row -> "row " + row, wording(dual, Claim.rowsOf(y, namedRows), y));
        return new Evidence(dual.goal, point, namedRows, 0, claim);
    }

    private static Claim.Wording wording(Dual dual, int[] rows, double[] y) {
        if (rows.length != 1 || !dual.targets.isRange(rows[0])) {
            return Claim.clash(rows);
        }
        int row = rows[0];
        boolean tooHigh = y[row] > 0;
        double bound = tooHigh ? dual.targets.lower(row) : dual.targets.upper(row);
        double low = dual.total * dual.profile.lowest()[row];
        double high = dual.total * dual.profile.highest()[row];
        String wanted = (dual.targets.isEquality(row) ? "" : tooHigh ? "at least " : "at most ") + Words.number(bound);
        return (distance, name) -> {
            String reach = (tooHigh ? bound > high : bound < low)
                    ? "can only reach " + Words.number(low) + " to " + Words.number(high)
                    : "cannot go "
                            + (tooHigh
                                    ? "above " + Words.number(bound - distance)
                                    : "below " + Words.number(bound + distance));
            return "the target of " + name.apply(row) + " is " + wanted + ", but it " + reach
                    + "; it must move by at least " + Words.number(distance);
        };
    }
}
