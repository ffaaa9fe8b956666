package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/** Checks what users give as costs or as a seed, and makes tables of it. */
public final class CostSources {
    /** The most that α times a cost may be in a solve, which leaves room to add multipliers. */
    static final double MAX_LOGIT = 1e300;

    private CostSources() {}

    /** The rows are not copied. {@code name} is "cost" or "seed". */
    public static Geometry table(String name, double[][] rows) {
        if (rows.length == 0 || rows[0].length == 0) {
            throw new IllegalArgumentException("the " + name + " needs at least one origin and one destination");
        }
        for (int i = 0; i < rows.length; i++) {
            if (rows[i].length != rows[0].length) {
                Checks.length("row " + i + " of the " + name, rows[i].length, rows[0].length);
            }
        }
        return Kernels.table(DenseArray.of(rows));
    }

    public static Geometry seed(double[][] rows) {
        try {
            Geometry seed = table("seed", rows);
            if (seed.complete()) {
                return seed;
            }
        } catch (IllegalArgumentException notFinite) {
            if (Arrays.stream(rows).flatMapToDouble(Arrays::stream).allMatch(Double::isFinite)) {
                throw notFinite;
            }
        }
        throw new IllegalArgumentException("every cell of the seed must be finite; a pair without trips is 0");
    }

    /** A pair that is not listed gets {@code absent}, or no entry. */
    public static Geometry pairs(String name, int origins, int destinations, PairList list, double absent) {
        Checks.that(origins > 0 && destinations > 0, "the " + name + " needs at least one origin and one destination");
        Checks.size(
                "the number of origins and destinations together",
                (long) origins + destinations,
                Checks.MAX_LENGTH - 1);
        Checks.length("origin", list.origin().length, list.cost().length);
        Checks.length("destination", list.destination().length, list.cost().length);
        return list.toCosts(origins, destinations, absent);
    }

    public static Geometry grid(int rows, int columns, double aspect) {
        Checks.that(aspect >= 1e-50 && aspect <= 1e50, "the aspect must be from 1e-50 to 1e50");
        Checks.that(rows > 0 && columns > 0, "a grid needs at least one row and one column");
        Checks.size("twice the number of the grid's cells", 2L * rows * columns, Checks.MAX_LENGTH - 2);
        return Kernels.grid(rows, columns, aspect);
    }

    /** The points are copied. For arcs they are latitudes and longitudes in degrees. */
    public static Geometry points(double[][] from, double[][] to, Distance form) {
        Checks.that(
                from.length > 0 && to.length > 0 && from[0].length > 0,
                "each side needs at least one point, with at least one coordinate");
        double[][] origins = copy("origin", from, from[0].length, form);
        double[][] destinations = copy("destination", to, from[0].length, form);
        double[][] byAxis = new double[origins[0].length][destinations.length];
        for (int j = 0; j < destinations.length; j++) {
            for (int d = 0; d < byAxis.length; d++) {
                byAxis[d][j] = destinations[j][d];
            }
        }
        Geometry costs = Kernels.points(form, origins, byAxis);
        Checks.that(Double.isFinite(costs.max()), "the points are too far apart for their costs to be doubles");
        return costs;
    }

    /** Returns the points at a length of √½, where their squared distance is one less the cosine of their angle. */
    public static double[][] directions(String side, double[][] points) {
        double[][] directions = new double[points.length][];
        for (int k = 0; k < points.length; k++) {
            double length = Vectors.norm(points[k]) * Math.sqrt(2);
            if (length == 0 && points[k].length > 0) {
                throw new IllegalArgumentException(
                        "the point of " + side + " " + k + " is 0, so it has no angle for the cosine");
            }
            directions[k] = Vectors.map(points[k], x -> x / length);
        }
        return directions;
    }

    private static double[][] copy(String side, double[][] points, int dimensions, Distance form) {
        double[][] copies = new double[points.length][];
        for (int k = 0; k < points.length; k++) {
            if (points[k].length != dimensions || !Arrays.stream(points[k]).allMatch(Double::isFinite)) {
                throw new IllegalArgumentException("the point of " + side + " " + k + " must have " + dimensions
                        + " finite coordinates, as the first origin has");
            }
            copies[k] = form == Distance.ARC ? onSphere(side, k, points[k]) : points[k].clone();
        }
        return copies;
    }

    private static double[] onSphere(String side, int zone, double[] point) {
        if (point.length != 2 || Math.abs(point[0]) > 90) {
            throw new IllegalArgumentException(
                    "haversine needs a latitude from -90 to 90 and then a longitude, in degrees, but " + side + " "
                            + zone + " is at " + Arrays.toString(point));
        }
        double latitude = Math.toRadians(point[0]);
        double longitude = Math.toRadians(point[1]);
        return new double[] {
            StrictMath.cos(latitude) * StrictMath.cos(longitude),
            StrictMath.cos(latitude) * StrictMath.sin(longitude),
            StrictMath.sin(latitude)
        };
    }

    /** A stored cost may be so high that its weight is 0 in any case. The normal form lowers it. */
    public static void checkAlpha(double alpha, Geometry costs) {
        double favoured = Math.max(0, alpha > 0 ? -costs.min() : costs.max());
        Checks.that(
                Math.abs(alpha) * Math.max(1, costs.isComputed() ? costs.max() : favoured) <= MAX_LOGIT,
                "alpha, and alpha times every cost, must be finite");
    }
}
