package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.function.IntPredicate;

/** The domain of a separable objective: bounds on each x, and a limit on their sum. The sum is the last row. */
final class Box {
    private static final int SUM = 0;
    private static final int STEEPEST = 1;

    private final Sweep sweep;
    private final double[] lower;
    private final double[] upper;

    /** How much the x can exceed their lower bounds together, rounded up. */
    private final double slack;

    private final double[] direction;
    private final double[] partials;
    private final Sweep.Visitor supportBlock = this::supportBlock;
    private double offset;
    private boolean exact;

    Box(Sweep sweep, BoxedObjective objective, double maxTotal) {
        this.sweep = sweep;
        lower = objective.lower;
        upper = objective.upper;
        Rounding.Sum rest = new Rounding.Sum().add(maxTotal, 1);
        for (double low : lower) {
            rest.add(low, -1);
        }
        slack = Math.max(0, rest.above());
        direction = new double[sweep.layout.paddedRows()];
        partials = new double[sweep.shards * Sweep.PAD];
    }

    /**
     * Each x goes to the bound that its z favours. Those whose upper bound is out of reach share the slack that is
     * left. If {@code exactly} is set, the result is a bound that holds in exact arithmetic.
     */
    double support(double[] y, boolean exactly) {
        aim(y);
        exact = exactly;
        if (exact) {
            sweep.entries();
        }
        sweep.runAlong(direction, supportBlock);
        double steepest = steepest();
        double sum = steepest == 0 ? 0 : steepest * slack;
        double error = Rounding.error(0, steepest, slack);
        for (int shard = 0; shard < sweep.shards; shard++) {
            error += Rounding.error(sum, partials[shard * Sweep.PAD + SUM], 1);
            sum += partials[shard * Sweep.PAD + SUM];
        }
        return Rounding.above(sum, error);
    }

    private void aim(double[] y) {
        sweep.layout.expand(y, direction);
        offset = y[sweep.layout.rows()];
        Arrays.fill(partials, 0);
    }

    private double steepest() {
        double steepest = 0;
        for (int shard = 0; shard < sweep.shards; shard++) {
            steepest = Math.max(steepest, partials[shard * Sweep.PAD + STEEPEST]);
        }
        return steepest;
    }

    private void supportBlock(Block block, int shard, Sweep.Scratch scratch) {
        if (exact) {
            sweep.productWithError(block, direction, offset, scratch);
        } else {
            Sweep.product(block, direction, offset, scratch);
        }
        int at = shard * Sweep.PAD;
        double sum = partials[at + SUM];
        double error = 0;
        for (int j = 0; j < block.columns; j++) {
            double low = lower[block.first + j];
            double high = upper[block.first + j];
            double doubt = exact ? scratch.w()[j] : 0;
            double most = Rounding.above(scratch.z()[j], doubt);
            if (high - low > slack) {
                partials[at + STEEPEST] = Math.max(partials[at + STEEPEST], most);
                high = low;
            }
            double least = Rounding.below(scratch.z()[j], doubt);
            double term = Math.max(best(most, low, high), best(least, low, high));
            error += exact ? Rounding.error(sum, term, 1) + (term == 0 ? 0 : Math.ulp(term)) : 0;
            sum += term;
        }
        partials[at + SUM] = Rounding.above(sum, error);
    }

    private static double best(double z, double low, double high) {
        double x = z > 0 ? high : low;
        return z == 0 || x == 0 ? 0 : z * x;
    }

    /** Returns the largest [Aᵀy]ᵢ among some columns, or 0 if that is more. */
    double highest(double[] y, IntPredicate among) {
        aim(y);
        sweep.runAlong(direction, (block, shard, scratch) -> {
            double[] z = Sweep.product(block, direction, offset, scratch);
            for (int j = 0; j < block.columns; j++) {
                if (among.test(block.first + j)) {
                    partials[shard * Sweep.PAD + STEEPEST] = Math.max(partials[shard * Sweep.PAD + STEEPEST], z[j]);
                }
            }
        });
        return steepest();
    }

    /** Sets the upper bound to 0 where [Aᵀd]ᵢ is negative, and returns the least such magnitude, or +∞. */
    double cut(double[] d, double[] newUpper) {
        aim(d);
        Arrays.fill(partials, Double.POSITIVE_INFINITY);
        sweep.runAlong(direction, (block, shard, scratch) -> {
            double[] z = Sweep.product(block, direction, offset, scratch);
            for (int j = 0; j < block.columns; j++) {
                if (z[j] < 0 && upper[block.first + j] > 0 && lower[block.first + j] == 0) {
                    newUpper[block.first + j] = 0;
                    partials[shard * Sweep.PAD] = Math.min(partials[shard * Sweep.PAD], -z[j]);
                }
            }
        });
        return Arrays.stream(partials).min().orElseThrow();
    }

    /** Where no x is negative, a row of one sign ends at 0. Nothing else is known of the ranges. */
    RowProfile profile() {
        double[] live = Vectors.of(lower.length, i -> lower[i] == 0 && upper[i] == 0 ? Double.NEGATIVE_INFINITY : 0);
        int count = LogPrior.of(live).live();
        RowProfile own = count == live.length
                ? sweep.profileOfAllColumns()
                : sweep.tally(live, 0).finish(count);
        int rows = sweep.layout.rows();
        boolean signed = Arrays.stream(lower).anyMatch(low -> low < 0);
        RowProfile.Ranges entries = own.entries();
        RowProfile.Ranges all = RowProfile.Ranges.blank(rows + 1, count);
        RowProfile profile = new RowProfile(all, new double[rows + 1], new double[rows + 1], own.fingerprints());
        for (int j = 0; j < rows; j++) {
            profile.entries().set(j, entries.min()[j], entries.max()[j], entries.least()[j], entries.fill()[j]);
            profile.lowest()[j] = signed || entries.min()[j] < 0 ? Double.NEGATIVE_INFINITY : 0;
            profile.highest()[j] = signed || entries.max()[j] > 0 ? Double.POSITIVE_INFINITY : 0;
        }
        profile.entries().set(rows, 1, 1, 1, 1);
        profile.lowest()[rows] = Double.NEGATIVE_INFINITY;
        profile.highest()[rows] = Double.POSITIVE_INFINITY;
        return profile;
    }
}
