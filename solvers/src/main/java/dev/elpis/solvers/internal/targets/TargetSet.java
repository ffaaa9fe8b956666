package dev.elpis.solvers.internal.targets;

import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Targets;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * Targets as a convex function P of Ax: 0 on the set and +∞ outside, plus the soft targets' penalties. A soft row pays
 * for its distance from its bounds; a row of a region has open bounds.
 */
public final class TargetSet implements Targets {
    private static final Region[] NO_REGIONS = {};
    private static final boolean[] NO_ROWS = {};

    final Region[] regions;

    /** The two are one array if all targets are hard equalities, which spares the loops over them their branches. */
    private final double[] lower;

    private final double[] upper;
    private final double[] weights;
    /** Both mean nothing unless there are regions. */
    private final boolean[] inRegion;

    private final double[] origins;
    private final boolean onlyEqualities;

    public TargetSet(double[] lower, double[] upper, double[] weights, List<Region> regions) {
        this.lower = lower;
        this.upper = Arrays.equals(lower, upper) && Vectors.norm(weights) == 0 ? lower : upper;
        this.weights = weights;
        this.regions = regions.toArray(NO_REGIONS);
        inRegion = regions.isEmpty() ? NO_ROWS : new boolean[lower.length];
        origins = regions.isEmpty() ? lower : new double[lower.length];
        for (Region region : this.regions) {
            for (int k = 0; k < region.rows.length; k++) {
                inRegion[region.rows[k]] = true;
                origins[region.rows[k]] = region.origin[k];
            }
        }
        boolean plain = true;
        for (int row = 0; row < lower.length; row++) {
            plain &= isEquality(row) || isFree(row);
        }
        onlyEqualities = plain;
    }

    /** Returns the targets Ax = b. The array is not copied. */
    public static TargetSet equalities(double[] b) {
        return new TargetSet(b, b, new double[b.length], List.of());
    }

    public static TargetSet of(Targets targets) {
        return (TargetSet) targets;
    }

    @Override
    public int rows() {
        return lower.length;
    }

    public double lower(int row) {
        return lower[row];
    }

    public double upper(int row) {
        return upper[row];
    }

    /** The weight of a soft row; else 0. */
    public double weight(int row) {
        return weights[row];
    }

    /** Whether the row must lie between its bounds and nothing else. */
    public boolean isRange(int row) {
        return weights[row] == 0 && !inRegion(row);
    }

    /** Whether the row, hard or soft, has bounds that differ. Its term of the dual then has a kink at 0. */
    public boolean isInterval(int row) {
        return !inRegion(row) && lower[row] != upper[row];
    }

    /** Returns how far a value lies above the row's bounds, or below them if it is negative. */
    public double beyond(int row, double value) {
        return value - Math.max(lower[row], Math.min(upper[row], value));
    }

    public boolean inRegion(int row) {
        return inRegion.length > 0 && inRegion[row];
    }

    public boolean isEquality(int row) {
        return weights[row] == 0 && lower[row] == upper[row];
    }

    public boolean isFree(int row) {
        return !inRegion(row) && lower[row] == Double.NEGATIVE_INFINITY && upper[row] == Double.POSITIVE_INFINITY;
    }

    /** Whether every row is an equality or free. */
    public boolean onlyEqualities() {
        return onlyEqualities;
    }

    /** These targets and one more row. */
    public TargetSet withRange(double low, double high) {
        double[] lows = Arrays.copyOf(lower, rows() + 1);
        double[] highs = Arrays.copyOf(upper, rows() + 1);
        lows[rows()] = low;
        highs[rows()] = high;
        return new TargetSet(lows, highs, Arrays.copyOf(weights, rows() + 1), List.of(regions));
    }

