package dev.elpis.solvers.soak;

import dev.elpis.solvers.Barycentre;
import dev.elpis.solvers.BarycentreHistogram;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** A random barycentre, and dense loops that check its conditions of optimality. */
final class BarycentreCase {
    private final double[][] cost;
    private final double[][] histograms;
    private final double[] weights;
    private final double alpha;
    private final Barycentre.Builder builder;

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
        builder = (grid ? Barycentre.onGrid(bins / columns, columns) : Barycentre.builder(cost)).alpha(alpha);
        weights = normalised(random.doubles(random.nextInt(1, 5), 0.01, 1).toArray());
        histograms = new double[weights.length][];
        for (int k = 0; k < weights.length; k++) {
            double[] masses = random.doubles(bins).toArray();
            masses[random.nextInt(bins)] *=
                    twists.contains(Twist.BOUNDARY) ? 0 : twists.contains(Twist.RARE) ? 1e-9 : 1;
            histograms[k] = normalised(masses);
            builder.histogram(histograms[k], weights[k]);
        }
    }

    private static double[] normalised(double[] values) {
        double sum = Arrays.stream(values).sum();
        return Arrays.stream(values).map(value -> value / sum).toArray();
    }

    BarycentreHistogram solve() {
        return Elpis.solve(builder.build(), Options.builder().threads(1).build());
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
