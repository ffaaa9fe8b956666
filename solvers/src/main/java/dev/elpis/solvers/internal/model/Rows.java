package dev.elpis.solvers.internal.model;

import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Arena;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Audit;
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
        double[] centres = monitor.settings().method == Method.AUTO && !monitor.stopped()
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

    /** Gathers the evidence at a point whose Ax the audit has measured. */
    public Evidence evidence(Attempt attempt, Audit audit) {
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
        return new Evidence(dual.goal, point, Arena.copy(point.lambda, 0, named), 0, claim, audit);
    }

    public Claim claim(double[] y, Claim.Wording wording) {
        return new Claim(y, plain.targets, plain::exactSupport, row -> "row " + row, wording);
    }

    private Claim.Wording wording(int[] rows, double[] y) {
        if (rows.length != 1 || !plain.targets.isRange(rows[0])) {
            return (distance, name) -> Claim.clash(rows).describe(distance, name) + remedy(rows, distance);
        }
        int row = rows[0];
        boolean tooHigh = y[row] > 0;
        double bound = tooHigh ? plain.targets.lower(row) : plain.targets.upper(row);
        double low = plain.total * plain.profile.lowest()[row];
        double high = plain.total * plain.profile.highest()[row];
        String kind = plain.targets.isEquality(row) ? "" : tooHigh ? "at least " : "at most ";
        return (distance, name) -> {
            int digits = Words.digitsToTell(bound, distance);
            String reach = (tooHigh ? bound > high : bound < low) && Double.isFinite(high - low)
                    ? "can only reach " + Words.number(low, digits) + " to " + Words.number(high, digits)
                    : "cannot go "
                            + (tooHigh
                                    ? "above " + Words.number(bound - distance, digits)
                                    : "below " + Words.number(bound + distance, digits));
            return "the target of " + name.apply(row) + " is " + kind + Words.number(bound, digits) + ", but it "
                    + reach + givenTotal() + "; it must move by at least " + Words.number(distance);
        };
    }

    private String givenTotal() {
        Total total = plain.goal.total();
        return total.fixed() ? " while the total is " + Words.number(total.high()) : "";
    }

    private String remedy(int[] rows, double distance) {
        double reach = plain.total
                * Arrays.stream(rows)
                        .mapToDouble(j -> plain.goal.scales()[j])
                        .min()
                        .orElse(1);
        double stated =
                Arrays.stream(rows).mapToDouble(plain.targets::magnitude).max().orElse(0);
        String ofRounding = Claim.remedy(distance / (stated > 0 ? Math.min(reach, stated) : reach));
        // The default total of 1 is easily overlooked.
        return ofRounding.isEmpty() && plain.total == 1 ? givenTotal() : ofRounding;
    }
}
