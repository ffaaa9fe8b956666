package dev.elpis.solvers.soak;

import dev.elpis.solvers.Barycentre;
import dev.elpis.solvers.BarycentreHistogram;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** A random barycentre, and dense loops that check its conditions of optimality. */
final class BarycentreCase {
    private final double[][] cost;
    private final double[][] histograms;
    private final double[] weights;
    private final double alpha;

    /** The columns of the grid, or 0 if the costs are given as a table. */
    private final int gridColumns;

    /** Takes a problem from a file of {@link Pinned} inputs. */
    BarycentreCase(Map<String, double[]> given) {
        weights = given.get("weights");
        int bins = given.get("histograms").length / weights.length;
        histograms = rows(given.get("histograms"), bins);
        cost = rows(given.get("cost"), bins);
        alpha = given.get("alpha")[0];
        gridColumns = (int) given.get("grid_columns")[0];
    }

    private static double[][] rows(double[] cells, int width) {
        return IntStream.range(0, cells.length / width)
                .mapToObj(i -> Arrays.copyOfRange(cells, i * width, (i + 1) * width))
                .toArray(double[][]::new);
    }

    @Override
    public String toString() {
        return Pinned.line("histograms", histograms)
                + Pinned.line("weights", weights)
                + Pinned.line("cost", cost)
                + Pinned.line("alpha", alpha)
                + Pinned.line("grid_columns", gridColumns);
    }

    BarycentreCase(Set<Twist> twists, Random random) {
        int columns = random.nextInt(1, 4);
        int bins = columns * random.nextInt(2, 4);
        boolean grid = random.nextBoolean();
        cost = new double[bins][bins];
        for (int i = 0; i < bins; i++) {
            for (int j = 0; j < bins; j++) {
                boolean forbidden = i != j && j > 0 && twists.contains(Twist.DEPENDENT) && random.nextInt(3) == 0;
                cost[i][j] = grid
                        ? Math.pow(i / columns - j / columns, 2) + Math.pow(i % columns - j % columns, 2)
                        : forbidden ? Double.POSITIVE_INFINITY : 4 * random.nextDouble();
            }
        }
        alpha = Math.pow(10, random.nextDouble(-1, twists.contains(Twist.WILD) ? 3 : 1.2));
        gridColumns = grid ? columns : 0;
        weights = normalised(random.doubles(random.nextInt(1, 5), 0.01, 1).toArray());
        histograms = new double[weights.length][];
        for (int k = 0; k < weights.length; k++) {
            double[] masses = random.doubles(bins).toArray();
            masses[random.nextInt(bins)] *=
                    twists.contains(Twist.BOUNDARY) ? 0 : twists.contains(Twist.RARE) ? 1e-9 : 1;
            histograms[k] = normalised(masses);
        }
    }

    static double[] normalised(double[] values) {
        double sum = Arrays.stream(values).sum();
        return Arrays.stream(values).map(value -> value / sum).toArray();
    }

    BarycentreHistogram solve() {
        return solve(0, 1, Ended.ONE_THREAD);
    }

    /**
     * Solves with the first bin's costs all set to a constant unless that is 0, and with the histograms times a factor.
     */
    BarycentreHistogram solve(double firstCosts, double factor, Options options) {
        double[][] own = cost.clone();
        own[0] = Arrays.stream(cost[0])
                .map(entry -> firstCosts == 0 || Double.isInfinite(entry) ? entry : firstCosts)
                .toArray();
        Barycentre.Builder builder = (gridColumns > 0 && firstCosts == 0
                        ? Barycentre.onGrid(cost.length / gridColumns, gridColumns)
                        : Barycentre.builder(own))
                .alpha(alpha);
        IntStream.range(0, weights.length)
                .forEach(k -> builder.histogram(
                        Arrays.stream(histograms[k]).map(mass -> factor * mass).toArray(), weights[k]));
        return Elpis.solve(builder.build(), options);
    }

    /** Every plan that the multipliers give, once their weighted mean is taken off, must arrive at the barycentre. */
    String faultOfOptimal(BarycentreHistogram found) {
        int bins = cost.length;
        double[] duals = found.duals();
        double[] p = found.histogram();
        boolean[] closed = new boolean[bins];
        for (double[] histogram : histograms) {
            IntStream.range(0, bins)
                    .forEach(j -> closed[j] |=
                            IntStream.range(0, bins).noneMatch(i -> histogram[i] > 0 && Double.isFinite(cost[i][j])));
        }
        for (int k = 0; k < weights.length; k++) {
            int plan = k;
            double[] arrived = new double[bins];
            for (int i = 0; i < bins; i++) {
                double[] row = cost[i];
                double[] z = IntStream.range(0, bins)
                        .mapToDouble(j -> closed[j]
                                ? Double.NEGATIVE_INFINITY
                                : duals[plan * bins + j]
                                        - IntStream.range(0, weights.length)
                                                .mapToDouble(l -> weights[l] * duals[l * bins + j])
                                                .sum()
                                        - alpha * row[j])
                        .toArray();
                double top = Arrays.stream(z).max().orElseThrow();
                double[] shares = normalised(
                        Arrays.stream(z).map(logit -> Math.exp(logit - top)).toArray());
                for (int j = 0; j < bins; j++) {
                    arrived[j] += histograms[k][i] * shares[j];
                }
            }
            for (int j = 0; j < bins; j++) {
                if (!(Math.abs(arrived[j] - p[j]) <= 3e-7 * p[j] + 1e-14)) {
                    return "plan " + k + " brings " + arrived[j] + " to bin " + j + ", which has " + p[j];
                }
            }
        }
        return null;
    }
}
