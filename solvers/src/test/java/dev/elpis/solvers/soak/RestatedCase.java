package dev.elpis.solvers.soak;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The ways to restate a problem that is written out as a matrix. None of them can change its answer, and all are exact
 * but for a prior's logarithm.
 */
enum RestatedCase {
    /** Each row and its target times a number. */
    ROW_UNITS,
    /** All targets, the total and the prior times a number. */
    MASS,
    /** The rows and the columns in reverse, and one more column with a prior of 0. */
    ORDER,
    /** Under a fixed total, the prior times a number. */
    PRIOR_LEVEL,
    /** Under a fixed total, a multiple of it added to a row and to its target. */
    ROW_OFFSET,
    /** Those two, with a row of ones in place of the total. */
    ROW_OF_ONES,
    /** Under entropy, Aᵀy added to the log prior, for equalities. */
    TILT;

    /** 2⁸³⁰ is about 1e250, and 2¹²⁶ about 1e38. */
    static final int FACTOR = 830;

    static final int CONSTANT = 126;

    /** A restated problem, and what turns its x into that of the original. */
    record Twin(Case problem, UnaryOperator<double[]> back) {}

    /**
     * Gives the log prior few bits, and sometimes none, so that large constants can be added to it without rounding.
     */
    static void coarsen(Case c, Random random) {
        double flat = random.nextInt(3) == 0 ? 0 : 1;
        Arrays.setAll(
                c.logPrior,
                i -> c.logPrior[i] == -Case.INF ? c.logPrior[i] : flat * Math.rint(64 * c.logPrior[i]) / 64);
    }

    /** Returns null if this restatement does not apply to the problem. */
    Twin of(Case c, Random random) {
        boolean fixed = c.sum == Case.Sum.FIXED || c.sum == Case.Sum.IMPLIED;
        boolean entropy = c.objective == Case.Objective.ENTROPY;
        boolean soft = Arrays.stream(c.weights).anyMatch(weight -> weight > 0);
        Case twin = copy(c, this == ROW_OF_ONES ? 1 : 0, this == ORDER && c.objective != Case.Objective.CUBIC ? 1 : 0);
        int mass = this == MASS ? exponent(c.total, random, soft ? 2 : 1) : 0;
        boolean applies = switch (this) {
            case ROW_UNITS -> scaleRows(twin, random);
            case MASS -> scaleMass(twin, mass);
            case ORDER -> reverse(twin);
            case PRIOR_LEVEL ->
                fixed && (entropy || (c.objective == Case.Objective.CHI_SQUARE && !soft)) && raise(twin, random);
            case ROW_OFFSET -> fixed && offset(twin, c.m, random);
            case ROW_OF_ONES -> fixed && entropy && freeTotal(twin) && raise(twin, random) | offset(twin, c.m, random);
            // Least squares cannot tell a tilt from a prior that is wide in its own right, and then a continuation has
            // to find it.
            case TILT -> entropy && isNarrow(c.logPrior) && tilt(twin, random);
        };
        return !applies
                ? null
                : new Twin(
                        twin,
                        x -> IntStream.range(0, c.n)
                                .mapToDouble(i -> Math.scalb(x[this == ORDER ? x.length - 1 - i : i], -mass))
                                .toArray());
    }

    /** Returns an exponent that keeps a number of this size, or its power, far within the range of doubles. */
    static int exponent(double size, Random random, int power) {
        int most = (FACTOR - Math.abs(size == 0 ? 0 : Math.getExponent(size))) / power;
        return most <= 0 ? 0 : random.nextInt(-most, most + 1);
    }

    private static Case copy(Case c, int moreRows, int moreColumns) {
        Case twin = new Case(c.m + moreRows, c.n + moreColumns);
        for (int j = 0; j < c.m; j++) {
            Arrays.fill(twin.a[j], 1e30);
            System.arraycopy(c.a[j], 0, twin.a[j], 0, c.n);
        }
        Arrays.fill(twin.logPrior, -Case.INF);
        System.arraycopy(c.logPrior, 0, twin.logPrior, 0, c.n);
        System.arraycopy(c.minX, 0, twin.minX, 0, c.n);
        System.arraycopy(c.maxX, 0, twin.maxX, 0, c.n);
        System.arraycopy(c.lower, 0, twin.lower, 0, c.m);
        System.arraycopy(c.upper, 0, twin.upper, 0, c.m);
        System.arraycopy(c.weights, 0, twin.weights, 0, c.m);
        c.regions.forEach(region -> twin.regions.add(
                new Case.Region(region.rows().clone(), region.origin().clone(), region.radius())));
        twin.objective = c.objective;
        twin.sum = c.sum;
        twin.total = c.total;
        twin.tolerance = c.tolerance;
        return twin;
    }

    static void scale(double[] values, int exponent) {
        Arrays.setAll(values, k -> Math.scalb(values[k], exponent));
    }

    private static void scaleTargets(Case c, int[] exponents, int ofObjective) {
        for (int j = 0; j < c.m; j++) {
            c.lower[j] = Math.scalb(c.lower[j], exponents[j]);
            c.upper[j] = Math.scalb(c.upper[j], exponents[j]);
            c.weights[j] = Math.scalb(c.weights[j], ofObjective - 2 * exponents[j]);
        }
        c.regions.replaceAll(region -> {
            scale(region.origin(), exponents[region.rows()[0]]);
            return new Case.Region(
                    region.rows(), region.origin(), Math.scalb(region.radius(), exponents[region.rows()[0]]));
        });
    }

