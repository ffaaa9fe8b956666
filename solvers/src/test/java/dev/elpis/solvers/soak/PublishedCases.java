package dev.elpis.solvers.soak;

import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.TableFit;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** Tables with their margins, and samples with published summaries, each written out as a matrix too. */
final class PublishedCases {
    private static final int[][][] MARGINS = {{{0}, {1}, {2}}, {{0, 1}, {2}}, {{0, 1}, {1, 2}}, {{0, 1}, {0, 2}, {1, 2}}
    };

    private PublishedCases() {}

    private static int size(int[] shape, int[] axes) {
        return Arrays.stream(axes).map(axis -> shape[axis]).reduce(1, (a, b) -> a * b);
    }

    static Case table(Set<Twist> twists, Random random) {
        return table(random.ints(3, 1, 5).toArray(), twists, random);
    }

    static Case table(int[] shape, Set<Twist> twists, Random random) {
        int[][] margins = MARGINS[random.nextInt(MARGINS.length)];
        Case c = new Case(
                Arrays.stream(margins).mapToInt(axes -> size(shape, axes)).sum(), size(shape, new int[] {0, 1, 2}));
        double[] seed = new double[c.n];
        double[] x = new double[c.n];
        c.feasible = !twists.contains(Twist.INFEASIBLE);
        for (int i = 0; i < c.n; i++) {
            seed[i] = i > 0 && random.nextInt(c.feasible ? 8 : 3) == 0 ? 0 : Math.exp(2 * random.nextGaussian());
            boolean empty =
                    (seed[i] == 0 && c.feasible) || (i > 0 && twists.contains(Twist.BOUNDARY) && random.nextBoolean());
            x[i] = empty ? 0 : random.nextInt(1, 1000);
            c.logPrior[i] = Math.log(seed[i]);
            int[] place = {i / shape[2] / shape[1], i / shape[2] % shape[1], i % shape[2]};
            int first = 0;
            for (int[] axes : margins) {
                c.a[first + Arrays.stream(axes).reduce(0, (row, axis) -> row * shape[axis] + place[axis])][i] = 1;
                first += size(shape, axes);
            }
        }
        aim(c, x);
        c.constant = 1;
        c.prior = seed;
        c.solver = () -> {
            TableFit fit = TableFit.of(seed, shape);
            int first = 0;
            for (int[] axes : margins) {
                fit.margin(Arrays.copyOfRange(c.lower, first, first + size(shape, axes)), axes);
                first += size(shape, axes);
            }
            Solution solution = Elpis.solve(fit.build(), c.options());
            return new Case.Solved(solution, solution.x());
        };
        return c;
    }

    private static void aim(Case c, double[] x) {
        Arrays.setAll(c.lower, j -> c.row(j, x));
        Arrays.setAll(c.upper, j -> c.lower[j]);
        c.sum = Case.Sum.IMPLIED;
        c.total = Case.sum(x).doubleValue();
    }

    /** Bands of age and a product, under bounds for each respondent and either the logit distance or entropy. */
    static Case summaries(Set<Twist> twists, Random random) {
        Case c = new Case(4, random.nextInt(12, 30));
        double[] age = IntStream.range(0, c.n)
                .mapToDouble(i -> i < 3 ? 20 + 20 * i : random.nextInt(18, 80))
                .toArray();
        double[] years = random.ints(c.n, 8, 20).asDoubleStream().toArray();
        double[] base = random.ints(c.n, 1, 9).asDoubleStream().toArray();
        double[] low = random.ints(c.n, 1, 7).mapToDouble(k -> k / 8.0).toArray();
        double[] high = random.ints(c.n, 10, 30).mapToDouble(k -> k / 8.0).toArray();
        double[] x = new double[c.n];
        c.feasible = !twists.contains(Twist.INFEASIBLE);
        for (int i = 0; i < c.n; i++) {
            c.a[age[i] < 25 ? 0 : age[i] < 50 ? 1 : 2][i] = 1;
            c.a[3][i] = age[i] * years[i];
            c.logPrior[i] = Math.log(base[i]);
            c.minX[i] = low[i] * base[i];
            c.maxX[i] = high[i] * base[i];
            x[i] = c.feasible || age[i] < 25
                    ? c.minX[i] + (c.maxX[i] - c.minX[i]) * random.nextInt(24, 41) / 64
                    : c.maxX[i] + 1;
        }
        aim(c, x);
        c.prior = base;
        c.objective = random.nextBoolean() ? Case.Objective.LOGIT : Case.Objective.ENTROPY;
        c.solver = () -> {
            CalibratedWeights found = Elpis.solve(
                    Calibration.builder(c.n)
                            .baseWeights(base)
                            .numeric("age", age)
                            .numeric("years", years)
                            .numeric("low", low)
                            .numeric("high", high)
                            .bound(Calibration.Bound.MIN_RATIO, "low")
                            .bound(Calibration.Bound.MAX_RATIO, "high")
                            .distance(Calibration.Distance.valueOf(c.objective.name()))
                            .target("age", "<25", c.lower[0])
                            .target("age", "25-49", c.lower[1])
                            .target("age", "50+", c.lower[2])
                            .target("age*years", "", c.lower[3])
                            .build(),
                    c.options());
            return new Case.Solved(found, found.weights());
        };
        return c;
    }
}
