package dev.elpis.solvers.soak;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;

/** What makes a family of problems awkward. All but WILD are ordinary, and must never stop short. */
enum Twist {
    PLAIN,
    /** A column repeats another, except for one entry that is up to 1e10 times the others. */
    OUTLIER,
    /** A row has up to 1e10 added to every entry. */
    OFFSET,
    /** A target is as little as 1e-12 of the total. */
    RARE,
    /** A row is the sum of two others. */
    DEPENDENT,
    /** The targets come from a point with many zeros, or with many x on their bounds. */
    BOUNDARY,
    /** The targets lie beyond reach by 1e-6 to 1e-2 of their scale. */
    INFEASIBLE,
    /** Soft targets have weights of up to 1e6 in scaled units, and may be out of reach. */
    STIFF,
    /**
     * Several of the above at once, with thin sets, weights of up to 1e10, priors that span 20 orders of magnitude, and
     * outliers whose tiny x other targets fix.
     */
    WILD,
    /** Dependent targets are rounded to between 2 and 12 digits. From 11 digits on, the tolerance must absorb that. */
    ROUNDED,
    /** The rows are narrow Gaussians, many of which have only their tails on the columns, with noisy soft targets. */
    TAILS,
    /**
     * A row's entries are below 1e-10: down to 1e-100 with a target as small, or down to 1e-300 with a soft one of
     * ordinary size.
     */
    NEAR_ZERO;

    /** Rounds some numbers that are not 0 to so many digits. */
    static void round(double[] values, int digits) {
        Arrays.setAll(
                values,
                k -> Double.isFinite(values[k])
                        ? new BigDecimal(values[k], new MathContext(digits)).doubleValue()
                        : values[k]);
    }

    /** Returns the twists of one problem of this family. */
    Set<Twist> draw(Random random) {
        return Arrays.stream(values())
                .filter(twist -> twist == this
                        || (this == ROUNDED && twist == DEPENDENT)
                        || (this == WILD
                                && twist.compareTo(WILD) < 0
                                && random.nextInt(twist == INFEASIBLE ? 6 : 2) == 0))
                .collect(Collectors.toSet());
    }
}