    private static boolean scaleRows(Case c, Random random) {
        int[] exponents = new int[c.m];
        for (int j = 0; j < c.m; j++) {
            double least = Arrays.stream(c.a[j])
                    .map(Math::abs)
                    .filter(entry -> entry > 0)
                    .min()
                    .orElse(1);
            exponents[j] = exponent(least, random, c.weights[j] > 0 ? 2 : 1);
        }
        c.regions.forEach(region -> exponents[region.rows()[1]] = exponents[region.rows()[0]]);
        IntStream.range(0, c.m).forEach(j -> scale(c.a[j], exponents[j]));
        scaleTargets(c, exponents, 0);
        return true;
    }

    /** It scales the problem in place, so the model's own function can solve it too. */
    static boolean scaleMass(Case c, int exponent) {
        if (Arrays.stream(c.a)
                .flatMapToDouble(Arrays::stream)
                .anyMatch(entry -> entry != 0 && Math.getExponent(entry) + exponent < -900)) {
            return false;
        }
        scaleTargets(c, IntStream.range(0, c.m).map(j -> exponent).toArray(), exponent);
        Arrays.setAll(c.logPrior, i -> c.logPrior[i] + exponent * Math.log(2));
        scale(c.minX, exponent);
        scale(c.maxX, exponent);
        c.total = Math.scalb(c.total, exponent);
        return true;
    }

    private static boolean reverse(Case c) {
        Collections.reverse(Arrays.asList(c.a));
        Stream.concat(Arrays.stream(c.a), Stream.of(c.logPrior, c.minX, c.maxX, c.lower, c.upper, c.weights))
                .forEach(values -> {
                    double[] given = values.clone();
                    Arrays.setAll(values, k -> given[given.length - 1 - k]);
                });
        c.regions.forEach(region -> Arrays.setAll(region.rows(), k -> c.m - 1 - region.rows()[k]));
        return true;
    }

    private static boolean freeTotal(Case c) {
        Arrays.fill(c.a[c.m - 1], 1);
        c.lower[c.m - 1] = c.total;
        c.upper[c.m - 1] = c.total;
        c.sum = Case.Sum.FREE;
        return true;
    }

    /** Returns the largest of some random exponent and those below it at which a change is exact, or −1. */
    static int largestExact(Random random, IntPredicate isExact) {
        int first = random.nextBoolean() ? CONSTANT : random.nextInt(CONSTANT);
        return IntStream.iterate(first, k -> k >= 0, k -> k - 1)
                .filter(isExact)
                .findFirst()
                .orElse(-1);
    }

    /** Returns whether a value can take a product on without rounding. */
    static boolean isExact(double value, double a, double b) {
        return !Double.isFinite(value)
                || new BigDecimal(value)
                                .add(new BigDecimal(a).multiply(new BigDecimal(b)))
                                .compareTo(new BigDecimal(value + a * b))
                        == 0;
    }

    private static boolean raise(Case c, Random random) {
        double sign = random.nextBoolean() ? 1 : -1;
        // The prior of chi-square is no logarithm, so it must stay a double.
        double level = c.objective != Case.Objective.ENTROPY
                ? sign * random.nextInt(570)
                : sign
                        * Math.scalb(
                                1.0,
                                largestExact(
                                        random,
                                        k -> Arrays.stream(c.logPrior)
                                                .allMatch(log -> isExact(log, sign, Math.scalb(1.0, k)))));
        Arrays.setAll(c.logPrior, i -> c.logPrior[i] + level);
        return true;
    }

    private static boolean offset(Case c, int rows, Random random) {
        int j = random.nextInt(rows);
        int exponent = largestExact(
                random,
                k -> Arrays.stream(c.a[j]).allMatch(entry -> isExact(entry, 1, Math.scalb(1.0, k)))
                        && isExact(c.lower[j], c.total, Math.scalb(1.0, k))
                        && isExact(c.upper[j], c.total, Math.scalb(1.0, k)));
        if (exponent < 0
                || c.regions.stream()
                        .anyMatch(region -> Arrays.stream(region.rows()).anyMatch(row -> row == j))) {
            return false;
        }
        Arrays.setAll(c.a[j], i -> c.a[j][i] + Math.scalb(1.0, exponent));
        c.lower[j] += Math.scalb(c.total, exponent);
        c.upper[j] += Math.scalb(c.total, exponent);
        return true;
    }

    private static boolean isNarrow(double[] logPrior) {
        DoubleSummaryStatistics logs =
                Arrays.stream(logPrior).filter(Double::isFinite).summaryStatistics();
        return logs.getMax() - logs.getMin() < 200;
    }

    private static boolean tilt(Case c, Random random) {
        double[] y = IntStream.range(0, c.m)
                .mapToDouble(j -> c.lower[j] == c.upper[j] && c.weights[j] == 0 ? random.nextInt(-3, 4) : 0)
                .toArray();
        BigDecimal[] products =
                IntStream.range(0, c.n).mapToObj(i -> Case.dot(c.column(i), y)).toArray(BigDecimal[]::new);
        if (Arrays.stream(products)
                .anyMatch(product -> new BigDecimal(product.doubleValue()).compareTo(product) != 0)) {
            return false;
        }
        int exponent = largestExact(
                random,
                k -> IntStream.range(0, c.n)
                        .allMatch(i -> isExact(c.logPrior[i], products[i].doubleValue(), Math.scalb(1.0, k))));
        Arrays.setAll(c.logPrior, i -> c.logPrior[i] + Math.scalb(products[i].doubleValue(), exponent));
        return exponent >= 0;
    }
}
