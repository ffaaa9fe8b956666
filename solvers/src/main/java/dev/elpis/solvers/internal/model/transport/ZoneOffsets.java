package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Groups;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Units;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/**
 * Finds the constants of origins and destinations in stored costs, and takes them out. Each constant is kept as a sum
 * of two doubles, and each reduced cost is formed from the stated one without cancellation. So nothing is lost under a
 * constant of 1e38.
 */
final class ZoneOffsets {
    /** One round finds the constants to 53 bits. */
    private static final int MAX_ROUNDS = 3;

    private static final int SAMPLED_ORIGINS = 64;

    /** Up to this size of α·c, plain differences are good enough for the search, and several times as quick. */
    private static final double PLAIN_LOGIT = 1e6;

    private final Geometry costs;

    /** Whether the search needs reduced costs that are rounded only once. */
    private final boolean exact;

    private final Margins margins;
    private final BooleanSupplier overdue;
    private final int origins;

    /** α, or +∞ if it is still to be found. */
    private final double alpha;

    /** −1 if high costs are favoured. */
    private final double sign;

    private final double[] scratch;
    private final double[] terms = new double[4];
    private double[] high;
    private double[] low;
    private double error;

    /** Any constants are valid, so the passes that look for them end once the solve is {@code overdue}. */
    ZoneOffsets(Geometry costs, Margins margins, double alpha, BooleanSupplier overdue) {
        this.overdue = overdue;
        this.costs = costs;
        this.margins = margins;
        this.alpha = Double.isNaN(alpha) ? Double.POSITIVE_INFINITY : Math.abs(alpha);
        sign = alpha < 0 ? -1 : 1;
        exact = !(this.alpha * CostScale.magnitude(costs) <= PLAIN_LOGIT)
                || CostScale.magnitude(costs) > Double.MAX_VALUE / 16;
        origins = costs.origins();
        scratch = new double[costs.destinations()];
        high = new double[origins + costs.destinations()];
        low = high.clone();
    }

    private boolean isLive(int zone) {
        return margins.trips(zone) != 0;
    }

    /** Returns c − u − v for a finite cost, rounded once. */
    private double reduced(double cost, int origin, int zone) {
        double first = cost - high[origin];
        double second = first - high[zone];

        terms[0] = Rounding.ofSum(cost, -high[origin]);
        terms[1] = Rounding.ofSum(first, -high[zone]);
        terms[2] = -low[origin];
        terms[3] = -low[zone];
        double rest = 0;
        double lost = 0;
        for (double term : terms) {
            double carried = Rounding.ofSum(second, term);
            second += term;
            lost += Math.abs(Rounding.ofSum(rest, carried));
            rest += carried;
        }
        double result = second + rest;
        error = lost > Math.max(error, Math.ulp(result)) ? lost : error;
        return Double.isFinite(result) ? result : Math.copySign(Double.MAX_VALUE, sign);
    }

    /** Adds to the constant of a zone. */
    void add(int zone, double amount) {
        double rest = low[zone] + Rounding.ofSum(high[zone], amount);
        double leading = high[zone] + amount;
        if (Double.isFinite(leading + rest)) {
            high[zone] = leading + rest;
            low[zone] = Rounding.ofSum(leading, rest);
        }
    }

    private interface RowVisitor {
        void visit(int origin, double[] reduced);
    }

    /**
     * Visits every so many of the origins that have trips, with the reduced costs of their entries. Pairs that cannot
     * have trips get +∞.
     */
    private void forEachRow(int step, RowVisitor visitor) {
        double[] ofDestinations =
                Vectors.of(scratch.length, j -> isLive(origins + j) ? high[origins + j] : Double.NEGATIVE_INFINITY);
        double[] out = new double[scratch.length];
        for (int i = 0, live = 0; i < origins && !(i % 64 == 63 && overdue.getAsBoolean()); i++) {
            if (!isLive(i) || live++ % step != 0) {
                continue;
            }
            double[] row = costs.row(i, scratch);
            double[] taken = costs.pick(i, ofDestinations, out);
            int n = costs.length(i);
            double own = high[i];
            for (int k = 0; k < n && !exact; k++) {
                out[k] = row[k] - own - taken[k];
            }
            for (int k = 0; k < n && exact; k++) {
                boolean open = row[k] < Double.POSITIVE_INFINITY && taken[k] > Double.NEGATIVE_INFINITY;
                out[k] = open ? reduced(row[k], i, origins + costs.destination(i, k)) : Double.POSITIVE_INFINITY;
            }
            visitor.visit(i, out);
        }
    }

