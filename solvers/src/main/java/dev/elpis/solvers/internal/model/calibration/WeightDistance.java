package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;

/** How far a weight w lies from its base weight d. */
public enum WeightDistance {
    /** w ln(w/d) − w + d. */
    ENTROPY,

    /** (w − d)²/2d. */
    LINEAR,

    /** A distance that grows steep towards both bounds on the ratio. */
    LOGIT;

    /** Returns w ln(w/d) − w + d. */
    static double entropy(double weight, double base) {
        double ratio = weight / base;
        boolean normal = ratio >= Double.MIN_NORMAL && ratio <= Double.MAX_VALUE;
        return base
                - weight
                + (weight == 0
                        ? 0
                        : weight * (normal ? Vectors.log(ratio) : StrictMath.log(weight) - StrictMath.log(base)));
    }

    /** Returns the derivative of the distance by w, at the ratio w/d. It serves to pool the members of a household. */
    double slope(double ratio) {
        Checks.that(this != LOGIT, "under the logit distance, the members of a household need equal base weights");
        return this == ENTROPY ? Vectors.log(ratio) : ratio - 1;
    }

    /** The inverse of {@link #slope}. */
    double ratio(double slope) {
        return this == ENTROPY ? StrictMath.exp(slope) : 1 + slope;
    }

    /** Returns whether the weights are positive by themselves. Otherwise 0 is a bound like any other. */
    boolean keepsPositive() {
        return this == ENTROPY;
    }
}
