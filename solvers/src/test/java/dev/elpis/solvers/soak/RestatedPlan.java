package dev.elpis.solvers.soak;

import dev.elpis.solvers.TransportPlan;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;

/** The ways to restate a transport problem that cannot change its plan. */
enum RestatedPlan {
    /** Constants added to the costs of zones whose trips are fixed. */
    ZONE_CONSTANTS,
    /** One such zone has the same cost in all its pairs, and that cost becomes huge. */
    MASKED_ZONE,
    /** The seed scaled along the zones whose trips are fixed. */
    SEED_FACTORS,
    /** All trips times a number, and the seed too. */
    MASS,
    /** The costs and their mean times a number, or α over it. */
    COST_UNIT,
    /** One more origin and one more destination, without trips and with any costs. */
    EMPTY_ZONES,
    TRANSPOSE,
    /** Upper limits that the mass fills. */
    ALL_THE_MASS;

    /** A restated problem, and the trips of the original's pairs in its plan. */
    record Twin(StatedPlan problem, Back back) {}

    interface Back {
        double trips(TransportPlan plan, int origin, int destination);
    }

    /** It may first change the problem, so that a constant is exact. Returns null if the restatement does not apply. */
    Twin of(StatedPlan p, Random random) {
        boolean exponential = p.hasCosts && !p.power && p.beta == 0 && !p.isSigned();
        boolean exact = Double.isNaN(p.rho)
                && Double.isNaN(p.mass)
                && Arrays.stream(p.margins).noneMatch(Double::isNaN);
        int zone = random.nextInt(p.n + p.m);
        if (this == MASKED_ZONE && exponential && isFixed(p, zone) && Double.isNaN(p.meanCost)) {
            p.computed = null;
            mask(p, zone, 0);
        }
        StatedPlan twin = copy(p);
        int mass = this == MASS ? random.nextInt(-800, 800) : 0;
        boolean applies = switch (this) {
            case ZONE_CONSTANTS -> exponential && addConstants(twin, random);
            case MASKED_ZONE ->
                exponential
                        && isFixed(p, zone)
                        && Double.isNaN(p.meanCost)
                        && mask(twin, zone, Math.pow(10, random.nextInt(3, 39)) * (random.nextInt(4) == 0 ? -1 : 1));
            case SEED_FACTORS -> !p.isSigned() && scaleSeed(twin, random);
            case MASS -> Double.isNaN(p.rho) && scaleMass(twin, mass, exact && !p.isSigned());
            case COST_UNIT -> exponential && scaleCosts(twin, random.nextInt(-800, 800));
            case EMPTY_ZONES -> !p.isSigned() && fillEmptyZones(twin, random);
            case TRANSPOSE -> true;
            case ALL_THE_MASS -> exact && !p.isSigned() && Double.isNaN(p.meanCost) && limit(twin);
        };
        return !applies
                ? null
                : new Twin(
                        twin,
                        (plan, i, j) -> this == TRANSPOSE ? plan.trips(j, i) : Math.scalb(plan.trips(i, j), -mass));
    }

    private static boolean isFixed(StatedPlan p, int zone) {
        return Double.isNaN(p.rho) && Double.isNaN(p.mass) && !Double.isNaN(p.margins[zone]);
    }

    private StatedPlan copy(StatedPlan p) {
        int more = this == EMPTY_ZONES ? 1 : 0;
        boolean turned = this == TRANSPOSE;
        StatedPlan twin = turned ? new StatedPlan(p.m, p.n) : new StatedPlan(p.n + more, p.m + more);
        p.forPairs((i, j) -> {
            twin.cost[turned ? j : i][turned ? i : j] = p.cost[i][j];
            if (p.hasSeed()) {
                twin.seeded()[turned ? j : i][turned ? i : j] = p.seed[i][j];
            }
        });
        System.arraycopy(p.margins, 0, twin.margins, turned ? twin.n : 0, p.n);
        System.arraycopy(p.margins, p.n, twin.margins, turned ? 0 : twin.n, p.m);
        twin.hasCosts = p.hasCosts;
        twin.power = p.power;
        twin.alpha = p.alpha;
        twin.beta = p.beta;
        twin.rho = p.rho;
        twin.mass = p.mass;
        twin.meanCost = p.meanCost;
        return twin;
    }

