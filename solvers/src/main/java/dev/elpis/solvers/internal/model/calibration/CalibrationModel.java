package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Lazy;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.columns.ColumnModel;
import dev.elpis.solvers.internal.model.columns.ImpliedTotal;
import dev.elpis.solvers.internal.model.columns.Objective;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A calibration as a problem over columns. That problem has a total, which the user never stated: it is the sum of one
 * variable's targets. So on the way back, the total's part of the duals and of a proof moves onto that variable.
 */
public final class CalibrationModel implements Model<CalibrationModel.Columns> {
    /**
     * The columns' x, the respondents' weights, the controls' values under them, and the argument that the targets
     * clash, if there is one.
     */
    public record Columns(
            double[] x,
            double[] weights,
            double[] values,
            @Nullable Claim claim) {}

    final Survey survey;
    private final Matrix matrix;
    private final double[] base;
    private final WeightLimits limits;

    private final TargetSet targets;
    private final Counts counts;
    private final Total total;

    private final @Nullable ImpliedTotal ofTotal;
    private final ColumnModel model;

    public CalibrationModel(Survey survey) {
        this(survey, survey.targets);
    }

    CalibrationModel(Survey survey, TargetSet targets) {
        this.survey = survey;
        this.targets = targets;
        matrix = survey.design.matrix;
        base = survey.priors;
        limits = survey.rules.limits();

        counts = new Counts(survey.design, survey.sample, targets);
        total = counts.total(Vectors.sum(base), survey.isOneOfMany);

        ofTotal = total.fixed() ? new ImpliedTotal(counts.rowsOfTotal(), 1) : null;
        Objective objective =
                survey.rules.distance().objective(new WeightDistance.Columns(total, base, limits, survey::bounds));
        model = new ColumnModel(matrix, targets, total, objective, ofTotal);
    }

    public ColumnModel columns() {
        return model;
    }

    public Input input() {
        return Input.of(matrix);
    }

    @Override
    public Optional<Lifted<Columns>> obviousEnd(Monitor monitor) {
        Counts.Clash clash = counts.plainClash(sums(base), monitor.settings().tolerance);
        if (clash == null) {
            return model.obviousEnd(monitor).map(lifted -> lift(lifted, offset(), monitor));
        }
        return Optional.of(refutedAt(base.clone(), claim(clash, domain(monitor))));
    }

    /**
     * A household's entries in a variable add up to 1 only within rounding, which the negative side must then outweigh.
     */
    private Claim claim(Counts.Clash clash, WeightDomain domain) {
        double margin = survey.design.units.areHouseholds() ? 1 + 0x1p-46 : 1;
        double[] y = Vectors.map(clash.direction(), entry -> entry < 0 ? margin * entry : entry);
        return new Claim(y, targets, domain::support, survey::rowName, clash.wording());
    }

    double[] sums(double[] x) {
        double[] sums = new double[targets.rows()];
        matrix.multiply(x, sums);
        return sums;
    }

    /** Returns a claim together with the figures of an x that no multipliers stand for. */
    public Lifted<Columns> refutedAt(double[] x, Claim claim) {
        Point point = new Point(new double[targets.rows()]);
        Vectors.copy(sums(x), point.ax);
        Arrays.setAll(point.sizes, j -> Math.abs(point.ax[j]));
        Goal goal = Goal.of(
                targets, RowProfile.Ranges.blank(targets.rows(), base.length), Total.atMost(Vectors.sum(base)), false);
        double[] weights = survey.weights(x);
        WeightAudit audit = new WeightAudit(survey, weights, Workers.SINGLE);
        return new Lifted<>(
                new Columns(x, weights, survey.values(audit.sums), claim),
                new Evidence(goal, point, point.lambda, audit.distance(goal.total()), claim, Audit.ofNothing()));
    }

    @Override
    public Lowered<Columns> lower(Monitor monitor) {
        Lazy<Double> constant = new Lazy<>(this::offset);
        return model.lower(monitor)
                .andThen(lifted -> lift(lifted, constant.get(), monitor), snapshot -> snapshot.plus(constant.get()));
    }

    /** Returns what the user's distance has beyond the columns' objective. */
    private double offset() {
        double[] priors = survey.design.units.areHouseholds() ? base : survey.base;
        return survey.rules.distance().offset(survey.base, priors, total);
    }

    private Lifted<Columns> lift(Lifted<double[]> lifted, double constant, Monitor monitor) {
        Evidence evidence = lifted.evidence();
        Claim own = evidence.claim();
        Claim claim = own == null ? null : restate(own, domain(monitor));
        double offset = evidence.offset() + constant;
        double[] x = lifted.answer();
        double[] weights = survey.weights(x);
        WeightAudit measured = new WeightAudit(survey, weights, monitor.team());
        Audit ofColumns = evidence.audit();
        Audit audit = new Audit(
                // Where each respondent is a column, the distance has been measured on this very array.
                weights == x ? ofColumns.objective() : measured.distance(total) - offset,
                // The sum of a cell's weights is rounded once for each member, and often the same way.
                (ofColumns.magnitude() + Math.abs(offset) + evidence.point().mass)
                        * ((double) weights.length / x.length),
                ofColumns.doubt(),
                measured.misses(targets, evidence.point().sizes, !counts.leaveNobody()),
                ofColumns.fault() != null ? ofColumns.fault() : measured.fault(x),
                Audit.INTERNAL);
        return new Lifted<>(
                new Columns(x, weights, survey.values(measured.sums), claim),
                new Evidence(evidence.goal(), evidence.point(), duals(evidence), offset, claim, audit));
    }

    /** Returns the λ for which a weight within its bounds is d·exp([Aᵀλ]ᵢ), or d·(1 + [Aᵀλ]ᵢ). */
    private double[] duals(Evidence evidence) {
        double[] duals = evidence.duals().clone();
        if (ofTotal != null) {
            ofTotal.add(-survey.rules.distance().slopeAtBase(), duals);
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
        int[] rows = Claim.rowsOf(y, y.length);
        Counts.Clash totals = counts.plainClash(sums(base), 0);
        if (totals != null
                && distance(claim(totals, domain).direction(), domain) > Math.max(0, distance(y, domain) / 2)) {
            // Totals that disagree explain the clash, and their remedy is the simplest.
            return claim(totals, domain);
        }
        Claim.Wording words = named > 1
                ? (distance, name) ->
                        Claim.clash(rows).describe(distance, name) + Claim.remedy(distance / total.scale())
                : (distance, name) -> claim.wording().describe(distance * stretch, name);
        Claim.Wording inContext = (distance, name) -> context + words.describe(distance, name);
        return new Claim(y, targets, domain::support, survey::rowName, inContext);
    }

    private double distance(double[] y, WeightDomain domain) {
        return (targets.lowestExactly(y) - domain.support(y)) / Vectors.norm(y);
    }

    private WeightDomain domain(Monitor monitor) {
        return new WeightDomain(matrix, counts.rowsOfTotal(), survey.bounds(), monitor);
    }
}
