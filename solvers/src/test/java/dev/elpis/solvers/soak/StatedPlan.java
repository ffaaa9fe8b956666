package dev.elpis.solvers.soak;

import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A transport problem as its user states it, and dense loops that check a plan's conditions of optimality or a proof.
 */
final class StatedPlan {
    private static final double INF = Double.POSITIVE_INFINITY;

    final int n;
    final int m;
    final double[][] cost;

    /** Its rows are one array of ones until {@link #seeded} is called. */
    final double[][] seed;

    final double[] margins;
    boolean hasCosts = true;
    boolean power;
    double alpha;
    double beta;
    double rho = Double.NaN;
    double mass = Double.NaN;
    double meanCost = Double.NaN;

    /** States the costs in another way than as a table. */
    Supplier<Transport.Builder> computed;

    private boolean seeded;

    StatedPlan(int n, int m) {
        this.n = n;
        this.m = m;
        cost = new double[n][m];
        seed = new double[n][];
        margins = new double[n + m];
        Arrays.fill(seed, DoubleStream.generate(() -> 1).limit(m).toArray());
    }

    /** Takes a problem from a file of {@link Pinned} inputs. */
    static StatedPlan of(Map<String, double[]> given) {
        StatedPlan p = new StatedPlan(given.get("origins").length, given.get("destinations").length);
        System.arraycopy(given.get("origins"), 0, p.margins, 0, p.n);
        System.arraycopy(given.get("destinations"), 0, p.margins, p.n, p.m);
        p.hasCosts = given.containsKey("cost");
        for (int i = 0; i < p.n; i++) {
            if (p.hasCosts) {
                System.arraycopy(given.get("cost"), i * p.m, p.cost[i], 0, p.m);
            }
            if (given.containsKey("seed")) {
                System.arraycopy(given.get("seed"), i * p.m, p.seeded()[i], 0, p.m);
            }
        }
        p.power = given.containsKey("power");
        p.beta = given.getOrDefault("beta", new double[1])[0];
        double[] none = {Double.NaN};
        p.alpha = given.getOrDefault("alpha", none)[0];
        p.rho = given.getOrDefault("rho", none)[0];
        p.mass = given.getOrDefault("mass", none)[0];
        p.meanCost = given.getOrDefault("mean_cost", none)[0];
        return p;
    }

    /** Returns the seed, to be filled in. */
    double[][] seeded() {
        for (int i = 0; i < n && !seeded; i++) {
            seed[i] = seed[i].clone();
        }
        seeded = true;
        return seed;
    }

    boolean hasSeed() {
        return seeded;
    }

    void squaredDistances(int columns) {
        forPairs(
                (i, j) -> cost[i][j] = Math.pow(i / columns - j / columns, 2) + Math.pow(i % columns - j % columns, 2));
        computed = () -> Transport.onGrid(n / columns, columns);
    }

    void squaredDistances(double[][] from, double[][] to) {
        forPairs((i, j) -> cost[i][j] = IntStream.range(0, from[i].length)
                .mapToDouble(d -> Math.pow(from[i][d] - to[j][d], 2))
                .sum());
        computed = () -> Transport.fromPoints(from, to, Transport.Metric.SQEUCLIDEAN);
    }

    void cityblockDistances(double[][] from, double[][] to) {
        forPairs((i, j) -> cost[i][j] = IntStream.range(0, from[i].length)
                .mapToDouble(d -> Math.abs(from[i][d] - to[j][d]))
                .sum());
        computed = () -> Transport.fromPoints(from, to, Transport.Metric.CITYBLOCK);
    }

    void forPairs(BiConsumer<Integer, Integer> visitor) {
        IntStream.range(0, n * m).forEach(cell -> visitor.accept(cell / m, cell % m));
    }

    TransportPlan solve(Options options) {
        return Elpis.solve(builder().build(), options);
    }

    Transport.Builder builder() {
        Transport.Builder builder = computed != null
                ? computed.get()
                : !hasCosts
                        ? Transport.fromSeed(seed)
                        : seeded ? Transport.builder(cost).seed(seed) : Transport.builder(cost);
        builder.freeBlanks().origins(Arrays.copyOf(margins, n)).destinations(Arrays.copyOfRange(margins, n, n + m));
        builder = power ? builder.powerDeterrence() : beta != 0 ? builder.gammaDeterrence(beta) : builder;
        builder = !Double.isNaN(rho) ? builder.unbalanced(rho) : !Double.isNaN(mass) ? builder.partial(mass) : builder;
        return !hasCosts ? builder : Double.isNaN(meanCost) ? builder.alpha(alpha) : builder.meanCost(meanCost);
    }

    boolean isSigned() {
        return seeded && Arrays.stream(seed).flatMapToDouble(Arrays::stream).anyMatch(cell -> cell < 0);
    }

