package dev.elpis.kernel.internal.spi.plan;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Optional;

/**
 * The costs between origins and destinations: a table, a list of pairs, a seed, two clouds of points or a grid. Only a
 * geometry knows which it is. A cost of +∞ forbids its pair, as does the lack of an entry. It is thread-safe, and the
 * arrays that it returns are read-only.
 *
 * <p>The defaults are those of a geometry in which every origin has an entry for each destination.
 */
public interface Geometry {
    int origins();

    int destinations();

    /** Returns the number of entries. */
    long cells();

    /** Returns about how much of the heap the costs take. */
    double bytes();

    /** Returns the least finite cost, or a bound on it. */
    double min();

    double max();

    /** Returns the range of the costs without outliers, such as a huge cost for "no route", judged from a sample. */
    double typicalRange();

    /** Returns whether every origin may send trips to every destination. */
    boolean complete();

    /**
     * Returns whether a cost is computed whenever it is needed. There may then be far too many to visit or to store.
     */
    boolean isComputed();

    /**
     * Returns whether each cost is within a slack of that of the way back. There must be as many origins as
     * destinations.
     */
    boolean isSymmetric(double slack);

    /** Returns the costs of an origin's entries, in {@code scratch} unless they are stored in an array. */
    double[] row(int origin, double[] scratch);

    /** Returns one entry of {@link #row}, to the bit. */
    double at(int origin, int entry);

    /** Returns other numbers for the same entries. */
    Geometry with(double[][] others);

    /** Gives a number for a pair from the one that it has. */
    interface Rule {
        double of(int origin, int destination, double entry);
    }

    default Geometry map(Rule rule) {
        return with(Vectors.rows(origins(), i -> Vectors.of(length(i), k -> rule.of(i, destination(i, k), at(i, k)))));
    }

    /** Returns the same costs, resting on none of the user's memory. */
    Geometry detached();

    /**
     * Returns the quickest means to apply exp(factor·c) for one solve. With {@code withCost}, every sweep also finds
     * the mean cost.
     */
    GibbsKernel kernel(SideRule origins, SideRule destinations, boolean withCost, Resources resources);

    /** Returns the points that the costs come from, if they do. */
    default Optional<Clouds> clouds() {
        return Optional.empty();
    }

    /** Returns the trips of some scalings, if there is a quicker way to them than an exponential for each. */
    default Optional<Cells> scaled(Scalings at) {
        return Optional.empty();
    }

    /** Finds the entries of an origin whose logits μⱼ + factor·cᵢⱼ may reach a level. It is thread-safe. */
    interface Search {
        /**
         * Lists those entries in ascending order and returns their number; or −1 if they are so many that the whole row
         * is quicker.
         */
        int find(int origin, double level, int[] entries, double[] scratch);
    }

    /** Returns a search that visits only part of a row, if the geometry has one for these scalings. */
    default Search search(Scalings at) {
        return (origin, level, entries, scratch) -> -1;
    }

    /** Returns whether every origin has an entry for each destination. */
    default boolean dense() {
        return true;
    }

    /** Returns the number of an origin's entries. */
    default int length(int origin) {
        return destinations();
    }

    default int destination(int origin, int entry) {
        return entry;
    }

    /** Returns the place of a destination among the origin's entries; negative if it has none. */
    default int entry(int origin, int destination) {
        return destination;
    }

    /**
     * Returns the part of a vector over destinations that belongs to the origin's entries, in {@code scratch} if need
     * be.
     */
    default double[] pick(int origin, double[] byDestination, double[] scratch) {
        return byDestination;
    }

    /** Adds factor·e, given over the origin's entries, to a vector over destinations. */
    default void addTo(int origin, double factor, double[] e, double[] sums) {
        Simd.get().axpy(factor, e, 0, sums, 0, destinations());
    }

    /** Sets z, over the origin's entries, to μⱼ + factor·cᵢⱼ, or −∞ where forbidden; returns the largest. */
    default double logits(int origin, double[] mu, double factor, double[] z) {
        return Simd.get().addScaledMax(pick(origin, mu, z), factor, row(origin, z), length(origin), z);
    }

    /** Returns the origin's costs with 0 for a forbidden pair, whose weight is 0; in {@code scratch} if need be. */
    default double[] finite(int origin, double[] scratch) {
        double[] row = row(origin, scratch);
        if (complete()) {
            return row;
        }
        Simd.get().shiftFinite(row, length(origin), 0, scratch);
        return scratch;
    }

    /** Describes the rows of some margins, and after them the row of costs if there is one. */
    default RowProfile.Ranges ranges(double[] margins, boolean costRow) {
        // The tolerance allows for rounding by the root of the columns, but a margin's terms may all round alike.
        long side = Math.max(origins(), destinations());
        RowProfile.Ranges entries = RowProfile.Ranges.blank(margins.length + (costRow ? 1 : 0), side * side);
        for (int j = 0; j < margins.length; j++) {
            entries.set(j, 0, margins[j] > 0 ? 1 : 0, 1, 0);
        }
        if (costRow) {
            // The least magnitude among costs of both signs is not worth a pass, so a safely small one stands in.
            entries.set(margins.length, min(), max(), Math.max(Math.max(min(), -max()), 1e-10 * typicalRange()), 0);
        }
        return entries;
    }
}