    private static boolean mask(StatedPlan p, int zone, double cost) {
        p.forPairs((i, j) ->
                p.cost[i][j] = (i == zone || p.n + j == zone) && p.cost[i][j] < Case.INF ? cost : p.cost[i][j]);
        return true;
    }

    /**
     * A mean cost is rounded when it takes a constant on, so then the constants are small. Under limits there is one
     * for all.
     */
    private static boolean addConstants(StatedPlan p, Random random) {
        double[] units = IntStream.range(0, p.n + p.m)
                .mapToDouble(
                        zone -> isFixed(p, zone) ? random.nextInt(-3, 4) : !Double.isNaN(p.mass) && zone < p.n ? 1 : 0)
                .toArray();
        int exponent = Math.min(
                Double.isNaN(p.meanCost) ? RestatedCase.CONSTANT : 8,
                RestatedCase.largestExact(
                        random,
                        k -> IntStream.range(0, p.n * p.m)
                                .allMatch(cell -> RestatedCase.isExact(
                                        p.cost[cell / p.m][cell % p.m],
                                        units[cell / p.m] + units[p.n + cell % p.m],
                                        Math.scalb(1.0, k)))));
        p.forPairs((i, j) -> p.cost[i][j] += Math.scalb(units[i] + units[p.n + j], exponent));
        double origins = Arrays.stream(p.margins, 0, p.n).sum();
        double total =
                Double.isNaN(origins) ? Arrays.stream(p.margins, p.n, p.n + p.m).sum() : origins;
        p.meanCost += Math.scalb(
                Double.isNaN(p.mass)
                        ? IntStream.range(0, units.length)
                                .mapToDouble(zone -> units[zone] == 0 ? 0 : units[zone] * p.margins[zone] / total)
                                .sum()
                        : 1,
                exponent);
        return exponent >= 0;
    }

    private static boolean scaleSeed(StatedPlan p, Random random) {
        int[] exponents = IntStream.range(0, p.n + p.m)
                .map(zone -> isFixed(p, zone) ? random.nextInt(-415, 415) : 0)
                .toArray();
        p.forPairs((i, j) -> p.seeded()[i][j] = Math.scalb(p.seed[i][j], exponents[i] + exponents[p.n + j]));
        return true;
    }

    private static boolean scaleMass(StatedPlan p, int exponent, boolean anySeed) {
        RestatedCase.scale(p.margins, exponent);
        p.mass = Math.scalb(p.mass, exponent);
        if (!anySeed) {
            Arrays.stream(p.seeded()).forEach(row -> RestatedCase.scale(row, exponent));
        }
        return true;
    }

    private static boolean scaleCosts(StatedPlan p, int exponent) {
        Arrays.stream(p.cost).forEach(row -> RestatedCase.scale(row, exponent));
        p.alpha = Math.scalb(p.alpha, -exponent);
        p.rho = Math.scalb(p.rho, exponent);
        p.meanCost = Math.scalb(p.meanCost, exponent);
        return true;
    }

    private static boolean fillEmptyZones(StatedPlan p, Random random) {
        double cost = new double[] {1, 1e9, 3.4e38, Case.INF}[random.nextInt(4)];
        p.forPairs((i, j) -> p.cost[i][j] = p.hasCosts && (i == p.n - 1 || j == p.m - 1) ? cost : p.cost[i][j]);
        return true;
    }

    private static boolean limit(StatedPlan p) {
        p.mass = Arrays.stream(p.margins, 0, p.n).sum();
        return true;
    }
}
