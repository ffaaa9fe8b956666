package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Snapshot;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.dual.Units;
import dev.elpis.solvers.internal.model.Centring;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Takes out of a problem over columns what cannot change its answer, and puts it back into the result. In turn: a
 * constant row becomes a fixed total, the prior loses its level and its {@link Tilt}, rows lose their {@link Centring
 * offsets}, and extreme numbers get other {@link Units}. A problem that needs none of this is solved as it was stated,
 * without a copy.
 */
final class NormalForm {
    /**
     * Under an upper limit on the total that is this many times the likely mass, the limit no longer serves as the
     * scale.
     */
    private static final double LOOSE = 0x1p40;

    /** The level of a log prior is taken out from this distance on, where it starts to cost digits. */
    private static final double FAR_LEVEL = 200;

    /** A stalled solve is restated if its mass is off its scale by this factor. */
    private static final double MISJUDGED = 1e3;

    /** Where a solve in another form has stalled: its multipliers of the user's rows, and its mass. */
    record Anchor(double[] duals, double mass) {}

    private final LinearOperator given;
    private final LinearOperator matrix;
    private final TargetSet targets;
    private final Total statedTotal;
    private final Objective objective;
    private final Monitor monitor;
    private final boolean auto;
    private final RowProfile profile;
    private final Rows<ColumnOracle> stated;
    private final @Nullable ImpliedTotal implied;
    private final @Nullable MassRange range;

    /** The stated total, or the one that is implied. */
    private final Total total;

    NormalForm(
            LinearOperator given,
            TargetSet targets,
            Total total,
            Objective objective,
            @Nullable ImpliedTotal known,
            Monitor monitor) {
        this.given = given;
        this.targets = targets;
        this.objective = objective;
        this.monitor = monitor;
        statedTotal = total;
        auto = monitor.settings().method == Method.AUTO;
        matrix = WatchedOperator.of(given, monitor);
        ColumnOracle oracle = objective.oracle(matrix, total, monitor);
        profile = oracle.profile();
        implied =
                known != null || total.fixed() || !auto ? known : ImpliedTotal.find(targets, profile.entries(), total);
        Total fixed = implied == null || total.fixed() ? total : implied.total(targets);
        double least = fixed.fixed() || objective.meets(total)
                ? 0
                : Vectors.sum(objective.bounds().lower());
        range = fixed.fixed() ? null : MassRange.of(targets, profile, least);
        this.total = range == null ? fixed : withMass(range.nearest(objective.logMass()));
        stated = Rows.stated(oracle, profile, targets, total.withScale(this.total.scale()), monitor);
    }

    private Total withMass(double mass) {
        return statedTotal.withScale(
                statedTotal.isFree() ? mass : auto ? Math.min(statedTotal.scale(), LOOSE * mass) : statedTotal.scale());
    }

    Lowered<double[]> lower(@Nullable Anchor anchor) {
        Tilt tilt = auto && objective instanceof Objective.Entropy entropy ? tilt(entropy, anchor) : null;
        Total sum = total;
        if (range != null && anchor != null) {
            sum = withMass(anchor.mass);
        } else if (range != null && tilt != null) {
            sum = withMass(range.nearest(tilt.logs().logSum() - 1));
        }
        Settings settings = monitor.settings();
        boolean anyUnits = auto && !settings.hasAbsoluteBounds() && !monitor.stopped();
        NormalObjective normal = normal(tilt, sum, anyUnits ? Units.exponent(sum.scale()) : 0);

        int rows = targets.rows() + (normal.objective().meets(sum) ? 0 : 1);
        boolean sameGoal = sum.fixed() == statedTotal.fixed() && sum.scale() == total.scale();
        Goal plain = sameGoal
                ? stated.dual.goal
                : Rows.goal(targets, profile.entries().scaled(new int[rows]), sum);
        double[] centres = Centring.centres(plain, monitor).orElse(null);
        Units units = new Units(new int[rows], normal.mass(), normal.unit());
        for (int j = 0; j < targets.rows() && anyUnits; j++) {
            units.rows()[j] = Units.exponent(plain.scales()[j]);
        }
        double[] start =
                anchor != null ? anchor.duals : settings.warmStart == null ? null : settings.start(targets.rows());
        return sameGoal && centres == null && units.arePlain() && normal.objective() == objective
                ? new Restated(stated, plain, normal, units).lower(start)
                : restate(plain, centres, normal, units).lower(start);
    }

