package dev.elpis.solvers.soak;

import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A random transport problem beyond the classical one, and dense loops that check its conditions of optimality or its proof. */
final class PlanCase {
    static final List<String> MODELS =
            List.of("seed", "signed", "deterrence", "free", "unbalanced", "partial", "points", "grid");
    private static final double INF = Double.POSITIVE_INFINITY;

    private final Random random;
    private final Set<Twist> twists;
    private final String model;
    private final int n;
    private final int m;
    private final double[][] cost;
    private final double[][] seed;

    /** A plan that meets the margins. */
    private final double[][] witness;

    private final double[] margins;
    private final Transport.Builder builder;
    private boolean power;
    private double beta;
    private double rho = Double.NaN;
    private double mass = Double.NaN;
    private double meanCost = Double.NaN;
    boolean feasible = true;

    PlanCase(String model, Set<Twist> twists, Random random) {
        this.model = model;
        this.twists = twists;
        this.random = random;
        int side = random.nextInt(1, 5);
        n = model.equals("grid") ? side * random.nextInt(2, 5) : random.nextInt(2, 7);
        m = model.equals("grid") ? n : random.nextInt(2, 7);
        cost = new double[n][m];
        seed = new double[n][m];
        witness = new double[n][m];
        margins = new double[n + m];
        builder = model.equals("grid") ? grid(side) : model.equals("points") ? points() : table();
        drawMargins();
        double alpha = Math.pow(10, random.nextDouble(-1, twists.contains(Twist.WILD) ? 4 : 1.7))
                / (model.equals("grid") ? 4 : 1);
        if (model.equals("deterrence")) {
            power = random.nextBoolean();
            beta = power ? 0 : random.nextDouble(-2, 2);
            if (power) {
                builder.powerDeterrence();
            } else {
                builder.gammaDeterrence(beta);
            }
        }
        relax(alpha);
        builder.freeBlanks().origins(Arrays.copyOf(margins, n)).destinations(Arrays.copyOfRange(margins, n, n + m));
        if (hasCosts()) {
            setCost(alpha);
        }
    }

    private boolean hasCosts() {
        return !(model.equals("seed") || model.equals("signed")) || n % 2 == 0;
    }

    private Transport.Builder grid(int columns) {
        forPairs((i, j) -> {
            cost[i][j] = Math.pow(i / columns - j / columns, 2) + Math.pow(i % columns - j % columns, 2);
            seed[i][j] = 1;
        });
        return Transport.onGrid(n / columns, columns);
    }

    private Transport.Builder points() {
        int dimensions = random.nextInt(1, 5);
        double[][] from = Stream.generate(() -> random.doubles(dimensions).toArray())
                .limit(n)
                .toArray(double[][]::new);
        double[][] to = Stream.generate(() -> random.doubles(dimensions).toArray())
                .limit(m)
                .toArray(double[][]::new);
        forPairs((i, j) -> {
            cost[i][j] = IntStream.range(0, dimensions)
                    .mapToDouble(d -> Math.abs(from[i][d] - to[j][d]))
                    .sum();
            seed[i][j] = 1;
        });
        return Transport.fromPoints(from, to, Transport.Metric.CITYBLOCK);
    }

    private Transport.Builder table() {
        boolean seeded = model.equals("seed") || model.equals("signed") || random.nextInt(4) == 0;
        forPairs((i, j) -> {
            boolean forbidden =
                    i + j > 0 && (twists.contains(Twist.DEPENDENT) ? (i + j) % 2 == 1 : random.nextInt(8) == 0);
            cost[i][j] = !hasCosts()
                    ? 0
                    : forbidden && !seeded
                            ? INF
                            : i + j > 0
                                            && twists.contains(Twist.OUTLIER)
                                            && !model.equals("deterrence")
                                            && random.nextInt(5) == 0
                                    ? 1e4
                                    : random.nextInt(1, 1024) / 1024.0;
            seed[i][j] = !seeded
                    ? 1
                    : forbidden
                            ? 0
                            : Math.exp(random.nextGaussian() * (twists.contains(Twist.WILD) ? 20 : 2))
                                    * (model.equals("signed") && (i + j == 0 || random.nextInt(4) == 0) ? -1 : 1);
        });
        return !hasCosts()
                ? Transport.fromSeed(seed)
                : seeded ? Transport.builder(cost).seed(seed) : Transport.builder(cost);
    }

    private void drawMargins() {
        double scale = Math.pow(10, random.nextDouble(-2, 6));
        int rare = twists.contains(Twist.RARE) ? random.nextInt(n + m) : -1;
        double small = Math.pow(10, random.nextDouble(-12, -4));
        int empty = twists.contains(Twist.BOUNDARY) ? random.nextInt(1, n + m) : -1;
        forPairs((i, j) -> {
            boolean unused = i + j > 0 && (cost[i][j] > 1000 || i == empty || n + j == empty);
            witness[i][j] = unused
                    ? 0
                    : Math.signum(seed[i][j])
                            * scale
                            * Math.exp(random.nextGaussian())
                            * (i == rare || n + j == rare ? small : 1);
            margins[i] += witness[i][j];
            margins[n + j] += witness[i][j];
        });
    }

