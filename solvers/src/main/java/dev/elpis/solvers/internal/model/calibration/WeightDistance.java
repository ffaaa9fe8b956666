package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.columns.Bounds;
import dev.elpis.solvers.internal.model.columns.Objective;
import java.util.function.Supplier;

/** How far a weight w lies from its base weight d, and all that a calibration does differently because of that. */
public enum WeightDistance {
    /** w ln(w/d) − w + d. Under a fixed total the last two terms are constant, and are left out. */
    ENTROPY {
        @Override
        Objective objective(Columns given) {
            double[] logs = new double[given.priors.length];
            for (int i = 0; i < logs.length; i++) {
                logs[i] = given.priors[i] == 0 ? Double.NEGATIVE_INFINITY : Vectors.log(given.priors[i]);
            }
            boolean fixed = given.total.fixed();
            return Objective.Entropy.of(
                    LogPrior.of(logs), fixed ? 0 : 1, fixed && !given.limits.any() ? null : given.bounds.get());
        }

        @Override
        double of(int index, double weight, double base, WeightLimits limits, Total total) {
            double ratio = weight / base;
            boolean normal = ratio >= Double.MIN_NORMAL && ratio <= Double.MAX_VALUE;
            double log = weight == 0 ? 0 : normal ? Vectors.log(ratio) : StrictMath.log(weight) - StrictMath.log(base);
            return weight * log + (total.fixed() ? 0 : base - weight);
        }

        @Override
        double offset(double[] base, double[] priors, Total total) {
            return total.fixed() ? 0 : Vectors.sum(base);
        }

        @Override
        double slopeAtBase() {
            return 1;
        }

        @Override
        double slope(double ratio) {
            return Vectors.log(ratio);
        }

        @Override
        double ratio(double slope) {
            return StrictMath.exp(slope);
        }

        @Override
        public boolean keepsPositive() {
            return true;
        }
    },

    /** (w − d)²/2d. */
    LINEAR {
        @Override
        Objective objective(Columns given) {
            return Objective.ChiSquare.of(given.priors, given.bounds.get());
        }

        @Override
        double of(int index, double weight, double base, WeightLimits limits, Total total) {
            return (weight - base) / base * (weight - base) / 2;
        }

        /** This much is left when the members of each household take its prior. */
        @Override
        double offset(double[] base, double[] priors, Total total) {
            return (Vectors.sum(base) - Vectors.sum(priors)) / 2;
        }
    },

    /** See {@link Logit}. */
    LOGIT {
        @Override
        void check(WeightLimits limits, String household) {
            Checks.that(
                    limits.encloseBase(),
                    "the logit distance needs both bounds on the ratio, the least below 1 and the greatest above 1");
            Checks.that(
                    household.isEmpty() || !limits.ratiosVary(),
                    "under the logit distance, households cannot have bounds on the ratio from a column");
        }

        @Override
        Objective objective(Columns given) {
            return new Objective.Custom(new Logit(given.priors, given.limits), given.bounds.get(), 0);
        }

        @Override
        double of(int index, double weight, double base, WeightLimits limits, Total total) {
            return Logit.value(index, weight, base, limits);
        }

        @Override
        double slope(double ratio) {
            throw new IllegalArgumentException(
                    "under the logit distance, the members of a household need equal base weights");
        }
    };

    /** What an objective is made of. The bounds take a pass, and plain raking needs none. */
    record Columns(Total total, double[] priors, WeightLimits limits, Supplier<Bounds> bounds) {}

    /** Refuses bounds that do not suit the distance. */
    void check(WeightLimits limits, String household) {}

    /** States the distance over the columns. */
    abstract Objective objective(Columns given);

    /** Returns the distance of one weight, whose base weight is positive. */
    abstract double of(int index, double weight, double base, WeightLimits limits, Total total);

    /**
     * Returns the respondents' distance less the {@link #objective}. Without households, the priors are the base
     * weights.
     */
    double offset(double[] base, double[] priors, Total total) {
        return 0;
    }

    /** Returns the derivative of the objective at w = d, under a fixed total. */
    double slopeAtBase() {
        return 0;
    }

    /** Returns the derivative of the distance by w, at the ratio w/d. It serves to pool the members of a household. */
    double slope(double ratio) {
        return ratio - 1;
    }

    /** The inverse of {@link #slope}. */
    double ratio(double slope) {
        return 1 + slope;
    }

    /** Returns whether the weights are positive by themselves. */
    public boolean keepsPositive() {
        return false;
    }
}
