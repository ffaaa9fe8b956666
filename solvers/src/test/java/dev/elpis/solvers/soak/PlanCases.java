package dev.elpis.solvers.soak;

import dev.elpis.solvers.Options;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;

/** Random transport problems beyond the classical one. */
final class PlanCases {
    static final List<String> MODELS =
            List.of("seed", "signed", "deterrence", "free", "unbalanced", "partial", "points", "grid");

    final StatedPlan p;
    boolean feasible = true;

    private final Random random;
    private final Set<Twist> twists;
    private final String model;
    private final int n;
    private final int m;
    private final double[] margins;

    PlanCases(String model, Set<Twist> twists, Random random) {
        this.model = model;
        this.twists = twists;
        this.random = random;
        int side = random.nextInt(1, 5);
        n = model.equals("grid") ? side * random.nextInt(2, 5) : random.nextInt(2, 7);
        m = model.equals("grid") ? n : random.nextInt(2, 7);
        p = new StatedPlan(n, m);
        margins = p.margins;
        p.hasCosts = !(model.equals("seed") || model.equals("signed")) || n % 2 == 0;
        switch (model) {
            case "grid" -> p.squaredDistances(side);
            case "points" -> {
                int dimensions = random.nextInt(1, 5);
                p.cityblockDistances(points(n, dimensions, random), points(m, dimensions, random));
            }
            default -> drawTable();
        }
        drawMargins();
        p.alpha = Math.pow(10, random.nextDouble(-1, twists.contains(Twist.WILD) ? 4 : 1.7))
                / (model.equals("grid") ? 4 : 1);
        if (model.equals("deterrence")) {
            p.power = random.nextBoolean();
            p.beta = p.power ? 0 : random.nextDouble(-2, 2);
        }
        relax();
        if (twists.contains(Twist.ROUNDED)) {
            round(random.nextInt(2, 13));
        } else if (p.hasCosts) {
            drawMeanCost();
        }
    }

    static double[][] points(int count, int dimensions, Random random) {
        return Stream.generate(() -> random.doubles(dimensions).toArray())
                .limit(count)
                .toArray(double[][]::new);
    }

    private void drawTable() {
        boolean seeded = model.equals("seed") || model.equals("signed") || random.nextInt(4) == 0;
        p.forPairs((i, j) -> {
            boolean forbidden =
                    i + j > 0 && (twists.contains(Twist.DEPENDENT) ? (i + j) % 2 == 1 : random.nextInt(8) == 0);
            p.cost[i][j] = !p.hasCosts
                    ? 0
                    : forbidden && !seeded
                            ? Case.INF
                            : i + j > 0
                                            && twists.contains(Twist.OUTLIER)
                                            && !model.equals("deterrence")
                                            && random.nextInt(5) == 0
                                    ? 1e4
                                    : random.nextInt(1, 1024) / 1024.0;
            if (seeded) {
                p.seeded()[i][j] = forbidden
                        ? 0
                        : Math.exp(random.nextGaussian() * (twists.contains(Twist.WILD) ? 20 : 2))
                                * (model.equals("signed") && (i + j == 0 || random.nextInt(4) == 0) ? -1 : 1);
            }
        });
    }

    /** The margins are those of a plan that keeps to the allowed pairs. */
    private void drawMargins() {
        double scale = Math.pow(10, random.nextDouble(-2, 6));
        int rare = twists.contains(Twist.RARE) ? random.nextInt(n + m) : -1;
        double small = Math.pow(10, random.nextDouble(-12, -4));
        int empty = twists.contains(Twist.BOUNDARY) ? random.nextInt(1, n + m) : -1;
        p.forPairs((i, j) -> {
            boolean unused = i + j > 0 && (p.cost[i][j] > 1000 || i == empty || n + j == empty);
            double trips = unused
                    ? 0
                    : Math.signum(p.seed[i][j])
                            * scale
                            * Math.exp(random.nextGaussian())
                            * (i == rare || n + j == rare ? small : 1);
            margins[i] += trips;
            margins[n + j] += trips;
        });
    }

    private void relax() {
        String kind = p.computed != null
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
            p.rho = Math.pow(
                            10,
                            random.nextDouble(
                                    -2, twists.contains(Twist.DEPENDENT) || p.computed != null || p.hasSeed() ? 3 : 5))
                    / p.alpha;
            Arrays.setAll(margins, k -> margins[k] * random.nextDouble(0.5, 2));
        } else if (kind.equals("partial")) {
            p.mass = total * (random.nextInt(5) == 0 ? 1 : random.nextDouble(0.05, 1));
            Arrays.setAll(margins, k -> margins[k] * (random.nextBoolean() ? 1 : random.nextDouble(1, 2)));
        }
        if (twists.contains(Twist.INFEASIBLE) && Double.isNaN(p.rho)) {
            // These margins may well be met, so either ending is checked on its own evidence.
            feasible = false;
            p.mass *= random.nextDouble(1, 2);
            double moved = Double.isNaN(margins[n] + margins[n + 1]) ? 0 : margins[n] * random.nextDouble();
            margins[n] -= moved;
            margins[n + 1] += moved;
        }
    }

    /** Totals that differ are refused, so the first destination makes them agree. Groups of zones still clash. */
    private void round(int digits) {
        Twist.round(margins, digits);
        feasible = digits >= 11;
        double excess = Arrays.stream(margins, 0, n).sum()
                - Arrays.stream(margins, n, n + m).sum();
        if (Double.isNaN(p.mass) && Double.isNaN(p.rho) && !Double.isNaN(excess)) {
            margins[excess > 0 ? n : 0] += Math.abs(excess);
        }
    }

    /** A mean cost is taken from a solve at some α, so that it can be met, unless the case is to be infeasible. */
    private void drawMeanCost() {
        p.alpha = p.power ? Math.min(p.alpha, 30) : p.alpha;
        if (random.nextInt(3) == 0
                && Double.isNaN(p.rho)
                && !model.equals("signed")
                && !twists.contains(Twist.OUTLIER)) {
            p.alpha = Math.min(p.alpha, 3);
            double mean = p.solve(Options.builder().tolerance(1e-13).threads(1).build())
                    .meanCost();
            boolean totalIsFree = Arrays.stream(margins, 0, n).anyMatch(Double::isNaN)
                    && Arrays.stream(margins, n, n + m).anyMatch(Double::isNaN);
            p.meanCost = mean > 0 && !totalIsFree ? (feasible ? mean : -0.01) : Double.NaN;
        }
    }
}