    /** Returns the prior with any anchor and any tilt taken in, or null if it stays as it is. */
    private @Nullable Tilt tilt(Objective.Entropy entropy, @Nullable Anchor anchor) {
        LogPrior prior = entropy.prior();
        double need = range == null ? total.high() : range.need();
        double level = need > 0 ? StrictMath.log(need / prior.live()) : prior.max();
        double off = prior.live() == 0 ? 0 : Math.abs(prior.max() - level);
        boolean wide = prior.max() - prior.min() > 2 * Tilt.WIDE || (range != null && off > Tilt.WIDE);
        if (!wide && off <= FAR_LEVEL && anchor == null) {
            return null;
        }
        Tilt tilt = untilted(entropy);
        if (anchor != null) {
            tilt.apply(anchor.duals);
            return tilt;
        }
        if (tilt.flatten(range == null || need == 0 ? Double.NaN : level, range == null)) {
            return tilt;
        }
        return off > FAR_LEVEL ? untilted(entropy) : null;
    }

    private Tilt untilted(Objective.Entropy entropy) {
        return new Tilt(entropy, matrix, targets, profile.entries(), stated.dual.passCost(), monitor);
    }

    private NormalObjective normal(@Nullable Tilt tilt, Total sum, int mass) {
        if (!auto) {
            return NormalObjective.unchanged(objective);
        }
        if (objective instanceof Objective.Entropy entropy) {
            return NormalObjective.of(entropy, tilt == null && mass != 0 ? untilted(entropy) : tilt, sum, mass);
        }
        if (objective instanceof Objective.ChiSquare squares) {
            boolean hard = IntStream.range(0, targets.rows()).allMatch(j -> targets.weight(j) == 0);
            boolean anyLevel = sum.fixed() && hard && !monitor.settings().hasAbsoluteBounds();
            return NormalObjective.of(squares, sum, mass, anyLevel);
        }
        return NormalObjective.of((Objective.Custom) objective, mass);
    }

    private Restated restate(Goal plain, double @Nullable [] centres, NormalObjective normal, Units units) {
        LinearOperator rows = centres == null && !units.changeRows()
                ? matrix
                : Kernels.restated(matrix, centres == null ? new double[plain.rows()] : centres, units.rows());
        ColumnOracle oracle = normal.objective().oracle(rows, plain.total().scaled(-units.mass()), monitor);
        Goal[] goal = {plain};
        Rows<ColumnOracle> restated = stated.restated(oracle, entries -> {
            goal[0] = centres == null ? plain : plain.centred(centres, entries.scaled(units.rows()));
            return units.apply(goal[0]);
        });
        restated.dual.in(units);
        return new Restated(restated, goal[0], normal, units);
    }

    /** The problem in one form, and the way back from it. */
    private final class Restated {
        private final Rows<ColumnOracle> rows;

        /** The goal in the user's units. */
        private final Goal goal;

        private final NormalObjective normal;
        private final Units units;

        Restated(Rows<ColumnOracle> rows, Goal goal, NormalObjective normal, Units units) {
            this.rows = rows;
            this.goal = goal;
            this.normal = normal;
            this.units = units;
        }

        /** {@code duals} are the user's multipliers to start from, if any. */
        Lowered<double[]> lower(double @Nullable [] duals) {
            double[] start = duals == null ? new double[targets.rows()] : duals.clone();
            if (duals != null) {
                Vectors.add(-1, normal.y(), start, 0, normal.y().length);
                if (implied != null && !statedTotal.fixed() && implied.rows().length == 1) {
                    start[implied.rows()[0]] = 0;
                }
                start = units.multipliers(start);
            }
            double top = normal.objective() instanceof Objective.Entropy entropy
                    ? entropy.prior().max() + entropy.slope()
                    : Double.NaN;
            Lowered<double[]> lowered = goal.totalIsRow()
                    ? new TotalRow(rows.dual.goal.total(), matrix.columns(), top).lower(rows.dual, start, this::lift)
                    : Lowered.of(rows.dual, start, this::lift);
            return lowered.seenAs(this::snapshot).orElse(this::again);
        }

