package dev.elpis.solvers.soak;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;

/**
 * Checks a status against docs/methods.md, with exact sums and none of the product's code. Each check returns a fault
 * or null.
 */
final class Checker {
    private static final double ULP = 0x1p-52;
    private static final MathContext UP = new MathContext(60, RoundingMode.UP);

    private Checker() {}

    static String optimal(Case c, double[] x, double[] lambda) {
        for (int i = 0; i < c.n; i++) {
            if (!(x[i] >= c.minX[i] && x[i] <= c.maxX[i]) || (c.logPrior[i] == -Case.INF && x[i] != 0)) {
                return "x " + i + " is " + x[i];
            }
        }
        double excess = Case.sum(x).subtract(new BigDecimal(c.total)).doubleValue();
        if (c.sum != Case.Sum.FREE && (c.sum == Case.Sum.AT_MOST ? excess : Math.abs(excess)) > 1e-9 * c.total) {
            return "the total is off by " + excess;
        }
        BigDecimal[] ax = Arrays.stream(c.a).map(row -> Case.dot(row, x)).toArray(BigDecimal[]::new);
        double[] miss = misses(c, ax);
        double[] allowed = IntStream.range(0, c.m)
                .mapToDouble(j -> allowed(c, j, x, ax[j].doubleValue() - miss[j]))
                .toArray();
        BigDecimal[] rescaled = ax.clone();
        if (c.sum == Case.Sum.FIXED) {
            // This takes the total's own multiplier, which is not reported, out of the gap.
            BigDecimal factor = new BigDecimal(c.total).divide(Case.sum(x), UP);
            Arrays.setAll(rescaled, j -> ax[j].multiply(factor));
        }
        double gapBound = 1e-8 * (Arrays.stream(x).map(Math::abs).sum() + penalties(c, rescaled));
        for (int j = 0; j < c.m; j++) {
            int[] target = rowsOfTarget(c, j);
            if (norm(miss, target) > norm(allowed, target)) {
                return "row " + j + " misses by " + norm(miss, target) + " where " + norm(allowed, target)
                        + " is allowed";
            }
            // A soft row's slack is known only to the rounding of its sum.
            double rounding = ULP
                    * (32 + Math.sqrt(c.n))
                    * 2
                    * Case.dot(Arrays.stream(c.a[j]).map(Math::abs).toArray(), x)
                            .abs()
                            .doubleValue();
            gapBound += norm(allowed, target) * Math.abs(lambda[j]) + c.weights[j] * rounding * rounding;
        }
        double[] constant = constant(c, x, lambda, gapBound);
        if (!(constant[0] <= constant[1])) {
            return "the duals do not reproduce x: the constant must be from " + constant[0] + " to " + constant[1];
        }
        double gap = gap(c, rescaled, lambda);
        // Rescaling ignores the bounds on x. The gap of x itself needs the total's multiplier, which is that constant.
        double totalsPart = Math.max(constant[0] * excess, constant[1] * excess);
        if (c.sum == Case.Sum.FIXED && Double.isFinite(totalsPart)) {
            gap = Math.min(gap, gap(c, ax, lambda) + totalsPart);
        }
        return gap <= 2 * gapBound ? null : "the gap is " + gap + " where " + gapBound + " is allowed";
    }

    /** A multiplier may push only from a bound that its row touches. */
    private static double gap(Case c, BigDecimal[] ax, double[] lambda) {
        double gap = 0;
        for (int j = 0; j < c.m; j++) {
            if (c.weights[j] > 0) {
                double outside = outside(c, j, ax[j]);
                gap += c.weights[j] * Math.pow(outside + lambda[j] / c.weights[j], 2) / 2;
                gap += lambda[j] == 0
                        ? 0
                        : lambda[j] * (less(ax[j], lambda[j] > 0 ? c.lower[j] : c.upper[j]) - outside);
            } else if (lambda[j] != 0 && !inRegion(c, j)) {
                gap += lambda[j] * less(ax[j], lambda[j] > 0 ? c.lower[j] : c.upper[j]);
            }
        }
        for (Case.Region region : c.regions) {
            BigDecimal lowest = lowest(
                    region,
                    Arrays.stream(region.rows()).mapToDouble(j -> lambda[j]).toArray());
            gap += lowest == null
                    ? Case.INF
                    : Arrays.stream(region.rows())
                            .mapToObj(j -> ax[j].multiply(new BigDecimal(lambda[j])))
                            .reduce(lowest.negate(), BigDecimal::add)
                            .doubleValue();
        }
        return gap;
    }

    private static double outside(Case c, int j, BigDecimal value) {
        return Math.min(0, less(value, c.lower[j])) + Math.max(0, less(value, c.upper[j]));
    }

    private static double less(BigDecimal exact, double value) {
        return Double.isInfinite(value)
                ? -value
                : exact.subtract(new BigDecimal(value)).doubleValue();
    }

