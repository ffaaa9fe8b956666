package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.spi.plan.Distance;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.stream.DoubleStream;

/**
 * The distances between two clouds of points. Each is a rising function of a sum over the coordinates.
 *
 * @param from the origins, a point an array
 * @param to the destinations, a coordinate an array
 */
record PointCosts(Distance form, double[][] from, double[][] to) {
    private static final double EARTH_RADIUS_KM = 6371;

    /** The series of asin(x)/x in x². For x up to ½, the terms beyond these are below rounding. */
    private static final double[] ARCSINE = new double[24];

    static {
        double coefficient = 1;
        for (int k = 0; k < ARCSINE.length; k++) {
            ARCSINE[k] = coefficient / (2 * k + 1);
            coefficient *= (2 * k + 1.0) / (2 * k + 2);
        }
    }

    /** Sets a range of {@code out} to the costs from a point to those of another cloud, given a coordinate an array. */
    void fill(double[] point, double[][] cloud, int first, int end, double[] out) {
        Arrays.fill(out, first, end, 0);
        for (int d = 0; d < point.length; d++) {
            if (form == Distance.MAGNITUDES) {
                addMagnitudes(point[d], cloud[d], first, end, out);
            } else {
                addSquares(point[d], cloud[d], first, end, out);
            }
        }
        finish(out, first, end);
    }

    private static void addSquares(double x, double[] others, int first, int end, double[] out) {
        for (int j = first; j < end; j++) {
            out[j] += (others[j] - x) * (others[j] - x);
        }
    }

    private static void addMagnitudes(double x, double[] others, int first, int end, double[] out) {
        for (int j = first; j < end; j++) {
            out[j] += Math.abs(others[j] - x);
        }
    }

    /** Turns sums over the coordinates into costs. */
    void finish(double[] sums, int first, int end) {
        if (form == Distance.ROOT || form == Distance.ARC) {
            for (int j = first; j < end; j++) {
                sums[j] = Math.sqrt(sums[j]);
            }
        }
        for (int j = first; j < end && form == Distance.ARC; j++) {
            sums[j] = arc(sums[j]);
        }
    }

    double sum(int origin, int destination) {
        double sum = 0;
        for (int d = 0; d < to.length; d++) {
            double apart = to[d][destination] - from[origin][d];
            sum += form == Distance.MAGNITUDES ? Math.abs(apart) : apart * apart;
        }
        return sum;
    }

    double at(int origin, int destination) {
        double sum = sum(origin, destination);
        return form == Distance.ROOT ? Math.sqrt(sum) : form == Distance.ARC ? arc(Math.sqrt(sum)) : sum;
    }

    private static double arc(double chord) {
        double half = Math.min(1, chord / 2);
        return 2
                * EARTH_RADIUS_KM
                * (half <= 0.5 ? arcsine(half) : Math.PI / 2 - 2 * arcsine(Math.sqrt((1 - half) / 2)));
    }

    /** {@code StrictMath.asin} is a native call on JDK 17, and takes several times as long. */
    private static double arcsine(double x) {
        double square = x * x;
        double even = 0;
        double odd = 0;
        for (int k = ARCSINE.length - 2; k >= 0; k -= 2) {
            even = even * (square * square) + ARCSINE[k];
            odd = odd * (square * square) + ARCSINE[k + 1];
        }
        return x * (even + square * odd);
    }

    /** Returns a bound on the costs: that between the corners of a box around both clouds. */
    double max() {
        double[] sum = new double[1];
        for (int d = 0; d < to.length; d++) {
            int axis = d;
            DoubleSummaryStatistics all = DoubleStream.concat(
                            Arrays.stream(to[d]), Arrays.stream(from).mapToDouble(point -> point[axis]))
                    .summaryStatistics();
            double side = all.getMax() - all.getMin();
            sum[0] += form == Distance.MAGNITUDES ? side : side * side;
        }
        finish(sum, 0, 1);
        return sum[0];
    }
}