    /** Returns the targets of Ax − total·centres. Each difference is rounded only once. */
    public TargetSet centred(double[] centres, double total) {
        double[] lows = new double[rows()];
        double[] highs = new double[rows()];
        Arrays.setAll(lows, j -> Math.fma(-total, centres[j], lower[j]));
        Arrays.setAll(highs, j -> Math.fma(-total, centres[j], upper[j]));
        List<Region> moved = Arrays.stream(regions)
                .map(region -> region.at(Vectors.of(
                        region.rows.length, k -> Math.fma(-total, centres[region.rows[k]], region.origin[k]))))
                .toList();
        return new TargetSet(lows, highs, weights, moved);
    }

    /**
     * Returns the targets of rows whose sums are multiplied by 2^exponents[j], and whose penalties by 2^ofObjective.
     */
    public TargetSet scaled(int[] exponents, int ofObjective) {
        double[] lows = new double[rows()];
        double[] highs = new double[rows()];
        double[] penalties = new double[rows()];
        for (int j = 0; j < lows.length; j++) {
            lows[j] = Math.scalb(lower[j], exponents[j]);
            highs[j] = Math.scalb(upper[j], exponents[j]);
            penalties[j] = Math.scalb(weights[j], ofObjective - 2 * exponents[j]);
        }
        Stream<Region> scaled = Arrays.stream(regions).map(region -> region.scaled(exponents[region.rows[0]]));
        return new TargetSet(lows, highs, penalties, scaled.toList());
    }

    /** Returns the lower or upper bound of a row, or else its entry in the centre or apex of its region. */
    public double landmark(int row, boolean upperOne) {
        return inRegion(row) ? origins[row] : upperOne ? upper[row] : lower[row];
    }

    /** Returns the least magnitude of a row's finite landmarks, or 0 for a free row. */
    public double magnitude(int row) {
        double least = Math.min(Math.abs(landmark(row, false)), Math.abs(landmark(row, true)));
        return Double.isFinite(least) ? least : 0;
    }

    /** Replaces the values of each region's rows by their 2-norm, since a region is one target. */
    public void joinWithinRegions(double[] values) {
        for (Region region : regions) {
            double norm = region.norm(values, 0);
            for (int row : region.rows) {
                values[row] = norm;
            }
        }
    }

    /** Returns a lower bound on h(y) over the hard targets that holds in exact arithmetic; −∞ if y uses a soft one. */
    public double lowestExactly(double[] y) {
        Rounding.Sum sum = new Rounding.Sum();
        for (int j = 0; j < lower.length; j++) {
            if (weights[j] > 0 && y[j] != 0) {
                return Double.NEGATIVE_INFINITY;
            }
            sum.add(y[j], inRegion(j) ? origins[j] : y[j] > 0 ? lower[j] : upper[j]);
        }
        for (Region region : regions) {
            sum.add(region.slackAbove(y), -1);
        }
        return sum.below();
    }

    /** The hard targets of the chosen rows, and of every region that has one of them; all other rows are free. */
    public TargetSet keep(boolean[] chosen) {
        double[] lows = new double[rows()];
        double[] highs = new double[rows()];
        Arrays.setAll(lows, j -> chosen[j] && weights[j] == 0 ? lower[j] : Double.NEGATIVE_INFINITY);
        Arrays.setAll(highs, j -> chosen[j] && weights[j] == 0 ? upper[j] : Double.POSITIVE_INFINITY);
        List<Region> kept = Arrays.stream(regions)
                .filter(region -> Arrays.stream(region.rows).anyMatch(j -> chosen[j]))
                .toList();
        return new TargetSet(lows, highs, new double[rows()], kept);
    }

    /** Raises the values of each region's rows to their largest: scaling them apart would change its shape. */
    public void levelWithinRegions(double[] values) {
        for (Region region : regions) {
            double max = 0;
            for (int row : region.rows) {
                max = Math.max(max, values[row]);
            }
            for (int row : region.rows) {
                values[row] = max;
            }
        }
    }

