package dev.elpis.solvers.internal.model.table;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.spi.TableOracle;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.dual.Units;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Proportional fitting: the least Σ x ln(x/s) − x + s with given margins, for a seed s without negative cells. */
public record TableModel(TableMargins margins, double[] seed, double[] targets, double total)
        implements Model<double[]> {
    private static final int SAMPLE = 32;

    /**
     * If the seed gives a row less than this share of its target, products of factors may leave the range of doubles.
     */
    private static final double STARVED = 1e-80;

    /**
     * Returns the model that suits a seed. Negative cells, or a total of 0, make each cell a column of the general
     * problem.
     */
    public static Model<double[]> of(TableMargins margins, double[] seed, double[] targets) {
        double[] range = {0, 0};
        if (!Kernels.minMax(seed, range)) {
            Checks.finite("seed", seed);
        }
        Checks.that(range[0] < range[1], "every cell of the seed is 0");
        if (range[0] < 0) {
            return new TableCells(margins, seed, targets);
        }
        int row = Indices.first(targets.length, j -> targets[j] < 0);
        if (row >= 0) {
            throw new IllegalArgumentException("the " + margins.name(row) + " is negative, but no cell of the seed is");
        }
        double total = Arrays.stream(targets, 0, margins.starts[1]).sum();
        return total == 0
                ? new TableCells(margins, seed, targets)
                : new TableModel(margins, seed, targets, Checks.positive("the total of the first margin", total));
    }

    private TableOracle oracle(Monitor monitor) {
        double[] shares = new double[targets.length];
        Vectors.scale(1 / total, targets, shares);
        return Kernels.denseTable(margins, seed, shares, monitor.team());
    }

    private Goal goal(Oracle oracle) {
        return Goal.of(TargetSet.equalities(targets), oracle.profile().entries(), Total.exactly(total), false);
    }

    @Override
    public Optional<Lifted<double[]>> obviousEnd(Monitor monitor) {
        return new SubMargins(margins, targets)
                .disagreement(monitor.settings().tolerance)
                .or(() -> emptyRow(monitor))
                .map(claim -> new Lifted<>(new double[seed.length], Evidence.of(goal(oracle(monitor)), claim)));
    }

    private Optional<Claim> emptyRow(Monitor monitor) {
        if (Vectors.minMagnitude(seed) > 0 && Vectors.minMagnitude(targets) > 0) {
            return Optional.empty();
        }
        TableOracle oracle = oracle(monitor);
        double[] y = new double[targets.length];
        double[] reached = new double[y.length];
        oracle.evaluate(y, reached, null);
        int row = Indices.first(y.length, j -> targets[j] > 0 && reached[j] == 0);
        if (row < 0) {
            return Optional.empty();
        }
        y[row] = 1;
        String words = "the " + margins.name(row) + " is " + Words.number(targets[row])
                + ", but the seed or another margin makes all its cells 0";
        return Optional.of(claim(y, monitor, (distance, name) -> words));
    }

    /**
     * The oracle leaves out the cells of rows whose target is 0. A proof must cover them, so those rows get entries
     * that put them out of the way.
     */
    private Claim claim(double[] y, Monitor monitor, Claim.@Nullable Wording wording) {
        sink(y, 0);
        Oracle whole = Kernels.denseTable(margins, seed, Vectors.filled(y.length, 1), Workers.SINGLE);
        monitor.countPass(whole.passCost());
        double[] own = withoutTotal(y, whole.support(y), whole.exactSupport(y));
        ToDoubleFunction<double[]> support = direction -> total * Math.max(0, whole.exactSupport(direction));
        Claim.Wording words = wording != null ? wording : Claim.clash(Claim.rowsOf(own, own.length));
        return new Claim(own, TargetSet.equalities(targets), support, margins::name, words);
    }

    /**
     * The user stated no total, so a proof needs Aᵀy ≤ 0. Every cell counts once in each margin, so any margin can take
     * off the largest entry of Aᵀy. It is the one that leaves the fewest rows in the proof. {@code bound} is that entry
     * with its rounding.
     */
    private double[] withoutTotal(double[] y, double largest, double bound) {
        double shift = largest == 0 ? 0 : largest + 4 * (bound - largest);
        return IntStream.range(0, margins.count())
                .mapToObj(margin -> {
                    double[] moved = y.clone();
                    for (int row = margins.starts[margin]; row < margins.starts[margin + 1]; row++) {
                        moved[row] -= shift;
                    }
                    return moved;
                })
                .min(Comparator.comparingLong(moved -> Arrays.stream(moved)
                        .filter(entry -> Math.abs(entry) > 8 * (bound - largest))
                        .count()))
                .orElseThrow();
    }

    private void sink(double[] y, double depth) {
        double largest = 0;
        for (int row = 0; row < y.length; row++) {
            largest = targets[row] > 0 && Math.abs(y[row]) > largest ? Math.abs(y[row]) : largest;
        }
        for (int row = 0; row < y.length; row++) {
            y[row] = targets[row] > 0 ? y[row] : -2 * margins.count() * largest - depth;
        }
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        Checks.that(
                monitor.settings().method == Method.AUTO,
                "method " + monitor.settings().method + " does not cover tables; use auto");
        TableOracle oracle = oracle(monitor);
        int mass = monitor.settings().hasAbsoluteBounds() ? 0 : Units.exponent(total);
        Units units = new Units(new int[targets.length], mass, mass);
        Oracle scaled = Kernels.withTotal(oracle, Math.scalb(total, -mass), false);
        Goal goal = goal(scaled);
        Dual dual = new Dual(scaled, units.apply(goal), monitor, scaled.profile()).in(units);
        Optional<Lowered<double[]>> general =
                monitor.settings().warmStart == null && isStarved(dual) ? asColumns(monitor) : Optional.empty();
        return general.orElseGet(() -> Lowered.of(dual, attempt -> lift(oracle, dual, attempt, units, goal))
                .seenAs(point -> dual.snapshot(point).with(duals(point, dual)).plus(offset(dual)))
                .orElse(attempt -> attempt.direction() == null ? asColumns(monitor) : Optional.empty()));
    }

    /** Returns the table as a general problem, if the budget has room for that. */
    private Optional<Lowered<double[]>> asColumns(Monitor monitor) {
        return monitor.resources().memory().claim("a column for each cell", 70.0 * seed.length)
                ? Optional.of(new TableCells(margins, seed, targets).lower(monitor))
                : Optional.empty();
    }

    /** The method starts with this pass, so it costs nothing. */
    private static boolean isStarved(Dual dual) {
        Point first = dual.preview(new double[dual.rows()]);
        return Indices.first(dual.rows(), row -> !(first.ax[row] >= STARVED * dual.targets.lower(row))) >= 0;
    }

    private Lifted<double[]> lift(TableOracle oracle, Dual dual, Attempt attempt, Units units, Goal goal) {
        Point point = attempt.point();
        double[] x = new double[seed.length];
        dual.monitor.countPass(oracle.passCost());
        oracle.table(total, x, point.ax);
        boolean whole = true;
        for (int margin = 0; margin < margins.count(); margin++) {
            whole &= Vectors.meetTotal(point.ax, margins.starts[margin], margins.starts[margin + 1], total)
                    <= Allowances.total(dual.monitor.settings().tolerance);
        }
        Vectors.scale(dual.total / total, point.ax, point.ax);
        dual.measureSizes(point);
        double[] duals = duals(point, dual);
        sink(duals, Rounding.VANISHING_LOG);
        double[] direction = attempt.direction();
        Claim claim = direction == null ? null : claim(direction.clone(), dual.monitor, null);
        Audit audit = Audit.withFault(whole ? fault(x, duals) : Audit.INTERNAL);
        return new Lifted<>(x, units.undo(new Evidence(dual.goal, point, duals, 0, claim, audit), goal))
                .plus(offset(dual));
    }

    /** Returns the multipliers with that of the total added to the first margin's. */
    private double[] duals(Point point, Dual dual) {
        double[] duals = point.lambda.clone();
        for (int row = 0; row < margins.starts[1]; row++) {
            duals[row] += Vectors.log(total / dual.total) - point.psi / dual.total;
        }
        return duals;
    }

    /** Returns what the user's objective has beyond the oracle's. */
    private double offset(Dual dual) {
        return Vectors.sum(seed) - total + total * Vectors.log(total / dual.total);
    }

    /**
     * Checks on a sample of cells that x is the seed times the exponential of its rows' multipliers, as every optimum
     * is.
     */
    private @Nullable String fault(double[] x, double[] duals) {
        SplittableRandom random = new SplittableRandom(1);
        for (int k = 0; k < SAMPLE; k++) {
            int cell = random.nextInt(x.length);
            double log = Math.log(seed[cell]);
            double terms = Math.abs(log);
            for (int margin = 0; margin < margins.count(); margin++) {
                log += duals[margins.row(margin, cell)];
                terms += Math.abs(duals[margins.row(margin, cell)]);
            }
            double expected = Math.exp(log);
            if (!(Math.abs(x[cell] - expected)
                    <= (expected > 0 ? Allowances.cell(terms) * expected : 0) + Allowances.UNCOMPARED * total)) {
                return Audit.INTERNAL;
            }
        }
        return null;
    }
}
