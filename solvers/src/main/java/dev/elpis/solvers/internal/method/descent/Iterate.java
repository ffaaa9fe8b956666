package dev.elpis.solvers.internal.method.descent;

import dev.elpis.solvers.internal.dual.Point;

/** A point of the smooth function that descent minimises. */
final class Iterate {
    final Point point;

    /** The diagonal of ∇²ψ. */
    final double[] curvature;

    /** Ax less what the targets ask for at this λ; 0 for ranges and inactive rows. */
    final double[] gradient;

    double value;

    /** How much of the value may be rounding. */
    double noise;

    Iterate(int rows) {
        point = new Point(new double[rows]);
        curvature = new double[rows];
        gradient = new double[rows];
    }
}
