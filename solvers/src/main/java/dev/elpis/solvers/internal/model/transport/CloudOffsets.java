package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Clouds;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import org.jspecify.annotations.Nullable;

/**
 * Takes out of two clouds what cannot change their plan. A point without mass moves onto one that has some, so that it
 * widens no lattice and no range. Under squared distances and exact margins, each cloud moves to the origin: with d
 * between their centres, |x − y|² = |x′ − y′|² + 2⟨d, x′ − y′⟩ + |d|².
 */
final class CloudOffsets {
    /** Clouds are moved if that narrows the box around them by this factor. */
    private static final double NARROWER = 2;

    private CloudOffsets() {}

    /** Returns the costs between the moved clouds, unless they are best left where they are. */
    static @Nullable ReducedCosts of(Clouds clouds, Margins margins) {
        int origins = clouds.from().length;
        int zones = origins + clouds.to()[0].length;
        int dimensions = clouds.to().length;
        boolean translate = clouds.form() == Distance.SQUARES && margins.isExact();
        int[] withMass = {firstWithMass(margins, 0, origins), firstWithMass(margins, origins, zones)};
        double[][] centres = new double[2][dimensions];
        // The squared diagonals of the boxes around all points, those with mass, and those after the move.

        double[] boxes = new double[3];
        for (int d = 0; d < dimensions; d++) {
            double[][] ranges = Vectors.rows(3, k -> new double[] {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY});
            for (int zone = 0; zone < zones; zone++) {
                double x = at(clouds, zone, d);
                widen(ranges[2], x);
                if (margins.trips(zone) != 0) {
                    widen(ranges[zone < origins ? 0 : 1], x);
                }
            }
            double both = Math.max(ranges[0][1], ranges[1][1]) - Math.min(ranges[0][0], ranges[1][0]);
            double wider = Math.max(ranges[0][1] - ranges[0][0], ranges[1][1] - ranges[1][0]);
            boxes[0] += (ranges[2][1] - ranges[2][0]) * (ranges[2][1] - ranges[2][0]);
            boxes[1] += both * both;
            boxes[2] += wider * wider;
            centres[0][d] = ranges[0][0] / 2 + ranges[0][1] / 2;
            centres[1][d] = ranges[1][0] / 2 + ranges[1][1] / 2;
        }
        translate &= NARROWER * NARROWER * boxes[2] < boxes[1];
        if (!translate && !(NARROWER * NARROWER * boxes[1] < boxes[0])) {
            return null;
        }
        double[][] from = new double[origins][dimensions];
        double[][] to = new double[dimensions][zones - origins];
        double[] offsets = new double[zones];
        for (int zone = 0; zone < zones; zone++) {
            int side = zone < origins ? 0 : 1;
            for (int d = 0; d < dimensions; d++) {
                double apart = translate ? centres[0][d] - centres[1][d] : 0;
                double x = at(clouds, margins.trips(zone) == 0 ? withMass[side] : zone, d)
                        - (translate ? centres[side][d] : 0);
                offsets[zone] += side == 0 ? apart * (apart + 2 * x) : -2 * apart * x;
                if (side == 0) {
                    from[zone][d] = x;
                } else {
                    to[d][zone - origins] = x;
                }
            }
        }
        return new ReducedCosts(Kernels.points(clouds.form(), from, to), offsets, new double[zones], 0, 0);
    }

    private static double at(Clouds clouds, int zone, int axis) {
        int origins = clouds.from().length;
        return zone < origins ? clouds.from()[zone][axis] : clouds.to()[axis][zone - origins];
    }

    private static void widen(double[] range, double value) {
        range[0] = value < range[0] ? value : range[0];
        range[1] = value > range[1] ? value : range[1];
    }

    private static int firstWithMass(Margins margins, int from, int to) {
        return from + Math.max(0, Indices.first(to - from, k -> margins.trips(from + k) != 0));
    }
}
