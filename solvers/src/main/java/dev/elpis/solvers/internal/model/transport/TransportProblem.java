package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.model.Model;

/** A transport problem as its user stated it. It picks the model that suits it. Without costs, both α and the mean cost are NaN; with them, one is. */
public record TransportProblem(Deterrence deterrence, Margins margins, double alpha, double meanCost, ZoneNames names) {
    public TransportProblem {
        boolean given = !Double.isNaN(alpha) || !Double.isNaN(meanCost);

        Checks.that(
                deterrence.costs() != null || !(given || deterrence.power() || deterrence.beta() != 0),
                "alpha, a mean cost and a deterrence function need costs, and there is only a seed");
        Checks.that(
                !margins.isUnbalanced() || alpha > 0,
                "unbalanced transport needs costs and a positive alpha, which also weighs its penalties");
        Checks.that(
                !margins.isUnbalanced()
                        || (inRange(alpha, margins.rho().origins())
                                && inRange(alpha, margins.rho().destinations())),
                "alpha times rho must be from 1e-100 to 1e100");
        Checks.that(
                !deterrence.isSigned() || (Double.isNaN(meanCost) && !margins.isUnbalanced() && !margins.isPartial()),
                "a seed with negative cells cannot be combined with a mean cost, or with unbalanced or partial transport");
        deterrence.check(margins, names);
    }

    private static boolean inRange(double alpha, double rho) {
        return rho == Double.POSITIVE_INFINITY || (alpha * rho > 1e-100 && alpha * rho < 1e100);
    }

    public String rowName(int row) {
        return names.row(row, MarginRows.laterRows(margins, meanCost));
    }

    /** Returns whether α must be found by solving again and again, because it is not one of the multipliers. */
    public boolean needsSearch() {
        return !Double.isNaN(meanCost)
                && !(deterrence.isPlain()
                        && margins.isExact()
                        && !deterrence.pattern().isComputed());
    }

    /** Returns whether the paper's methods cover the problem. */
    public boolean isClassical() {
        return margins.isExact() && !deterrence.isSigned() && !needsSearch();
    }

    /** Returns the model at an α, which is NaN if the mean cost is one of its rows or if there are no costs. */
    public Model<TransportAnswer> at(double value) {
        if (deterrence.isSigned()) {
            return new SignedModel(deterrence, value, margins, names);
        }
        Deterrence.Folded weights = deterrence.at(value);
        return isClassical()
                ? new TransportModel(weights, margins, meanCost, names)
                : new RelaxedModel(weights, margins.rho().times(value), margins, names);
    }
}