        private Snapshot snapshot(Point point) {
            Snapshot own = rows.dual.snapshot(point).plus(normal.offset(targets, total));
            return own.with(duals(own.duals(), Math.scalb(point.psi, units.objective())));
        }

        private Lifted<double[]> lift(Attempt attempt) {
            Lifted<double[]> own = Primal.lift(rows, given, attempt);
            double[] x = own.answer();
            if (units.mass() != 0) {
                Bounds bounds = objective.bounds();
                Arrays.setAll(
                        x,
                        i -> Math.max(bounds.lower()[i], Math.min(bounds.upper()[i], Math.scalb(x[i], units.mass()))));
            }
            Evidence evidence = units.undo(own.evidence(), goal);
            double[] direction = attempt.direction();
            Audit audit = objective instanceof Objective.Entropy
                    ? audited(evidence.audit(), attempt.point())
                    : evidence.audit();
            double[] duals = duals(evidence.point().lambda, evidence.point().psi);
            Claim claim = direction == null ? null : claim(direction);
            return new Lifted<>(
                    x, new Evidence(goal, evidence.point(), duals, normal.offset(targets, total), claim, audit));
        }

        /** Adds what only entropy can suffer from: logits without digits, and an x that the kernel has cut off. */
        private Audit audited(Audit audit, Point point) {
            boolean cutOff = goal.totalIsRow() && point.mass > StrictMath.exp(Rounding.MAX_LOG - 1);
            return cutOff
                    ? Audit.withFault("x spans more than doubles can hold")
                    : audit.doubting(normal.error() + point.doubt());
        }

        /** Returns the multipliers of the user's rows, from λ and ψ in the user's units. */
        private double[] duals(double[] lambda, double psi) {
            double[] duals = Arrays.copyOf(lambda, targets.rows());
            Vectors.add(1, normal.y(), duals, 0, normal.y().length);
            if (implied != null && total.fixed()) {
                double ofTotal = goal.totalIsRow() ? lambda[duals.length] : 1 - psi / total.high();
                implied.add(ofTotal + normal.level() - Vectors.dot(lambda, goal.offsets()), duals);
            }
            return duals;
        }

        private Claim claim(double[] direction) {
            double[] y = units.statedDirection(rows.uncentred(direction));
            int count = stated.dual.rows();
            if (implied != null && !statedTotal.fixed()) {
                ToDoubleFunction<double[]> support = own -> stated.dual.exactSupport(Arrays.copyOf(own, count));
                y = implied.withoutTotal(y, matrix, targets, objective.bounds(), total.high(), support);
            }
            return rows.claim(Arrays.copyOf(y, count));
        }

        private Optional<Lowered<double[]>> again(Attempt attempt) {
            Point point = attempt.point();
            double mass = Math.scalb(point.mass, units.mass());
            double off =
                    range == null ? 1 : withMass(mass).scale() / goal.total().scale();
            double ofEqualities = IntStream.range(0, targets.rows())
                    .filter(targets::isEquality)
                    .mapToDouble(point::logitTerm)
                    .sum();
            boolean misjudged = off > MISJUDGED || off < 1 / MISJUDGED;
            boolean coarse = objective instanceof Objective.Entropy
                    && Allowances.isCoarse(Rounding.ULP * ofEqualities / point.mass, monitor.settings().tolerance);
            double[] duals = Arrays.copyOf(units.statedMultipliers(point.lambda), targets.rows());
            Vectors.add(1, normal.y(), duals, 0, normal.y().length);
            return (misjudged || coarse) && mass >= Double.MIN_NORMAL && Double.isFinite(mass + Vectors.norm(duals))
                    ? Optional.of(NormalForm.this.lower(new Anchor(duals, mass)))
                    : Optional.empty();
        }
    }
}
