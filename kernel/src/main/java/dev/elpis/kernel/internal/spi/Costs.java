package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Rehearsal;
import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** The cost of each pair, stored an origin an array or computed by a rule; +∞ or absence forbids a pair. The arrays are read-only. */
public final class Costs {
    private static final int SAMPLE = 256;

    /** Squared distances in a square range over about this many times their lower quartile. */
    private static final double QUARTILES = 16;

    private final double[][] values;
    private final @Nullable CostRule rule;
    private final int origins;

    /** Each origin's destinations in ascending order; null if every origin lists all. */
    private final int @Nullable [][] destinationsOf;

    private final int destinations;
    private final long cells;
    private final double min;
    private final double max;

    private final double typicalRange;
    private final boolean allAllowed;

    public Costs(int destinations, int @Nullable [][] destinationsOf, double[][] values) {
        this.values = values;
        rule = null;
        origins = values.length;
        this.destinationsOf = destinationsOf;
        this.destinations = destinations;
        cells = Arrays.stream(values).mapToLong(row -> row.length).sum();
        Rehearsal.COSTS.before(cells);
        double[] figures = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
        boolean forbidden = false;
        for (int i = 0; i < values.length; i++) {
            double sum = Simd.get().minMaxSum(values[i], figures);
            if (Double.isNaN(sum) || figures[0] == Double.NEGATIVE_INFINITY) {
                checkRow(i);
            }
            forbidden |= !Double.isFinite(sum);
        }
        allAllowed = !forbidden;
        boolean none = figures[0] > figures[1];
        min = none ? 0 : figures[0];
        max = none ? 0 : figures[1];
        typicalRange = sampleRange();
    }

    /** Costs by a rule. {@code min} and {@code max} may be bounds. */
    public Costs(int origins, int destinations, CostRule rule, double min, double max, boolean allAllowed) {
        this.origins = origins;
        this.destinations = destinations;
        this.rule = rule;
        this.min = min;
        this.max = max;
        this.allAllowed = allAllowed;
        values = new double[0][];
        destinationsOf = null;
        cells = (long) origins * destinations;
        typicalRange = sampleRange();
    }

    public @Nullable CostRule rule() {
        return rule;
    }

    private void checkRow(int origin) {
        for (int k = 0; k < values[origin].length; k++) {
            if (!(values[origin][k] > Double.NEGATIVE_INFINITY)) {
                throw new IllegalArgumentException(
                        "the cost from origin " + origin + " to destination " + destination(origin, k) + " is "
                                + values[origin][k] + "; it must be finite, or Infinity to forbid the pair");
            }
        }
    }

    public int origins() {
        return origins;
    }

    public int destinations() {
        return destinations;
    }

    public double min() {
        return min;
    }

    public double max() {
        return max;
    }

    /** Describes the rows of some margins, and after them the row of costs if there is one. */
    public RowProfile.Spread spread(double[] margins, boolean costRow) {
        // Rounding is allowed for by the root of the columns. A margin's terms may all round alike, so that root must
        // be their number.
        long side = Math.max(origins, destinations);
        RowProfile.Spread entries = RowProfile.Spread.blank(margins.length + (costRow ? 1 : 0), side * side);
        for (int j = 0; j < margins.length; j++) {
            entries.set(j, 0, margins[j] > 0 ? 1 : 0, 1, 0);
        }
        if (costRow) {
            // Finding the least magnitude among costs of both signs is not worth a pass, so a safely small one stands
            // in.
            entries.set(margins.length, min, max, Math.max(Math.max(min, -max), 1e-10 * typicalRange()), 0);
        }
        return entries;
    }

    public long cells() {
        return cells;
    }

    /** Returns the number of an origin's entries. */
    public int length(int origin) {
        return rule == null ? values[origin].length : destinations;
    }

    public double at(int origin, int entry) {
        return rule == null ? values[origin][entry] : rule.at(origin, entry);
    }

    /** Returns the origin's costs, in {@code room} if they are not stored. */
    public double[] row(int origin, double[] room) {
        if (rule == null) {
            return values[origin];
        }
        rule.row(origin, room);
        return room;
    }

    public int destination(int origin, int entry) {
        return destinationsOf == null ? entry : destinationsOf[origin][entry];
    }

    /** The place of a destination among the origin's entries; negative if it has none. */
    public int entry(int origin, int destination) {
        return destinationsOf == null ? destination : Arrays.binarySearch(destinationsOf[origin], destination);
    }

    public boolean dense() {
        return destinationsOf == null;
    }

    /** Sets z, over the origin's entries, to μⱼ + factor·cᵢⱼ, or −∞ where forbidden; returns the largest. */
    public double logits(int origin, double[] mu, double factor, double[] z) {
        return Simd.get().addScaledMax(pick(origin, mu, z), factor, row(origin, z), length(origin), z);
    }

    /** The part of a vector over destinations that belongs to the origin's entries, in {@code room} if need be. */
    public double[] pick(int origin, double[] byDestination, double[] room) {
        if (destinationsOf == null) {
            return byDestination;
        }
        int[] index = destinationsOf[origin];
        for (int k = 0; k < index.length; k++) {
            room[k] = byDestination[index[k]];
        }
        return room;
    }

    /** Adds factor·e, given over the origin's entries, to a vector over destinations. */
    public void spread(int origin, double factor, double[] e, double[] sums) {
        if (destinationsOf == null) {
            Simd.get().axpy(factor, e, 0, sums, 0, destinations);
            return;
        }
        int[] index = destinationsOf[origin];
        for (int k = 0; k < index.length; k++) {
            sums[index[k]] += factor * e[k];
        }
    }

    /** The origin's costs with 0 for a forbidden pair, whose weight is 0; in {@code room} if need be. */
    public double[] finite(int origin, double[] room) {
        double[] row = row(origin, room);
        if (allAllowed) {
            return row;
        }
        Simd.get().shiftFinite(row, length(origin), 0, room);
        return room;
    }

    /** Returns a copy with the offset subtracted from every cost. */
    public Costs minus(double offset) {
        double[][] shifted = new double[origins][];
        for (int i = 0; i < origins; i++) {
            shifted[i] = new double[length(i)];
            Simd.get().affine(row(i, shifted[i]), 0, length(i), offset, 1, shifted[i], 0);
        }
        return with(shifted);
    }

    /** Returns other numbers for the same entries. */
    public Costs with(double[][] others) {
        return new Costs(destinations, destinationsOf, others);
    }

    /** Returns whether every origin may send trips to every destination. */
    public boolean complete() {
        return dense() && allAllowed;
    }

    /** Returns the range of the costs without outliers, such as a huge cost for "no route", judged from a sample. */
    public double typicalRange() {
        return typicalRange;
    }

    private double sampleRange() {
        SplittableRandom random = new SplittableRandom(1);
        double[] sample = new double[(int) Math.min(SAMPLE, 4 * cells)];
        int count = 0;
        for (int k = 0; k < sample.length; k++) {
            int origin = random.nextInt(origins);
            sample[count] = length(origin) == 0 ? min : at(origin, random.nextInt(length(origin)));
            count += sample[count] > min && sample[count] <= max ? 1 : 0;
        }
        Arrays.sort(sample, 0, count);
        return count == 0 ? max - min : Math.min(max - min, QUARTILES * (sample[count / 4] - min));
    }
}