    private void relax(double alpha) {
        String kind = model.equals("points") || model.equals("grid")
                ? List.of("", "free", "unbalanced", "partial").get(random.nextInt(4))
                : model;
        double total = Arrays.stream(margins, 0, n).sum();
        if (kind.equals("free")) {
            int sides = random.nextInt(4);
            for (int k = 1; k < n + m; k++) {
                margins[k] = (sides == 0 ? k >= n : sides == 1 ? k < n && random.nextBoolean() : random.nextInt(3) == 0)
                        ? Double.NaN
                        : margins[k];
            }
        } else if (kind.equals("unbalanced")) {
            rho = Math.pow(
                            10,
                            random.nextDouble(
                                    -2,
                                    twists.contains(Twist.DEPENDENT)
                                                    || !model.equals("unbalanced")
                                                    || Arrays.stream(seed)
                                                            .flatMapToDouble(Arrays::stream)
                                                            .anyMatch(cell -> cell != 1)
                                            ? 3
                                            : 5))
                    / alpha;
            Arrays.setAll(margins, k -> margins[k] * random.nextDouble(0.5, 2));
            builder.unbalanced(rho);
        } else if (kind.equals("partial")) {
            mass = total * (random.nextInt(5) == 0 ? 1 : random.nextDouble(0.05, 1));
            Arrays.setAll(margins, k -> margins[k] * (random.nextBoolean() ? 1 : random.nextDouble(1, 2)));
        }
        if (twists.contains(Twist.INFEASIBLE) && Double.isNaN(rho)) {
            // These margins may well be met, so either ending is checked on its own evidence.
            feasible = false;
            mass *= random.nextDouble(1, 2);
            double moved = Double.isNaN(margins[n] + margins[n + 1]) ? 0 : margins[n] * random.nextDouble();
            margins[n] -= moved;
            margins[n + 1] += moved;
        }
        if (!Double.isNaN(mass)) {
            builder.partial(mass);
        }
    }

    /** A mean cost is taken from a solve at some α, so that it can be met, unless the case is to be infeasible. */
    private void setCost(double alpha) {
        builder.alpha(power ? Math.min(alpha, 30) : alpha);
        if (random.nextInt(3) == 0 && Double.isNaN(rho) && !model.equals("signed") && !twists.contains(Twist.OUTLIER)) {
            double mean = Elpis.solve(
                            builder.alpha(Math.min(alpha, 3)).build(),
                            Options.builder().tolerance(1e-13).threads(1).build())
                    .meanCost();
            boolean totalIsFree = Arrays.stream(margins, 0, n).anyMatch(Double::isNaN)
                    && Arrays.stream(margins, n, n + m).anyMatch(Double::isNaN);
            if (mean > 0 && !totalIsFree) {
                meanCost = feasible ? mean : -0.01;
                builder.meanCost(meanCost);
            }
        }
    }

    TransportPlan solve() {
        return Elpis.solve(builder.build(), Options.builder().threads(1).build());
    }

    private void forPairs(BiConsumer<Integer, Integer> visitor) {
        IntStream.range(0, n * m).forEach(cell -> visitor.accept(cell / m, cell % m));
    }

    /** Returns what is wrong with a plan that is called optimal, or null. */
    String faultOfOptimal(TransportPlan plan) {
        double[] potentials = plan.potentials();
        double alpha = hasCosts() ? plan.alpha() : 0;
        double[] sums = new double[n + m];
        double[] sizes = new double[n + m];
        double totalCost = 0;
        // Only a signed seed's x can take a last step of its own, which is as long as the rounding of all potentials.
        double norm = Math.sqrt(Arrays.stream(potentials).map(p -> p * p).sum());
        double lastStep = model.equals("signed") ? Math.min(1e-5, 64 * Math.ulp(1.0) * norm) : 0;
        for (int cell = 0; cell < n * m; cell++) {
            int i = cell / m;
            int j = cell % m;
            double x = plan.trips(i, j);
            double logit = Math.signum(seed[i][j]) * (potentials[i] + potentials[n + j])
                    + (power
                            ? -alpha * Math.log(cost[i][j])
                            : (beta == 0 ? 0 : beta * Math.log(cost[i][j])) - alpha * cost[i][j]);
            double expected = cost[i][j] == INF || seed[i][j] == 0
                    ? 0
                    : Math.signum(seed[i][j]) * Math.exp(logit + Math.log(Math.abs(seed[i][j])));
            double digits = 1e-9 + lastStep + 1e-14 * (Math.abs(potentials[i]) + Math.abs(potentials[n + j]));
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
                    : margins[zone] == 0 ? 0 : margins[zone] * Math.exp(-duals[zone] / (alpha * rho));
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

    /** Returns what is wrong with a proof, or null. No allowed pair may gain along it, beyond what a fixed total pays for. */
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
        boolean bounded = !Double.isNaN(total) && !model.equals("signed");
        return (bounded ? gain > steepest * total : gain > 0 && steepest <= 1e-14)
                ? null
                : "it gains " + gain + ", and a pair " + steepest;
    }

    private static BigDecimal product(double factor, double value) {
        return factor == 0 ? BigDecimal.ZERO : new BigDecimal(factor).multiply(new BigDecimal(value));
    }
}
