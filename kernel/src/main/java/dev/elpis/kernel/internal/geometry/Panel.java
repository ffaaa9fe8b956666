package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import java.util.Arrays;

/**
 * One worker's view of consecutive origins in a narrow table of finite costs. Such rows fill no vectors, and a call for
 * each would cost more than its arithmetic. So a panel has an array for each destination, and its loops run along the
 * origins. They give the bits that the loops over a row give.
 */
final class Panel {
    static final int ORIGINS = 256;

    private static final int MAX_DESTINATIONS = 32;

    /** By destination, and then by origin from the panel's first on. */
    final double[][] costs;

    final double[][] trips;

    /** Vectors over the panel's origins. */
    final double[] references = new double[ORIGINS];

    final double[] sums = new double[ORIGINS];
    final double[] scales = new double[ORIGINS];

    private final Loops loops = Simd.get();
    private final DenseArray table;
    private final double[] rows;
    private int first;
    private int count;

    Panel(DenseArray table) {
        this.table = table;
        costs = new double[table.columns()][ORIGINS];
        trips = new double[table.columns()][ORIGINS];
        rows = new double[table.columns() * ORIGINS];
    }

    static boolean suits(DenseArray table) {
        return table.columns() <= MAX_DESTINATIONS && table.rows() >= 2 * ORIGINS;
    }

    /** Turns to the origins from {@code from} on, but not as far as {@code end}, and returns their number. */
    int read(int from, int end) {
        first = from;
        count = Math.min(ORIGINS, end - from);
        table.readRows(first, count, rows);
        for (int j = 0; j < costs.length; j++) {
            double[] column = costs[j];
            for (int i = 0, at = j; i < count; i++, at += costs.length) {
                column[i] = rows[at];
            }
        }
        return count;
    }

    /**
     * Sets the references to each origin's largest logit, and {@code weights} to the exponentials against them. An
     * origin without supply gets zeros.
     */
    void weigh(Scalings at, double[] supply, double[][] weights) {
        for (int i = 0; i < count; i++) {
            references[i] = supply[first + i] > 0 ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        for (int j = 0; j < costs.length; j++) {
            findLogits(at, j, weights[j]);
            raise(references, weights[j], count);
        }
        for (double[] logits : weights) {
            exponentiate(logits);
        }
    }

    /** Sets the trips to those of a plan. */
    void findTrips(Scalings at) {
        for (int i = 0; i < count; i++) {
            references[i] = at.masses[first + i] == 0 ? Double.POSITIVE_INFINITY : at.references[first + i];
            scales[i] = at.scale(first + i);
        }
        for (int j = 0; j < costs.length; j++) {
            findLogits(at, j, trips[j]);
            exponentiate(trips[j]);
            loops.multiply(trips[j], 0, scales, 0, count, trips[j]);
        }
    }

    void writeTrips(DenseArray out) {
        for (int j = 0; j < trips.length; j++) {
            double[] column = trips[j];
            for (int i = 0, at = j; i < count; i++, at += trips.length) {
                rows[at] = column[i];
            }
        }
        out.writeRows(first, count, rows);
    }

    private void findLogits(Scalings at, int destination, double[] out) {
        Arrays.fill(out, 0, count, at.mu[destination]);
        loops.axpy(at.factor, costs[destination], 0, out, 0, count);
    }

    private void exponentiate(double[] logits) {
        loops.axpy(-1, references, 0, logits, 0, count);
        loops.exp(logits, 0, count, 0);
    }

    /** C2 vectorises this loop by itself. */
    private static void raise(double[] maxima, double[] values, int n) {
        for (int i = 0; i < n; i++) {
            maxima[i] = Math.max(maxima[i], values[i]);
        }
    }
}
