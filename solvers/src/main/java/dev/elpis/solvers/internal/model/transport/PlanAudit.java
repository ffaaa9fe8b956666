package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Plan;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Audit;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Measures a plan with the code that hands it out. It adds up every pair, unless the solve itself visited no single
 * pairs and that would cost too much. Then it relies on the error bound of the solve's own sums, and adds up a seeded
 * sample of zones.
 */
final class PlanAudit {
    /** All pairs are added up if that costs at most this share of the solve, or if they are this few. */
    private static final double SHARE_OF_SOLVE = 0.05;

    private static final long FEW_PAIRS = 1 << 14;

    /** More pairs than this would take minutes. */
    private static final long MAX_PAIRS = 1L << 35;

    /** The cost of a pair in a row, and of one alone, in the unit of a pass's cost. */
    private static final double PAIR_COST = 2;

    private static final double LONE_PAIR_COST = 40;
    private static final int MAX_SAMPLE = 32;
    private static final int MIN_SHARED_ZONES = 4096;

    /** The trips by origin, and then by destination. */
    final double[] sums;

    private final Trips trips;
    private final int origins;
    private final int destinations;
    private final double meanCost;
    private final double negligible;
    private final int[] sample;
    private final boolean complete;
    private final double error;
    private final double tolerance;
    private final Workers team;

    /** {@code costs} are those whose mean is wanted. {@code oracleMean} gives it for a plan that is only sampled. */
    PlanAudit(Trips trips, @Nullable Geometry costs, DoubleSupplier oracleMean, Monitor monitor) {
        this(trips, costs, oracleMean, monitor, 1, monitor.settings().output);
    }

    /** The same for one of several plans of a solve. */
    PlanAudit(
            Trips trips,
            @Nullable Geometry costs,
            DoubleSupplier oracleMean,
            Monitor monitor,
            int plans,
            @Nullable DenseArray out) {
        this.trips = trips;
        origins = trips.costs().origins();
        destinations = trips.costs().destinations();
        tolerance = monitor.settings().tolerance;
        long pairs = trips.costs().cells();
        double budget = SHARE_OF_SOLVE * monitor.work() / plans;
        double bound = trips instanceof Plan plan ? plan.at().provedError : 0;
        complete = bound == 0
                || out != null
                || (costs != null && costs != trips.costs())
                || pairs <= FEW_PAIRS
                || PAIR_COST * pairs <= budget
                || (bound > Allowances.SUMS_OF_PLAN * tolerance && pairs <= MAX_PAIRS);
        error = complete ? 0 : bound;
        if (!complete && trips instanceof Plan plan) {
            sums = Arrays.copyOf(plan.at().masses, origins + destinations);
            System.arraycopy(plan.at().trips, 0, sums, origins, destinations);
            meanCost = costs == null ? Double.NaN : oracleMean.getAsDouble();
        } else {
            monitor.countPass(PAIR_COST * pairs);
            double[] all = Kernels.sums(trips, costs, out, monitor.resources());
            sums = Arrays.copyOf(all, origins + destinations);
            meanCost = all[sums.length];
        }
        team = sums.length < MIN_SHARED_ZONES ? Workers.SINGLE : monitor.team();
        negligible = Allowances.UNCOMPARED * Vectors.norm(sums);
        sample = sample(
                (int) Math.max(1, Math.min(MAX_SAMPLE, budget / (complete ? 4 : 1) / (LONE_PAIR_COST * sums.length))));
    }

    /** Returns the relative error that a solve's own sums may have. */
    static double precision(Monitor monitor) {
        return monitor.settings().tolerance / 5;
    }

    double meanCost() {
        return meanCost;
    }