    /** Returns what is wrong with a plan that is called optimal, or null. */
    String faultOfOptimal(TransportPlan plan) {
        double[] potentials = plan.potentials();
        double found = hasCosts ? plan.alpha() : 0;
        double[] sums = new double[n + m];
        double[] sizes = new double[n + m];
        double totalCost = 0;
        // Only a signed seed's x can take a last step of its own, which is as long as the rounding of all potentials.
        double norm = Math.sqrt(Arrays.stream(potentials).map(p -> p * p).sum());
        double lastStep = isSigned() ? Math.min(1e-5, 64 * Math.ulp(1.0) * norm) : 0;
        // The multiplier of a partial plan's mass is a term of every logit, though it may cancel in the potentials.
        double ofMass = Double.isNaN(mass) ? 0 : Math.min(1e-8, 4 * Math.ulp(plan.duals()[n + m]));
        for (int cell = 0; cell < n * m; cell++) {
            int i = cell / m;
            int j = cell % m;
            double x = plan.trips(i, j);
            double logit = Math.signum(seed[i][j]) * (potentials[i] + potentials[n + j])
                    + (power
                            ? -found * Math.log(cost[i][j])
                            : (beta == 0 ? 0 : beta * Math.log(cost[i][j])) - found * cost[i][j]);
            double expected = cost[i][j] == INF || seed[i][j] == 0
                    ? 0
                    : Math.signum(seed[i][j]) * Math.exp(logit + Math.log(Math.abs(seed[i][j])));
            double digits = 1e-9 + lastStep + ofMass + 1e-14 * (Math.abs(potentials[i]) + Math.abs(potentials[n + j]));
            if (!(Math.abs(x - expected) <= digits * Math.abs(expected) + 1e-18 * Math.abs(plan.total()))) {
                return "pair " + i + ", " + j + " has " + x + " and not " + expected;
            }
            for (int zone : new int[] {i, n + j}) {
                sums[zone] += x;
                sizes[zone] += Math.abs(x);
            }
            totalCost += x == 0 ? 0 : x * cost[i][j];
        }
        double total = Arrays.stream(sizes, 0, n).sum();
        if (Math.abs(totalCost / total - meanCost) > 1e-6 * Math.abs(meanCost)
                || Math.abs(total - mass) > 1e-8 * mass) {
            return "the total is " + total + ", and the mean cost " + totalCost / total;
        }
        double[] duals = Double.isNaN(mass) ? potentials : plan.duals();
        for (int zone = 0; zone < n + m; zone++) {
            double wanted = Double.isNaN(rho)
                    ? margins[zone]
                    : margins[zone] == 0 ? 0 : margins[zone] * Math.exp(-duals[zone] / (found * rho));
            double allowed = 3e-7 * sizes[zone] + 1e-13 * total;
            boolean met = Double.isNaN(wanted)
                    ? duals[zone] == 0
                    : Double.isNaN(mass)
                            ? Math.abs(sums[zone] - wanted) <= allowed || (!Double.isNaN(rho) && isCutOff(zone))
                            : sums[zone] <= wanted + allowed
                                    && (wanted == 0
                                            || (duals[zone] <= 0
                                                    && -duals[zone] * (wanted - sums[zone])
                                                            <= 1e-6 * total * (1 - duals[zone])));
            if (!met) {
                return "zone " + zone + " has " + sums[zone] + " for " + wanted + ", at the multiplier " + duals[zone];
            }
        }
        return null;
    }

    private boolean isAllowed(int i, int j) {
        return cost[i][j] < INF && seed[i][j] != 0;
    }

    private boolean isCutOff(int zone) {
        return IntStream.range(0, n * m)
                .noneMatch(cell -> (cell / m == zone || n + cell % m == zone)
                        && isAllowed(cell / m, cell % m)
                        && margins[cell / m] > 0
                        && margins[n + cell % m] > 0);
    }

    /**
     * Returns what is wrong with a proof, or null. No allowed pair may gain along it, beyond what a fixed total pays
     * for.
     */
    String faultOfProof(double[] y) {
        double known = Arrays.stream(margins, 0, n).sum();
        double total = !Double.isNaN(mass)
                ? mass
                : Double.isNaN(known) ? Arrays.stream(margins, n, n + m).sum() : known;
        double ofMass = Double.isNaN(mass) ? 0 : y[n + m];
        double ofCost = Double.isNaN(meanCost) ? 0 : y[y.length - 1];
        BigDecimal exactGain = product(ofMass, mass).add(product(ofCost, meanCost * total));
        for (int zone = 0; zone < n + m; zone++) {
            if ((Double.isNaN(margins[zone]) && y[zone] != 0) || (!Double.isNaN(mass) && y[zone] > 0)) {
                return "zone " + zone + " has the entry " + y[zone];
            }
            exactGain = exactGain.add(product(y[zone], margins[zone]));
        }
        double gain = exactGain.doubleValue();
        double steepest = IntStream.range(0, n * m)
                .filter(cell -> isAllowed(cell / m, cell % m))
                .mapToDouble(cell -> Math.signum(seed[cell / m][cell % m]) * (y[cell / m] + y[n + cell % m] + ofMass)
                        + ofCost * cost[cell / m][cell % m])
                .max()
                .orElse(0);
        boolean bounded = !Double.isNaN(total) && !isSigned();
        return (bounded ? gain > steepest * total : gain > 0 && steepest <= 1e-14)
                ? null
                : "it gains " + gain + ", and a pair " + steepest;
    }

    private static BigDecimal product(double factor, double value) {
        return factor == 0 ? BigDecimal.ZERO : new BigDecimal(factor).multiply(new BigDecimal(value));
    }

    /** Returns the problem in the form of a {@link Pinned} input. */
    @Override
    public String toString() {
        return Pinned.line("origins", Arrays.copyOf(margins, n))
                + Pinned.line("destinations", Arrays.copyOfRange(margins, n, n + m))
                + (hasCosts ? Pinned.line("cost", cost) : "")
                + (seeded ? Pinned.line("seed", seed) : "")
                + (power ? Pinned.line("power", 1) : "")
                + (beta == 0 ? "" : Pinned.line("beta", beta))
                + (Double.isNaN(rho) ? "" : Pinned.line("rho", rho))
                + (Double.isNaN(mass) ? "" : Pinned.line("mass", mass))
                + (!hasCosts
                        ? ""
                        : Double.isNaN(meanCost) ? Pinned.line("alpha", alpha) : Pinned.line("mean_cost", meanCost));
    }
}
