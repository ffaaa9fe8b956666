package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.dual.Settings;
import java.util.Optional;

/**
 * A transport problem. Without costs, both α and the mean cost are NaN; with them, one is.
 *
 * @param costOffset the size of the constants that the normal form has taken out of the mean cost, whose rounding it
 *     still has
 */
public record TransportProblem(
        Deterrence deterrence, Margins margins, double alpha, double meanCost, ZoneNames names, double costOffset) {
    public TransportProblem(Deterrence deterrence, Margins margins, double alpha, double meanCost, ZoneNames names) {
        this(deterrence, margins, alpha, meanCost, names, 0);
    }

    public TransportProblem {
        boolean given = !Double.isNaN(alpha) || !Double.isNaN(meanCost);

        Checks.that(
                deterrence.costs() != null || !(given || deterrence.power() || deterrence.beta() != 0),
                "alpha, a mean cost and a deterrence function need costs, and there is only a seed");
        Checks.that(
                !margins.isUnbalanced() || alpha > 0,
                "unbalanced transport needs costs and a positive alpha, which also weighs its penalties");
        Margins.Rho rho = margins.rho();
        Checks.that(
                !margins.isUnbalanced() || (inRange(alpha, rho.origins()) && inRange(alpha, rho.destinations())),
                "alpha times rho must be from 1e-100 to 1e100");
        Checks.that(
                !deterrence.isSigned() || (Double.isNaN(meanCost) && !margins.isUnbalanced() && !margins.isPartial()),
                "a seed with negative cells cannot be combined with a mean cost, or with unbalanced or partial transport");
        deterrence.check(margins, names);
    }

    private static boolean inRange(double alpha, double rho) {
        return rho == Double.POSITIVE_INFINITY || (alpha * rho > 1e-100 && alpha * rho < 1e100);
    }

    /** Returns this problem with other weights for its pairs. */
    public TransportProblem with(Deterrence other) {
        return new TransportProblem(other, margins, alpha, meanCost, names);
    }

    public Input input() {
        Geometry pattern = deterrence.pattern();
        Geometry costs = deterrence.costs();
        Geometry seed = deterrence.seed();
        // A search holds the last weights beside the next, and signed cells become the columns of a matrix.
        double tables = deterrence.storedBytes() * (deterrence.isSigned() ? 10 : needsSearch() ? 2 : 1);
        return new Input(
                pattern,
                (costs == null ? 0 : costs.bytes()) + (seed == null ? 0 : seed.bytes()),
                Input.BYTES_PER_ROW * ((double) names.origins() + names.destinations()) + tables,
                pattern.isComputed() || !pattern.dense() ? 0 : (double) Float.BYTES * pattern.cells(),
                () -> Optional.ofNullable(HostTables.fault("cost", costs, names))
                        .orElseGet(() -> HostTables.fault("seed", seed, names)));
    }

    public void checkOutput(Settings settings) {
        settings.checkOutput(names.origins(), names.destinations());
        if (settings.output != null) {
            HostTables.checkApart("cost", deterrence.costs(), settings.output);
            HostTables.checkApart("seed", deterrence.seed(), settings.output);
        }
    }

    public String rowName(int row) {
        return names.row(row, MarginRows.laterRows(margins, meanCost));
    }

    /** Returns whether α must be found by solving again and again, because it is not one of the multipliers. */
    public boolean needsSearch() {
        boolean hasCostRow = deterrence.isPlain()
                && margins.isExact()
                && !deterrence.pattern().isComputed();
        return !Double.isNaN(meanCost) && !margins.isEmpty() && !hasCostRow;
    }

    /** Returns whether the paper's methods cover the problem. */
    public boolean isClassical() {
        return margins.isExact() && !deterrence.isSigned() && !needsSearch();
    }
}