    private interface PairVisitor {
        void visit(int origin, int zone, double reduced);
    }

    private void forEachPair(int step, PairVisitor visitor) {
        forEachRow(step, (origin, row) -> {
            for (int k = 0; k < costs.length(origin); k++) {
                if (row[k] < Double.POSITIVE_INFINITY) {
                    visitor.visit(origin, origins + costs.destination(origin, k), row[k]);
                }
            }
        });
    }

    /**
     * Takes each origin's least cost out, and then each destination's. Upper limits allow only one constant for all.
     * Returns the largest change.
     */
    private double takeLeast() {
        double largest = 0;
        for (int side = 0; side < 2; side++) {
            boolean ofOrigins = side == 0;
            double[] least = Vectors.filled(high.length, Double.POSITIVE_INFINITY);
            forEachRow(1, (origin, row) -> {
                int n = costs.length(origin);
                for (int k = 0; k < n; k++) {
                    int own = ofOrigins ? origin : origins + costs.destination(origin, k);
                    if (sign * row[k] < least[own] && row[k] < Double.POSITIVE_INFINITY) {
                        least[own] = sign * row[k];
                    }
                }
            });
            boolean common = ofOrigins && margins.isPartial();
            if (common) {
                Arrays.fill(least, 0, origins, Arrays.stream(least).min().orElseThrow());
            }
            for (int zone = 0; zone < least.length; zone++) {
                if (least[zone] < Double.POSITIVE_INFINITY && (common || margins.fixes(zone))) {
                    add(zone, sign * least[zone]);
                    largest = Math.max(largest, Math.abs(least[zone]));
                }
            }
        }
        return largest;
    }

    /** What is left of a constant after a round is its rounding, which may still be large. */
    private void takeLeastInRounds() {
        double left = Double.POSITIVE_INFINITY;
        for (int round = 0; round < MAX_ROUNDS && left >= 1; round++) {
            left = alpha * takeLeast() * Rounding.ULP;
        }
    }

    /**
     * With forbidden pairs or free zones, a zone's least cost may hold another zone's constant. So this makes the costs
     * 0 along a spanning forest, which grows from the zones that can have no constant.
     */
    private void takeAlongForest() {
        boolean[] reached = new boolean[high.length];

        for (int zone = 0; zone < reached.length; zone++) {
            reached[zone] = !margins.fixes(zone) || !isLive(zone);
        }
        Groups tree = new Groups(high.length);
        int[] edges = new int[2 * high.length];
        int[] count = {0};
        int[] roots = Indices.where(reached.length, zone -> reached[zone] && isLive(zone));
        Arrays.stream(roots).forEach(zone -> tree.join(roots[0], zone));
        int[] first = Indices.of(high.length, zone -> -1);
        int[] next = new int[edges.length];
        forEachPair(1, (origin, zone, cost) -> {
            if (tree.join(origin, zone)) {
                for (int end = 0; end < 2; end++) {
                    edges[count[0]] = end == 0 ? zone : origin;
                    next[count[0]] = first[end == 0 ? origin : zone];
                    first[end == 0 ? origin : zone] = count[0]++;
                }
            }
        });
        ArrayDeque<Integer> open = new ArrayDeque<>();
        IntStream.range(0, reached.length).filter(zone -> reached[zone]).forEach(open::add);
        for (int start = 0; start <= reached.length; start++) {
            while (!open.isEmpty()) {
                int from = open.remove();
                for (int edge = first[from]; edge >= 0; edge = next[edge]) {
                    int to = edges[edge];
                    if (!reached[to]) {
                        int origin = Math.min(from, to);
                        int zone = Math.max(from, to);
                        double cost = Deterrence.lookUp(costs, origin, zone - origins);
                        add(to, reduced(cost, origin, zone));
                        add(to, reduced(cost, origin, zone));
                        reached[to] = true;
                        open.add(to);
                    }
                }
            }
            if (start < reached.length && !reached[start]) {
                reached[start] = true;
                open.add(start);
            }
        }
    }