    private static double norm(double[] values, int[] rows) {
        return Math.sqrt(
                Arrays.stream(rows).mapToDouble(j -> values[j] * values[j]).sum());
    }

    private static int[] rowsOfTarget(Case c, int row) {
        return c.regions.stream()
                .map(Case.Region::rows)
                .filter(rows -> Arrays.stream(rows).anyMatch(j -> j == row))
                .findAny()
                .orElse(new int[] {row});
    }

    private static double allowed(Case c, int j, double[] x, double target) {
        boolean fixed = c.sum == Case.Sum.FIXED || c.sum == Case.Sum.IMPLIED;
        double size = fixed ? 0 : Math.abs(target);
        double terms = Math.abs(target)
                + c.regions.stream()
                        .filter(region -> region.rows() == rowsOfTarget(c, j))
                        .mapToDouble(region -> Math.abs(region.origin()[j - region.rows()[0]]))
                        .sum();
        double least = IntStream.range(0, c.n)
                .filter(i -> c.logPrior[i] > -Case.INF && c.maxX[i] > 0)
                .mapToDouble(i -> Math.abs(c.a[j][i]))
                .filter(entry -> entry > 0)
                .min()
                .orElse(0);
        for (int i = 0; i < c.n; i++) {
            size += Math.abs((c.a[j][i] - (fixed ? target / c.total : 0)) * x[i]);
            terms += Math.abs(c.a[j][i] * x[i]);
        }
        double mass = Math.max(Arrays.stream(x).map(Math::abs).sum(), 1e-30 * c.total);
        DoubleSummaryStatistics entries = IntStream.range(0, c.n)
                .filter(i -> c.logPrior[i] > -Case.INF && c.maxX[i] > 0)
                .mapToDouble(i -> c.a[j][i])
                .summaryStatistics();
        double range = c.total * (entries.getMax() - entries.getMin());
        double leeway =
                inRegion(c, j) ? 0 : 1e-9 * (fixed && range > 0 ? Math.min(range, Math.abs(target)) : Math.abs(target));
        return 1e-7 * size + leeway + ULP * ((32 + Math.sqrt(c.n)) * terms + least * mass);
    }

    private static boolean inRegion(Case c, int row) {
        return rowsOfTarget(c, row).length > 1;
    }

    /** Returns Ax minus the nearest point of the targets. */
    private static double[] misses(Case c, BigDecimal[] ax) {
        double[] miss = IntStream.range(0, c.m)
                .mapToDouble(j -> c.weights[j] > 0 ? 0 : outside(c, j, ax[j]))
                .toArray();
        for (Case.Region region : c.regions) {
            double[] v = IntStream.range(0, region.rows().length)
                    .mapToDouble(k -> less(ax[region.rows()[k]], region.origin()[k]))
                    .toArray();
            boolean cone = Double.isNaN(region.radius());
            double r = Math.sqrt(
                    Arrays.stream(v, cone ? 1 : 0, v.length).map(t -> t * t).sum());
            double reach = cone ? Math.max(0, (v[0] + r) / 2) : region.radius();
            for (int k = 0; k < v.length && r > (cone ? v[0] : reach); k++) {
                miss[region.rows()[k]] = v[k] - (cone && (k == 0 || reach == 0) ? reach : v[k] * reach / r);
            }
        }
        return miss;
    }

    private static double penalties(Case c, BigDecimal[] ax) {
        return IntStream.range(0, c.m)
                .filter(j -> c.weights[j] > 0)
                .mapToDouble(j -> c.weights[j] * Math.pow(outside(c, j, ax[j]), 2) / 2)
                .sum();
    }