    /** Sets {@code out} to the nearest point of the set; soft rows stay as they are. */
    public void project(double[] v, double[] out) {
        if (lower == upper) {
            System.arraycopy(lower, 0, out, 0, lower.length);
            return;
        }
        for (int j = 0; j < lower.length; j++) {
            out[j] = weights[j] > 0 ? v[j] : v[j] < lower[j] ? lower[j] : v[j] > upper[j] ? upper[j] : v[j];
        }
        projectRegions(v, out);
    }

    /** As {@link #project}, for the rows of regions alone. */
    public void projectRegions(double[] v, double[] out) {
        for (Region region : regions) {
            region.project(v, out);
        }
    }

    /** Sets {@code out} to the minimiser of P(y) + Σ (yⱼ − vⱼ)²/2σⱼ. */
    public void prox(double[] v, double[] sigma, double[] out) {
        project(v, out);
        for (int j = 0; j < lower.length; j++) {
            if (weights[j] > 0) {
                out[j] = Math.max(lower[j], Math.min(upper[j], v[j])) + beyond(j, v[j]) / (1 + sigma[j] * weights[j]);
            }
        }
    }

    /** The soft targets' part of the objective. */
    public double penalty(double[] ax) {
        double sum = 0;
        for (int j = 0; j < lower.length && !onlyEqualities; j++) {
            if (weights[j] > 0) {
                sum += weights[j] * beyond(j, ax[j]) * beyond(j, ax[j]) / 2;
            }
        }
        return sum;
    }

    /** h(λ), the infimum of ⟨λ,y⟩ + P(y). */
    public double lowest(double[] lambda) {
        if (lower == upper) {
            return Vectors.dot(lambda, lower);
        }
        double sum = 0;
        for (int j = 0; j < lower.length; j++) {
            if (lambda[j] == 0 || inRegion(j)) {
                continue;
            }
            sum += lambda[j] * (lambda[j] > 0 ? lower[j] : upper[j])
                    - (weights[j] > 0 ? lambda[j] * lambda[j] / (2 * weights[j]) : 0);
        }
        for (Region region : regions) {
            sum += region.lowest(lambda);
        }
        return sum;
    }

    /** ⟨λ,Ax⟩ + P(Ax) − h(λ) without the set's own +∞, summed row by row so that large multipliers do not cancel. */
    public double gap(double[] lambda, double[] ax) {
        double sum = 0;
        for (int j = 0; j < lower.length; j++) {
            if (lower == upper) {
                sum += lambda[j] == 0 ? 0 : lambda[j] * (ax[j] - lower[j]);
            } else if (!inRegion(j)) {
                double slack = weights[j] > 0 ? beyond(j, ax[j]) + lambda[j] / weights[j] : 0;
                sum += weights[j] * slack * slack / 2 + push(j, lambda[j], ax[j]);
            }
        }
        for (Region region : regions) {
            sum += region.gap(lambda, ax);
        }
        return sum;
    }

    /**
     * Returns a row's multiplier times the distance from the bound that it pushes on. A soft row's value counts as far
     * as its bounds.
     */
    public double push(int row, double multiplier, double value) {
        double counted = weights[row] > 0 ? Math.max(lower[row], Math.min(upper[row], value)) : value;
        return multiplier == 0 ? 0 : multiplier * (counted - landmark(row, multiplier < 0));
    }

    public List<Region> regions() {
        return List.of(regions);
    }

    /** Moves λ to where h is finite. */
    public void admit(double[] lambda) {
        for (int j = 0; j < lower.length; j++) {
            if (!inRegion(j) && Double.isInfinite(lambda[j] > 0 ? lower[j] : upper[j])) {
                lambda[j] = 0;
            }
        }
        for (Region region : regions) {
            region.admit(lambda);
        }
    }

    /** Returns these targets with each row's bounds moved by an amount, which must be 0 within a region. */
    public TargetSet moved(double[] amounts) {
        return centred(amounts, -1);
    }
}
