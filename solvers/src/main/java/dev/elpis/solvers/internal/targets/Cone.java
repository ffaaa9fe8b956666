package dev.elpis.solvers.internal.targets;

/** y − apex = (t, w) with t ≥ ‖w‖₂. The cone is its own dual. */
public final class Cone extends Region {
    public Cone(int[] rows, double[] apex) {
        super(rows, apex);
    }

    @Override
    void project(double[] v, double[] out) {
        double t = offset(v, 0);
        double r = distance(v, 1);
        double height = Math.max(0, (t + r) / 2);
        for (int k = 0; k < rows.length; k++) {
            out[rows[k]] =
                    r <= t ? v[rows[k]] : origin[k] + (k == 0 || height == 0 ? height : offset(v, k) * (height / r));
        }
    }

    /** Between the cone and its polar, aI + (1 − a)e₊e₊ᵀ − ae₋e₋ᵀ with a = (1 + t/r)/2 and e± = (1, ±w/r)/√2. */
    @Override
    void differentiate(double[] v, Derivative out, int index) {
        double t = offset(v, 0);
        double r = distance(v, 1);
        boolean between = r > Math.abs(t);
        double a = between ? (1 + t / r) / 2 : r <= t ? 1 : 0;
        for (int k = 0; k < rows.length; k++) {
            double along = !between ? 0 : k == 0 ? 1 : offset(v, k) / r;
            out.set(rows[k], a, along, k == 0 ? along : -along);
        }
        out.weigh(index, (1 - a) / 2, -a / 2);
    }

    @Override
    double lowest(double[] lambda) {
        return lambda[rows[0]] >= norm(lambda, 1) ? dotOrigin(lambda) : Double.NEGATIVE_INFINITY;
    }

    @Override
    void admit(double[] lambda) {
        // A little inside, so that a user's own sum of squares agrees.
        lambda[rows[0]] = Math.max(lambda[rows[0]], normAbove(lambda, 1));
    }

    @Override
    double slackAbove(double[] y) {
        return y[rows[0]] >= normAbove(y, 1) ? 0 : Double.POSITIVE_INFINITY;
    }

    @Override
    Region at(double[] apex) {
        return new Cone(rows, apex);
    }

    @Override
    Region scaled(int exponent) {
        return at(scaledOrigin(exponent));
    }
}
