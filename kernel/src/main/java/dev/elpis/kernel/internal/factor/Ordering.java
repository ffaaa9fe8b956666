package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.util.Vectors;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Chooses the method that orders the nodes. */
final class Ordering {
    /** Minimum degree can save at most the work of about this many factors of a band. */
    private static final double FACTORS = 5;

    private Ordering() {}

    /**
     * Returns an order with little fill, or null if the factor would cost more than the limit. Minimum degree takes
     * about the sum of the squared degrees. Where a band's whole factor costs far less than that, the band will do.
     */
    static @Nullable Order of(int[][] neighbours, double limit, BooleanSupplier stopped) {
        BandOrder band = new BandOrder(neighbours);
        double cost = band.cost();
        double[] degrees = Vectors.of(neighbours.length, node -> neighbours[node].length);
        double squares = Vectors.dot(degrees, degrees);
        if (FACTORS * cost < squares && cost < limit) {
            return band.order();
        }
        double mean = Vectors.sum(degrees) / Math.max(1, degrees.length);
        double quarter = Cholesky.cost(neighbours.length / 4);
        // A band this wide, with no hubs to blame, belongs to a tree or to a random pattern. Only the latter fills
        // early, and minimum degree would take minutes to find that its factor is dense.
        boolean mayBeRandom = cost > quarter && quarter > limit && squares < 2 * mean * mean * neighbours.length;
        return MinimumDegree.of(neighbours, limit, mayBeRandom ? mean : Double.POSITIVE_INFINITY, stopped);
    }
}
