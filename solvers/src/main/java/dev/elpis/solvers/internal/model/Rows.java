package dev.elpis.solvers.internal.model;

import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Vectors;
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
 * the user's, perhaps restated, and perhaps one more for the total.
 *
 * @param <O> the kind of oracle
 */
public final class Rows<O extends Oracle> {
    public final O oracle;
    public final Dual dual;

    /** The problem as it was stated. Proofs are checked on it. */
    private final Dual plain;

    private final int named;

    private Rows(O oracle, Dual dual, Dual plain, int named) {
        this.oracle = oracle;
        this.dual = dual;
        this.plain = plain;
        this.named = named;
    }

    /** Returns a problem as it was stated. The oracle's profile has taken a pass, which is counted here. */
    public static <O extends Oracle> Rows<O> stated(
            O oracle, RowProfile profile, TargetSet targets, Total total, Monitor monitor) {
        monitor.countPass(oracle.passCost());
        Dual dual = new Dual(oracle, goal(targets, profile.entries(), total), monitor, profile);
        return new Rows<>(oracle, dual, dual, targets.rows());
    }

    /**
     * Returns the goal of rows with these entries. If there is one more row than there are targets, it is the total.
     */
    public static Goal goal(TargetSet targets, RowProfile.Ranges entries, Total total) {
        boolean totalIsRow = entries.min().length > targets.rows();
        return Goal.of(totalIsRow ? targets.withRange(total.low(), total.high()) : targets, entries, total, totalIsRow);
    }

    /**
     * Returns the problem with the rows centred that need it. {@code centred} makes the oracle anew, with a constant
     * subtracted from each row.
     */
    public Rows<O> centred(Function<double[], O> centred) {
        return Centring.centres(plain.goal, plain.monitor)
                .map(centres -> restated(centred.apply(centres), entries -> plain.goal.centred(centres, entries)))
                .orElse(this);
    }

    /** Returns the same problem on another oracle. {@code goal} is given the entries of that oracle's rows. */
    public Rows<O> restated(O other, Function<RowProfile.Ranges, Goal> goal) {
        RowProfile profile = other.profile();
        plain.monitor.countPass(other.passCost());
        return new Rows<>(other, new Dual(other, goal.apply(profile.entries()), plain.monitor, profile), plain, named);
    }

    /** Gathers the evidence at a point whose Ax the audit has measured. It has no claim. */
    public Evidence evidence(Point point, Audit audit) {
        dual.restateConstantRows(point);
        dual.measureSizes(point);
        return new Evidence(dual.goal, point, Arrays.copyOf(point.lambda, named), 0, null, audit);
    }

    /** Returns a direction over the rows before centring. Only the total's entry differs, if there is one. */
    public double[] uncentred(double[] direction) {
        double[] y = direction.clone();
        if (y.length > named) {
            y[named] -= Vectors.dot(y, dual.goal.offsets());
        }
        return y;
    }

    /** Returns the claim that a direction over the stated rows proves them infeasible. */
    public Claim claim(double[] y) {
        return claim(y, wording(Claim.rowsOf(y, named), y));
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
