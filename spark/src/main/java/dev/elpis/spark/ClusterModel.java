package dev.elpis.spark;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.MassOracle;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.model.columns.TotalRow;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A problem over the columns of a cluster. Its x is a rule that is applied lazily, so the evidence is that of the last
 * pass. It keeps the best point so far, for a solve that is broken off.
 */
final class ClusterModel implements Model<WeightRule> {
    /** A point in the user's units, and the shift and the total of its rule. */
    private record Seen(Point point, double shift, double mass) {}

    private final Cluster cluster;
    private final Format format;
    private final TargetSet targets;
    private final Total total;

    /** The sums of the lower and of the upper bounds, and the largest log prior. */
    private final double[] ends;

    private @Nullable Goal goal;
    private @Nullable Seen last;
    private @Nullable Seen best;

    ClusterModel(Cluster cluster, TargetSet targets, Total total) {
        this.cluster = cluster;
        this.targets = targets;
        this.total = total;
        format = cluster.format;
        ends = cluster.pass(
                3,
                chunk -> new double[] {
                    Arrays.stream(chunk.values.lower()).sum(),
                    Arrays.stream(chunk.values.upper()).sum(),
                    Arrays.stream(chunk.values.prior()).max().orElse(Double.NEGATIVE_INFINITY)
                },
                (one, other) -> new double[] {one[0] + other[0], one[1] + other[1], Math.max(one[2], other[2])});
        Checks.that(
                ends[2] > (format.chiSquare() ? 0 : Double.NEGATIVE_INFINITY),
                "the DataFrame has no row with a positive prior");
    }

    private TotalRow totalRow() {
        return new TotalRow(total, cluster.columns(), format.chiSquare() ? Double.NaN : ends[2]);
    }

    @Override
    public Optional<Lifted<WeightRule>> obviousEnd(Monitor monitor) {
        return format.boxed()
                ? totalRow().conflict(ends[0], ends[1], () -> rows(monitor), this::lift)
                : Optional.empty();
    }

    @Override
    public Lowered<WeightRule> lower(Monitor monitor) {
        Rows<Oracle> rows = rows(monitor);
        return format.boxed()
                ? totalRow().lower(rows.dual, monitor.settings().start(targets.rows()), attempt -> lift(rows, attempt))
                : Lowered.of(rows.dual, attempt -> lift(rows, attempt));
    }

    private Rows<Oracle> rows(Monitor monitor) {
        Oracle own = oracle(null, monitor);
        Rows<Oracle> rows = Rows.stated(own, own.profile(), targets, total, monitor)
                .centred(centres -> oracle(Chunk.Cut.of(null, centres, Double.NaN), monitor));
        goal = rows.dual.goal;
        return rows;
    }

    private Oracle oracle(Chunk.@Nullable Cut cut, Monitor monitor) {
        Chunk gathered = cluster.gathered();
        if (format.boxed()) {
            // The sum of the lower bounds is rounded, and proofs need slack that is not too small.
            double slack = Math.max(0, total.high() - ends[0]) + 1e-12 * (total.high() + Math.abs(ends[0]));
            return gathered == null
                    ? new BoxedOracle(cluster, cut, slack, this::visit)
                    : BoxedOracle.Local.of(gathered, cut, format, slack).face.oracle();
        }
        Oracle unit = gathered == null
                ? new ClusterOracle(cluster, cut, this::visit)
                : Kernels.simplex(gathered.columns(cut), LogPrior.of(gathered.values.prior()), monitor.team());
        return Kernels.withTotal(unit, total.high(), !total.fixed());
    }

    private void visit(double[] lambda, double[] ax, double value) {
        Point point = new Point(lambda.clone());
        double logZ = value + ends[2];
        double mass =
                format.boxed() ? 1 : total.fixed() ? total.high() : Math.min(total.high(), StrictMath.exp(logZ - 1));
        Vectors.scale(mass, ax, point.ax);
        point.psi = format.boxed() ? value : mass < total.high() ? mass : mass * (logZ - StrictMath.log(mass));
        last = new Seen(point, format.boxed() ? lambda[lambda.length - 1] : -value, mass);
        if (goal != null && (best == null || miss(point, goal) < miss(best.point, goal))) {
            best = last;
        }
    }

    private static double miss(Point point, Goal of) {
        double[] miss = new double[point.ax.length];
        of.targets().project(point.ax, miss);
        Vectors.subtract(point.ax, miss, miss);
        return of.scaledNorm(miss, of.scales());
    }

    private Lifted<WeightRule> lift(Rows<Oracle> rows, Attempt attempt) {
        double[] lambda = attempt.point().lambda;
        Seen seen = cluster.gathered() == null
                ? Objects.requireNonNull(last)
                : rows.oracle instanceof MassOracle<?> scaled && scaled.unit() instanceof SimplexOracle unit
                        ? new Seen(attempt.point(), -unit.relativeLogZ(), scaled.mass())
                        : new Seen(attempt.point(), lambda[lambda.length - 1], 1);
        double[] direction = attempt.direction();
        return new Lifted<>(
                rule(seen, rows.dual.goal),
                rows.evidence(attempt.point(), Audit.withFault(null))
                        .withClaim(direction == null ? null : rows.claim(rows.uncentred(direction))));
    }

    private WeightRule rule(Seen seen, Goal of) {
        return new WeightRule(format, seen.point.lambda.clone(), of.offsets(), seen.shift, ends[2], seen.mass);
    }

    /**
     * Returns the point that missed the targets least, if there was any. Its sizes were not measured, so its sums stand
     * in for them.
     */
    Optional<Lifted<WeightRule>> bestSoFar() {
        if (best == null || goal == null) {
            return Optional.empty();
        }
        Point point = best.point;
        Arrays.setAll(point.sizes, j -> Math.abs(point.ax[j]));
        return Optional.of(new Lifted<>(
                rule(best, goal),
                new Evidence(goal, point, Arrays.copyOf(point.lambda, targets.rows()), 0, null, Audit.ofNothing())));
    }
}
