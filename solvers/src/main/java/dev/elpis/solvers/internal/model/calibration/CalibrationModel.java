package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Vectors;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.columns.SeparableModel;
import dev.elpis.solvers.internal.model.columns.SimplexModel;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;

/**
 * A calibration as a problem over columns. That problem has a total, which the user never stated: it is the sum of one
 * variable's targets. So on the way back, the total's part of the duals and of a proof moves onto that variable.
 */
public final class CalibrationModel implements Model<double[]> {
    private final Design design;
    private final double[] base;
    private final WeightLimits limits;
    private final boolean linear;
    private final TargetSet targets;
    private final Total total;
    private final Model<double[]> model;

    public CalibrationModel(Design design, double[] base, WeightLimits limits, boolean linear) {
        this.design = design;
        this.base = base;
        this.limits = limits;
        this.linear = linear;
        targets = TargetSet.of(Targets.between(
                design.targets().stream().mapToDouble(Margin::min).toArray(),
                design.targets().stream().mapToDouble(Margin::max).toArray()));
        total = design.total(Vectors.sum(base));
        if (linear) {
            model = SeparableModel.chiSquare(design.matrix(), targets, total, limits.bounds(base, true), base);
        } else if (total.fixed() && !limits.any()) {
            model = new SimplexModel(design.matrix(), targets, total, LogPrior.of(logs(0)));
        } else {
            // Without a fixed total, w ln(w/d) − w is entropy with the prior e·d, and has its minimum at w = d.
            model = SeparableModel.entropy(
                    design.matrix(), targets, total, limits.bounds(base, false), logs(total.fixed() ? 0 : 1));
        }
    }

    private double[] logs(double shift) {
        double[] logs = new double[base.length];
        for (int i = 0; i < logs.length; i++) {
            logs[i] = StrictMath.log(base[i]) + shift;
        }
        return logs;
    }

    public Design design() {
        return design;
    }

    public double[] base() {
        return base;
    }

    @Override
    public Optional<Lifted<double[]>> obviousConflict(Monitor monitor) {
        Design.Clash clash = design.plainClash(
                base, Math.min(Settings.DEFAULT_TOLERANCE, monitor.settings().tolerance()));
        if (clash == null) {
            return model.obviousConflict(monitor).map(lifted -> lift(lifted, monitor));
        }
        Point point = new Point(new double[targets.rows()]);
        Vectors.copy(design.totals(base), point.ax);
        Arrays.setAll(point.sizes, j -> Math.abs(point.ax[j]));
        Goal goal = Goal.of(
                targets, RowProfile.Spread.blank(targets.rows(), base.length), Total.atMost(Vectors.sum(base)), false);
        Claim claim = new Claim(clash.direction(), targets, domain(monitor)::support, this::rowName, clash.wording());
        return Optional.of(new Lifted<>(base.clone(), new Evidence(goal, point, point.lambda, 0, claim)));
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        return model.lower(monitor).andThen(lifted -> lift(lifted, monitor));
    }

    private Lifted<double[]> lift(Lifted<double[]> lifted, Monitor monitor) {
        Evidence evidence = lifted.evidence();
        Claim claim = evidence.claim();
        double offset = linear || total.fixed() ? 0 : Vectors.sum(base);
        return new Lifted<>(
                lifted.answer(),
                new Evidence(
                        evidence.goal(),
                        evidence.point(),
                        duals(evidence),
                        offset,
                        claim == null ? null : restate(claim, domain(monitor))));
    }

    /** Returns the λ for which a weight within its bounds is d·exp([Aᵀλ]ᵢ), or d·(1 + [Aᵀλ]ᵢ). */
    private double[] duals(Evidence evidence) {
        Point point = evidence.point();
        double[] duals = evidence.duals().clone();
        if (total.fixed()) {
            double ofTotal = evidence.goal().totalIsRow()
                    ? point.lambda[duals.length] - (linear ? 0 : 1)
                    : -point.psi / total.high();
            for (int row : design.rowsOfTotal()) {
                duals[row] +=
                        ofTotal - Vectors.dot(point.lambda, evidence.goal().offsets());
            }
        }
        return duals;
    }

    private Claim restate(Claim claim, WeightDomain domain) {
        double[] own = Arrays.copyOf(claim.direction(), targets.rows());
        double[] y = domain.withoutTotal(claim.direction(), targets, total);
        int named = Claim.rowsOf(own, own.length).length;
        String context = limits.any() && named > 0 ? "within the bounds on the weights, " : "";
        // The words for one row say what it can reach, in terms of how far that row alone must move.
        double stretch = Vectors.norm(y) / Vectors.norm(own);
        Claim.Wording words = named > 1
                ? Claim.clash(Claim.rowsOf(y, y.length))
                : (distance, name) -> claim.wording().describe(distance * stretch, name);
        return new Claim(
                y,
                targets,
                domain::support,
                this::rowName,
                (distance, name) -> context + words.describe(distance, name));
    }

    private WeightDomain domain(Monitor monitor) {
        return new WeightDomain(design, limits.bounds(base, linear), monitor);
    }

    private String rowName(int row) {
        return design.targets().get(row).name();
    }
}
