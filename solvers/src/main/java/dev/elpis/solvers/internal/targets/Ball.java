package dev.elpis.solvers.internal.targets;

import dev.elpis.kernel.internal.util.Rounding;

/** ‖y − centre‖₂ ≤ ρ. */
public final class Ball extends Region {
    private final double radius;

    public Ball(int[] rows, double[] centre, double radius) {
        super(rows, centre);
        this.radius = radius;
    }

    @Override
    void project(double[] v, double[] out) {
        double distance = distance(v, 0);
        for (int k = 0; k < rows.length; k++) {
            out[rows[k]] = distance <= radius ? v[rows[k]] : origin[k] + offset(v, k) * (radius / distance);
        }
    }

    /** Outside, (ρ/r)(I − uuᵀ) with u the unit vector from the centre. */
    @Override
    void differentiate(double[] v, Derivative out, int index) {
        double distance = distance(v, 0);
        boolean inside = distance <= radius;
        double shrink = inside ? 1 : radius / distance;
        for (int k = 0; k < rows.length; k++) {
            out.set(rows[k], shrink, inside ? 0 : offset(v, k) / distance, 0);
        }
        out.weigh(index, -shrink, 0);
    }

    @Override
    double lowest(double[] lambda) {
        return dotOrigin(lambda) - radius * norm(lambda, 0);
    }

    @Override
    void admit(double[] lambda) {
        // A bounded set admits every λ.
    }

    @Override
    double slackAbove(double[] y) {
        return new Rounding.Sum().add(radius, normAbove(y, 0)).above();
    }

    @Override
    Region at(double[] centre) {
        return new Ball(rows, centre, radius);
    }

    @Override
    Region scaled(int exponent) {
        return new Ball(rows, scaledOrigin(exponent), Math.scalb(radius, exponent));
    }
}