    /** Returns about the geometric mean of the reduced costs that are not 0, or 0 if there are none. */
    private double typical() {
        double[] sums = new double[2];
        forEachPair(1 + Indices.where(origins, this::isLive).length / SAMPLED_ORIGINS, (origin, zone, cost) -> {
            sums[0] += cost == 0 ? 0 : Math.getExponent(cost);
            sums[1] += cost == 0 ? 0 : 1;
        });
        return sums[1] == 0 ? 0 : StrictMath.pow(2, sums[0] / sums[1] + 0.5);
    }

    private double size(double[] offsets) {
        return IntStream.range(0, offsets.length)
                .filter(margins::fixes)
                .mapToDouble(zone -> Math.abs(offsets[zone] * margins.trips(zone)))
                .sum();
    }

    /** Finds the constants, and returns whether they dominate the costs. If not, they are left at 0. */
    boolean find() {
        takeLeastInRounds();
        double typical = typical();
        if (!margins.isPartial() && (!costs.complete() || !margins.isExact())) {
            double[][] byLeast = {high, low};
            high = new double[high.length];
            low = new double[high.length];
            takeAlongForest();
            takeLeastInRounds();
            double other = typical();
            // Constants that cancel each other would multiply the margins' misses in a mean cost.
            if (!(CostScale.DOMINANT * other < typical)
                    || (Double.isInfinite(alpha) && size(high) > CostScale.DOMINANT * size(byLeast[0]))) {
                high = byLeast[0];
                low = byLeast[1];
            } else {
                typical = other;
            }
        }
        double largest = Vectors.maxMagnitude(high);
        if (!(alpha * largest > CostScale.HARMLESS
                && largest > CostScale.DOMINANT * Math.min(typical, costs.typicalRange()))) {
            Arrays.fill(high, 0);
            Arrays.fill(low, 0);
            return false;
        }
        if (margins.isExact() && Double.isFinite(alpha)) {
            regauge();
        }
        return true;
    }

    /**
     * A constant can pass from all destinations to all origins. This keeps those of the usual zones small, and keeps
     * symmetric costs symmetric.
     */
    private void regauge() {
        if (Arrays.equals(margins.supply(), margins.demand()) && costs.isSymmetric(0)) {
            for (int i = 0; i < origins; i++) {
                add(i, high[origins + i]);
                add(i, low[origins + i]);
                high[i] /= 2;
                low[i] /= 2;
                high[origins + i] = high[i];
                low[origins + i] = low[i];
            }
            return;
        }
        double[] sorted = IntStream.range(origins, high.length)
                .filter(this::isLive)
                .mapToDouble(zone -> high[zone])
                .sorted()
                .toArray();
        double median = sorted[(sorted.length - 1) / 2];
        IntStream.range(0, high.length)
                .filter(this::isLive)
                .forEach(zone -> add(zone, zone < origins ? median : -median));
    }

    double[] constants() {
        return high;
    }

    /** Returns whether zones without trips have costs far beyond those of the others. */
    boolean emptyZonesStandOut() {
        if (Vectors.minMagnitude(margins.supply()) > 0 && Vectors.minMagnitude(margins.demand()) > 0) {
            return false;
        }
        double[] largest = {0};
        forEachPair(1, (origin, zone, cost) -> largest[0] = Math.max(largest[0], Math.abs(cost)));
        return CostScale.DOMINANT * largest[0] < CostScale.magnitude(costs);
    }

    /** Returns the exponent of a unit for the reduced costs, which is 0 unless they are extreme. */
    int unit() {
        double typical = typical();
        return typical == 0 ? 0 : Units.exponent(typical);
    }

    /**
     * Stores the reduced costs. Those of zones without trips become 0, and none is so high that α times it overflows.
     */
    ReducedCosts store(int unit) {
        double most =
                Double.isInfinite(alpha) ? Double.MAX_VALUE : Math.min(Double.MAX_VALUE, CostSources.MAX_LOGIT / alpha);
        double[][] rows = new double[origins][];
        error = 0;
        for (int i = 0; i < origins; i++) {
            rows[i] = new double[costs.length(i)];
            double[] row = costs.row(i, scratch);
            for (int k = 0; k < rows[i].length && isLive(i); k++) {
                int zone = origins + costs.destination(i, k);
                if (isLive(zone)) {
                    rows[i][k] = row[k] == Double.POSITIVE_INFINITY
                            ? row[k]
                            : Math.max(-most, Math.min(most, Math.scalb(reduced(row[k], i, zone), -unit)));
                }
            }
        }
        return new ReducedCosts(costs.with(rows), high.clone(), low.clone(), unit, error);
    }
}
