package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.plan.CommonPlans;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.dual.Units;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Plans from several histograms to one that is unknown. The rows say, for each plan and bin, that the plan's column sum
 * is the weighted mean of all plans' sums.
 *
 * @param histograms each sums to 1
 * @param weights they are positive and sum to 1
 */
public record BarycentreModel(Geometry costs, double[][] histograms, double[] weights, double total, double alpha)
        implements Model<double[]> {
    /**
     * Returns this problem without the constants of the histograms' bins, and with an extreme total in another unit.
     */
    public Model<double[]> normalised(Settings settings, Resources resources) {
        double[] mean = new double[costs.origins()];
        IntStream.range(0, weights.length).forEach(k -> Vectors.add(weights[k], histograms[k], mean));
        double[] free = Vectors.filled(bins(), Double.NaN);
        ReducedCosts reduced = NormalTransport.reduce(
                costs, new Margins(mean, free, free, Margins.Rho.NONE, Double.NaN), alpha, true, resources);
        int mass = settings.hasAbsoluteBounds() ? 0 : Units.exponent(total);
        if (reduced == null && mass == 0) {
            return this;
        }
        double offset = total
                * ((reduced == null ? 0 : alpha * Vectors.dot(mean, reduced.offsets())) + mass * StrictMath.log(2));
        Units units = new Units(new int[rows()], mass, mass);
        return new BarycentreModel(
                        reduced == null ? costs : reduced.costs(), histograms, weights, Math.scalb(total, -mass), alpha)
                .andThen(
                        lifted -> new Lifted<>(
                                Vectors.map(lifted.answer(), own -> Math.scalb(own, mass)),
                                units.undo(lifted.evidence())),
                        units::undo)
                .plus(offset);
    }

    public Input input() {
        ZoneNames names = new ZoneNames(costs.origins(), bins(), List.of(), List.of());
        return Input.of(costs, costs.bytes(), rows(), 0, () -> HostTables.fault("cost", costs, names));
    }

    private int bins() {
        return costs.destinations();
    }

    public int rows() {
        return weights.length * bins();
    }

    public String rowName(int row) {
        Checks.index("row", row, rows());
        return "bin " + row % bins() + " of plan " + row / bins();
    }

    /** Returns, for each bin, a histogram that cannot reach it, or −1. Such a bin stays empty. */
    private int[] blockers() {
        int[] blockers = Indices.of(bins(), any -> -1);
        double[] everywhere = Vectors.filled(bins(), 1);
        for (int k = 0; k < weights.length && !costs.complete(); k++) {
            boolean[] isolated = new Pairs(costs, histograms[k], everywhere).isolated();
            for (int j = 0; j < blockers.length; j++) {
                blockers[j] = isolated[costs.origins() + j] ? k : blockers[j];
            }
        }
        return blockers;
    }

    private double[] open() {
        return Vectors.over(blockers(), blocker -> blocker < 0 ? Double.NaN : 0);
    }

    @Override
    public Optional<Lifted<double[]>> obviousEnd(Monitor monitor) {
        double[] open = open();
        for (int k = 0; k < weights.length && !costs.complete(); k++) {
            int bin = new Pairs(costs, histograms[k], open).isolatedZone();
            if (bin >= 0) {
                String cause = "bin " + bin + " of histogram " + k
                        + " has mass, but no allowed bin that all the others can reach";
                RowProfile.Ranges entries = RowProfile.Ranges.blank(rows(), 1);
                Claim claim = claim(new double[rows()], (distance, name) -> cause);
                return Optional.of(new Lifted<>(
                        new double[bins()],
                        Evidence.of(Goal.of(targets(), entries, Total.atMost(total), false), claim)));
            }
        }
        return Optional.empty();
    }

    private TargetSet targets() {
        return TargetSet.of(Targets.equalTo(new double[rows()]));
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        Checks.that(
                monitor.settings().method == Method.AUTO,
                "method " + monitor.settings().method + " does not cover barycentres; use auto");
        SharedKernel shared = weights.length < SharedKernel.MIN_MEMBERS
                ? null
                : SharedKernel.of(costs, alpha, monitor.resources()).orElse(null);
        Geometry used = shared == null ? costs : shared.gibbs();
        CommonPlans oracle =
                Kernels.barycentre(used, histograms, weights, open(), shared == null ? alpha : 1, monitor.resources());
        Dual dual = Dual.of(Kernels.withTotal(oracle, total, false), targets(), Total.atMost(total), monitor);
        return Lowered.of(dual, attempt -> {
            Point point = attempt.point();
            double[] direction = attempt.direction();
            double[] masses = Vectors.map(oracle.mean(), share -> total * share);
            if (attempt.isBrokenOff()) {
                return new Lifted<>(masses, Evidence.unmeasured(dual.goal, new double[rows()]));
            }
            dual.measureSizes(point);
            Audit audit = audit(oracle, masses, point.ax, monitor).doubting(point.doubt());
            Claim claim =
                    direction == null ? null : claim(direction.clone(), Claim.clash(Claim.rowsOf(direction, rows())));
            return new Lifted<>(masses, new Evidence(dual.goal, point, point.lambda.clone(), 0, claim, audit));
        });
    }

    /**
     * Adds up each plan. It must leave its histogram, and {@code ax} gets by how much it misses the masses that the
     * user gets.
     */
    private Audit audit(CommonPlans oracle, double[] masses, double[] ax, Monitor monitor) {
        String fault = null;
        for (int k = 0; k < weights.length; k++) {
            PlanAudit plan = new PlanAudit(oracle.plan(k), null, () -> Double.NaN, monitor, weights.length, null);
            for (int j = 0; j < masses.length; j++) {
                ax[k * bins() + j] = weights[k] * (total * plan.sums[costs.origins() + j] - masses[j]);
            }
            double[] left = Arrays.copyOf(plan.sums, costs.origins());
            Vectors.add(-1, histograms[k], left);
            fault = fault != null
                    ? fault
                    : Vectors.norm(left) <= Allowances.total(monitor.settings().tolerance)
                            ? plan.fault((i, j, trips, negligible) -> trips >= 0)
                            : "plan " + k + " does not leave its histogram";
        }
        return Audit.withFault(fault);
    }

    /**
     * A bin that one plan cannot reach is put out of the others' way by an entry for that plan, where it does no harm.
     */
    private Claim claim(double[] y, Claim.Wording wording) {
        double far = 4 * Vectors.maxMagnitude(y) + 1;
        int[] blockers = blockers();
        for (int j = 0; j < blockers.length; j++) {
            if (blockers[j] >= 0) {
                y[blockers[j] * bins() + j] = far / weights[blockers[j]];
            }
        }
        return new Claim(y, targets(), this::support, this::rowName, wording);
    }

    private double support(double[] y) {
        double[] mean = new double[bins()];
        for (int row = 0; row < y.length; row++) {
            mean[row % bins()] += weights[row / bins()] * y[row];
        }
        double[] own = new double[bins()];
        double[] scratch = new double[bins()];
        double sum = 0;
        for (int k = 0; k < weights.length; k++) {
            int first = k * bins();
            Arrays.setAll(own, j -> y[first + j] - mean[j]);
            for (int i = 0; i < costs.origins(); i++) {
                sum += histograms[k][i] > 0 ? weights[k] * histograms[k][i] * costs.logits(i, own, 0, scratch) : 0;
            }
        }
        return total * (sum + (16.0 + 2.0 * costs.origins() * weights.length) * Math.ulp(Vectors.norm(y)));
    }
}
