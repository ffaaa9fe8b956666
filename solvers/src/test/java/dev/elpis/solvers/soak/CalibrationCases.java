package dev.elpis.solvers.soak;

import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Elpis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** Random calibrations on two categorical variables and a numeric one, with either distance and perhaps bounds. */
final class CalibrationCases {
    private static final int LEVELS = 5;

    private CalibrationCases() {}

    static Case make(Set<Twist> twists, Random random) {
        Case c = new Case(LEVELS + 1, random.nextInt(6, 20));
        double[] base = random.doubles(c.n, 1, 50).toArray();
        double[] x = new double[c.n];
        boolean linear = random.nextBoolean();
        boolean bounded = random.nextBoolean();
        double minRatio = bounded && !twists.contains(Twist.BOUNDARY) ? 0.3 : 0;
        double offset = twists.contains(Twist.OFFSET) ? Math.rint(Math.pow(10, random.nextDouble(3, 10))) : 0;
        double rare = twists.contains(Twist.RARE) ? Math.pow(10, random.nextDouble(-12, -4)) : 1;
        List<String> first = new ArrayList<>();
        List<String> second = new ArrayList<>();
        for (int i = 0; i < c.n; i++) {
            boolean twin = i == c.n - 1 && !twists.contains(Twist.WILD);
            int level = twin ? 1 : i < 3 ? i : random.nextInt(3);
            int other = twists.contains(Twist.DEPENDENT) ? level / 2 : twin ? 1 : i < 2 ? i : random.nextInt(2);
            first.add("r" + level);
            second.add("r" + (3 + other));
            c.a[level][i] = 1;
            c.a[3 + other][i] = 1;
            c.a[LEVELS][i] = offset + random.nextInt(6);
            base[i] *= level == 0 && bounded ? rare : 1;
            x[i] = base[i] * random.nextDouble(0.4, 2.5) * (level == 0 && !bounded ? rare : 1);
            x[i] = twists.contains(Twist.BOUNDARY) && i > 1 && (level == 2 || random.nextInt(4) == 0) ? 0 : x[i];
        }
        if (twists.contains(Twist.OUTLIER)) {
            c.a[LEVELS][c.n - 1] = 999999999;
            double shrink = random.nextBoolean() ? 0 : Math.pow(10, random.nextDouble(-9, 0));
            base[c.n - 1] *= bounded || shrink == 0 ? shrink : 1;
            x[c.n - 1] *= shrink;
        }
        Arrays.setAll(c.logPrior, i -> Math.log(base[i]));
        c.prior = base;
        Arrays.setAll(c.minX, i -> minRatio * base[i]);
        Arrays.setAll(c.maxX, i -> bounded ? 4 * base[i] : Case.INF);
        c.objective = linear ? Case.Objective.CHI_SQUARE : Case.Objective.ENTROPY;
        c.constant = linear ? 0 : 1;
        drawTargets(c, x, !twists.contains(Twist.INFEASIBLE), random);
        if (twists.contains(Twist.ROUNDED)) {
            c.round(random.nextInt(2, 13));
            c.total = Arrays.stream(c.lower, 0, 3).sum();
            c.sum = Arrays.equals(c.lower, 0, 3, c.upper, 0, 3) ? Case.Sum.IMPLIED : Case.Sum.FREE;
        }
        c.solver = () -> {
            Calibration.Builder builder = Calibration.builder(c.n)
                    .baseWeights(base)
                    .categorical("first", first)
                    .categorical("second", second)
                    .numeric("amount", c.a[LEVELS])
                    .distance(linear ? Calibration.Distance.LINEAR : Calibration.Distance.ENTROPY);
            for (int j = 0; j < c.m; j++) {
                builder.target(new Calibration.Target(
                        j < 3 ? "first" : j < LEVELS ? "second" : "amount",
                        j < LEVELS ? "r" + j : "",
                        c.lower[j],
                        c.upper[j]));
            }
            CalibratedWeights weights =
                    Elpis.solve((bounded ? builder.ratioBounds(minRatio, 4) : builder).build(), c.options());
            double[] found = weights.weights();
            // A bound on a ratio may be moved inwards by an ulp.
            Arrays.setAll(found, i -> found[i] == Math.nextUp(c.minX[i]) && minRatio > 0 ? c.minX[i] : found[i]);
            return new Case.Solved(weights, found);
        };
        return c;
    }

    private static void drawTargets(Case c, double[] x, boolean feasible, Random random) {
        double width = feasible && random.nextInt(4) == 0 ? 0.02 : 0;
        Arrays.setAll(c.lower, j -> c.row(j, x) * (1 - (j < LEVELS ? width : 0)));
        Arrays.setAll(c.upper, j -> c.row(j, x) * (1 + (j < LEVELS ? width : 0)));
        c.total = Arrays.stream(c.lower, 0, 3).sum();
        c.sum = width == 0 ? Case.Sum.IMPLIED : Case.Sum.FREE;
        c.feasible = feasible;
        if (!feasible) {
            double most = 0;
            for (int level = 0; level < 3; level++) {
                double[] members = c.a[level];
                most += c.lower[level]
                        * IntStream.range(0, c.n)
                                .mapToDouble(i -> members[i] * c.a[LEVELS][i])
                                .max()
                                .orElseThrow();
            }
            c.lower[LEVELS] = most + (c.total + most) * Math.pow(10, random.nextDouble(-6, -2));
            c.upper[LEVELS] = c.lower[LEVELS];
        }
    }
}
