package dev.elpis.solvers.internal.model;

import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.function.Function;

/**
 * The dual of a problem that the user stated as rows with targets, and the way back to those rows. The dual's rows are
 * the user's, centred where they need it, and perhaps one more for the total.
 *
 * @param <O> the kind of oracle
 */
public final class Rows<O extends Oracle> {
    public final O oracle;
    public final Dual dual;

    /** The problem before centring. Proofs are checked on it. */
    private final Dual plain;

    private final int named;

    /** {@code centred} makes the oracle anew, with a constant subtracted from each row. */
    public Rows(O own, Function<double[], O> centred, TargetSet targets, Total total, Monitor monitor) {
        named = targets.rows();
        boolean totalIsRow = own.rows() > named;
        RowProfile profile = own.profile();
        monitor.countPass(own.passCost());
        Goal goal = Goal.of(
                totalIsRow ? targets.withRange(total.low(), total.high()) : targets,
                profile.entries(),
                total,
                totalIsRow);
        plain = new Dual(own, goal, monitor, profile);
        double[] centres = monitor.settings().method() == Method.AUTO && !monitor.stopped()
                ? Centring.centres(goal).orElse(null)
                : null;
        if (centres == null) {
            oracle = own;
            dual = plain;
        } else {
            oracle = centred.apply(centres);
            RowProfile narrower = oracle.profile();
            monitor.countPass(own.passCost());
            dual = new Dual(oracle, goal.centred(centres, narrower.entries()), monitor, narrower);
        }
    }

    /** Gathers the evidence at a point whose Ax is that of the x that the user gets. */
    public Evidence evidence(Attempt attempt) {
        Point point = attempt.point();
        double[] direction = attempt.direction();
        dual.restateConstantRows(point);
        dual.measureSizes(point);
        Claim claim = null;
        if (direction != null) {
            double[] y = direction.clone();
            if (y.length > named) {
                y[named] -= Vectors.dot(y, dual.goal.offsets());
            }
            claim = claim(y, wording(Claim.rowsOf(y, named), y));
        }
        return new Evidence(dual.goal, point, Arrays.copyOf(point.lambda, named), 0, claim);
    }

    public Claim claim(double[] y, Claim.Wording wording) {
        return new Claim(y, plain.targets, plain::exactSupport, row -> "row " + row, wording);
    }

    private Claim.Wording wording(int[] rows, double[] y) {
        if (rows.length != 1 || !plain.targets.isRange(rows[0])) {
            return Claim.clash(rows);
        }
        int row = rows[0];
        boolean tooHigh = y[row] > 0;
        double bound = tooHigh ? plain.targets.lower(row) : plain.targets.upper(row);
        double low = plain.total * plain.profile.lowest()[row];
        double high = plain.total * plain.profile.highest()[row];
        String wanted = (plain.targets.isEquality(row) ? "" : tooHigh ? "at least " : "at most ") + Words.number(bound);
        return (distance, name) -> {
            String reach = (tooHigh ? bound > high : bound < low) && Double.isFinite(high - low)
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