    /**
     * The duals reproduce x if f′(x) − Aᵀλ is one constant where x is free, no less at a lower bound and no more at an
     * upper. This returns the range of that constant.
     */
    private static double[] constant(Case c, double[] x, double[] lambda, double gapBound) {
        double low = Double.isNaN(c.constant) ? -Case.INF : c.constant - 1e-7;
        double high = Double.isNaN(c.constant) ? Case.INF : c.constant + 1e-7;
        double terms = IntStream.range(0, c.m)
                .mapToDouble(j -> Math.abs(lambda[j])
                        * Arrays.stream(rowsOfTarget(c, j))
                                .mapToDouble(row -> Arrays.stream(c.a[row])
                                        .map(Math::abs)
                                        .max()
                                        .orElseThrow())
                                .sum())
                .sum();
        double refinement = Math.min(1e-5, 1e-9 + 128 * ULP * terms);
        if (c.sum == Case.Sum.AT_MOST) {
            // The total's own multiplier, times the room that the total has left, is part of the gap.
            low = -2 * gapBound / Math.max(0, c.total - Arrays.stream(x).sum());
            high = 0;
        }
        for (int i = 0; i < c.n; i++) {
            if (c.logPrior[i] == -Case.INF) {
                continue;
            }
            double[] column = c.column(i);
            double tiny = 1e-280;
            double slope = switch (c.objective) {
                case ENTROPY -> Math.log(Math.max(tiny, x[i])) - c.logPrior[i] + 1;
                case CHI_SQUARE -> x[i] / Math.exp(c.logPrior[i]) - 1;
                case LOGIT -> {
                    double below = Math.exp(c.logPrior[i]) - c.minX[i];
                    double above = c.maxX[i] - Math.exp(c.logPrior[i]);
                    yield Math.log((x[i] - c.minX[i]) / below * above / (c.maxX[i] - x[i]))
                            * below
                            * above
                            / (below + above)
                            / Math.exp(c.logPrior[i]);
                }
                case CUBIC -> x[i] / Math.exp(c.logPrior[i]) + Math.pow(x[i] / Math.exp(c.logPrior[i]), 2);
            };
            double rest = slope - Case.dot(column, lambda).doubleValue();
            double doubt = refinement
                    + 64
                            * ULP
                            * (Math.abs(slope)
                                    + Math.abs(c.logPrior[i])
                                    + Math.abs(rest)
                                    + IntStream.range(0, c.m)
                                            .mapToDouble(j -> Math.abs(column[j] * lambda[j]))
                                            .sum());
            boolean atLower = x[i] == c.minX[i] || (c.objective == Case.Objective.ENTROPY && x[i] < tiny);
            high = x[i] < c.maxX[i] ? Math.min(high, rest + doubt) : high;
            low = atLower ? low : Math.max(low, rest - doubt);
        }
        return new double[] {low, high};
    }

    /** Checks that ⟨y,t⟩ for every target t exceeds ⟨y,Ax⟩ for every x of the domain. */
    static String proof(Case c, double[] y) {
        BigDecimal needed = BigDecimal.ZERO;
        for (int j = 0; j < c.m; j++) {
            double bound = y[j] > 0 ? c.lower[j] : c.upper[j];
            if (y[j] != 0 && !inRegion(c, j)) {
                if (c.weights[j] > 0 || Double.isInfinite(bound)) {
                    return "the proof uses the soft or open row " + j;
                }
                needed = needed.add(new BigDecimal(y[j]).multiply(new BigDecimal(bound)));
            }
        }
        for (Case.Region region : c.regions) {
            BigDecimal lowest = lowest(
                    region, Arrays.stream(region.rows()).mapToDouble(j -> y[j]).toArray());
            if (lowest == null) {
                return "the proof leaves the dual cone";
            }
            needed = needed.add(lowest);
        }
        return canReach(c, y, needed) ? "the proof does not hold" : null;
    }

    /** Returns null if the infimum is −∞. */
    private static BigDecimal lowest(Case.Region region, double[] y) {
        BigDecimal squares = Case.dot(y, y);
        if (!Double.isNaN(region.radius())) {
            return Case.dot(y, region.origin()).subtract(new BigDecimal(region.radius()).multiply(squares.sqrt(UP)));
        }
        return y[0] >= 0
                        && new BigDecimal(y[0])
                                        .pow(2)
                                        .multiply(BigDecimal.valueOf(2))
                                        .compareTo(squares)
                                >= 0
                ? Case.dot(y, region.origin())
                : null;
    }

    /** Starts every x at its lower bound, and fills the highest columns first. */
    private static boolean canReach(Case c, double[] y, BigDecimal needed) {
        BigDecimal[] z =
                IntStream.range(0, c.n).mapToObj(i -> Case.dot(c.column(i), y)).toArray(BigDecimal[]::new);
        boolean limited = c.sum == Case.Sum.FIXED || c.sum == Case.Sum.AT_MOST;
        BigDecimal left = limited ? new BigDecimal(c.total).subtract(Case.sum(c.minX)) : new BigDecimal("1e999");
        if (left.signum() < 0) {
            return false;
        }
        BigDecimal reached = BigDecimal.ZERO;
        for (int i : IntStream.range(0, c.n)
                .filter(i -> c.logPrior[i] > -Case.INF)
                .boxed()
                .sorted((p, q) -> z[q].compareTo(z[p]))
                .toList()) {
            BigDecimal span = c.maxX[i] == Case.INF
                    ? left
                    : left.min(new BigDecimal(c.maxX[i]).subtract(new BigDecimal(c.minX[i])));
            BigDecimal taken = z[i].signum() > 0 || c.sum == Case.Sum.FIXED ? span : BigDecimal.ZERO;
            left = left.subtract(taken);
            reached = reached.add(z[i].multiply(taken.add(new BigDecimal(c.minX[i]))));
        }
        return (c.sum != Case.Sum.FIXED || left.signum() == 0) && reached.compareTo(needed) >= 0;
    }
}