    /** Returns the largest zone of each side, and others at random. */
    private int[] sample(int perSide) {
        int[] zones = new int[2 * perSide];
        zones[0] = 0;
        zones[1] = origins;
        for (int zone = 0; zone < sums.length; zone++) {
            int side = zone < origins ? 0 : 1;
            zones[side] = Math.abs(sums[zone]) > Math.abs(sums[zones[side]]) ? zone : zones[side];
        }
        SplittableRandom random = new SplittableRandom(1);
        for (int k = 2; k < zones.length; k++) {
            zones[k] = k % 2 == 0 ? random.nextInt(origins) : origins + random.nextInt(destinations);
        }
        return zones;
    }

    /** Says whether a pair has the trips that it should, to within rounding and an amount that is negligible. */
    interface Formula {
        boolean holds(int origin, int destination, double trips, double negligible);
    }

    /**
     * Checks the sums of the sampled zones, as a row or pair by pair, and each of their pairs against a formula.
     * Returns a fault or null.
     */
    @Nullable
    String fault(Formula formula) {
        if (error > Allowances.SUMS_OF_PLAN * tolerance) {
            return "the plan has too many pairs to add up, and its sums are known only to a relative "
                    + Words.number(error, 1);
        }
        @Nullable String[] faults = new String[sample.length];
        team.run(sample.length, (k, worker) -> faults[k] = fault(formula, sample[k]));
        for (String fault : faults) {
            if (fault != null) {
                return fault;
            }
        }
        return null;
    }

    private @Nullable String fault(Formula formula, int zone) {
        boolean origin = zone < origins;
        double[] own = new double[origin ? destinations : origins];
        if (origin) {
            trips.row(zone, own);
        }
        double magnitude = 0;
        for (int k = 0; k < own.length; k++) {
            own[k] = origin ? own[k] : trips.trips(k, zone - origins);
            magnitude += Math.abs(own[k]);
            if (!formula.holds(origin ? zone : k, origin ? k : zone - origins, own[k], negligible)) {
                return Audit.INTERNAL + ": a pair's trips do not follow from the potentials";
            }
        }
        return Math.abs(Vectors.sum(own) - sums[zone])
                        <= (error + Allowances.roundingAtWorst(own.length)) * magnitude + negligible
                ? null
                : "the trips of a zone add up to " + Words.number(Vectors.sum(own), 17) + ", where the solve had "
                        + Words.number(sums[zone], 17);
    }

    /**
     * Returns the form of every optimal plan: seed·exp(u + v)·f(cost). It is stated anew here, and shares no code with
     * the solve's own weights.
     */
    static Formula formula(Deterrence stated, double alpha, double[] potentials) {
        Geometry costs = stated.costs();
        int origins = stated.pattern().origins();
        // Only the cells of a signed seed can take a last step of their own.
        double step = stated.isSigned() ? 2 * Allowances.lastStep(Double.POSITIVE_INFINITY) : 0;
        return (origin, destination, trips, negligible) -> {
            double seed = stated.seedCell(origin, destination);
            double cost = costs == null ? 0 : Deterrence.lookUp(costs, origin, destination);
            double power = stated.power() ? -alpha : stated.beta();
            if (seed == 0 || cost == Double.POSITIVE_INFINITY || (cost <= 0 && (stated.power() || power != 0))) {
                return trips == 0;
            }
            double ofPower = power == 0 ? 0 : power * Math.log(cost);
            double ofDecay = costs == null || stated.power() ? 0 : -alpha * cost;
            double u = potentials[origin];
            double v = potentials[origins + destination];
            double ofSeed = seed == 1 ? 0 : Math.log(Math.abs(seed));
            double expected = Math.copySign(Math.exp(Math.signum(seed) * (u + v) + ofPower + ofDecay + ofSeed), seed);
            double doubt = step + Allowances.cell(Math.abs(u) + Math.abs(v) + Math.abs(ofPower) + Math.abs(ofDecay));
            return (doubt > 0.1 && trips * seed >= 0)
                    || Math.abs(trips - expected) <= doubt * Math.abs(trips) + negligible;
        };
    }
}
