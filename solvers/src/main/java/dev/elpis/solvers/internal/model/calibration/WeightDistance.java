package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.columns.SeparableModel;
import dev.elpis.solvers.internal.model.columns.SimplexModel;
import dev.elpis.solvers.internal.targets.TargetSet;

/** How far a weight w lies from its base weight d, and all that a calibration does differently because of that. */
public enum WeightDistance {
    /** w ln(w/d) − w + d. Under a fixed total the last two terms are constant, and are left out. */
    ENTROPY {
        @Override
        Model<double[]> model(Survey survey, TargetSet targets, Total total) {
            // Without a fixed total, w ln(w/d) − w is entropy with the prior e·d, and has its minimum at w = d.
            double[] logs = new double[survey.priors.length];
            for (int i = 0; i < logs.length; i++) {
                logs[i] = survey.priors[i] == 0
                        ? Double.NEGATIVE_INFINITY
                        : Vectors.log(survey.priors[i]) + (total.fixed() ? 0 : 1);
            }
            return total.fixed() && !survey.rules.limits().any()
                    ? new SimplexModel(survey.design.matrix, targets, total, LogPrior.of(logs))
                    : SeparableModel.entropy(survey.design.matrix, targets, total, survey.bounds(), logs);
        }

        @Override
        double of(int index, double weight, double base, WeightLimits limits, Total total) {
            double ratio = weight / base;
            boolean normal = ratio >= Double.MIN_NORMAL && ratio <= Double.MAX_VALUE;
            double log = weight == 0 ? 0 : normal ? Vectors.log(ratio) : StrictMath.log(weight) - StrictMath.log(base);
            return weight * log + (total.fixed() ? 0 : base - weight);
        }

        @Override
        double offset(Survey survey, Total total) {
            return total.fixed() ? 0 : Vectors.sum(survey.base);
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
        boolean keepsPositive() {
            return true;
        }
    },

    /** (w − d)²/2d. */
    LINEAR {
        @Override
        Model<double[]> model(Survey survey, TargetSet targets, Total total) {
            return SeparableModel.chiSquare(survey.design.matrix, targets, total, survey.bounds(), survey.priors);
        }

        @Override
        double of(int index, double weight, double base, WeightLimits limits, Total total) {
            return (weight - base) * (weight - base) / (2 * base);
        }

        /** This much is left when the members of each household take its prior. */
        @Override
        double offset(Survey survey, Total total) {
            return survey.design.units.areHouseholds()
                    ? (Vectors.sum(survey.base) - Vectors.sum(survey.priors)) / 2
                    : 0;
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
        Model<double[]> model(Survey survey, TargetSet targets, Total total) {
            return SeparableModel.custom(
                    survey.design.matrix,
                    targets,
                    total,
                    survey.bounds(),
                    new Logit(survey.priors, survey.rules.limits()));
        }

        @Override
        double of(int index, double weight, double base, WeightLimits limits, Total total) {
            return Logit.value(
                    weight, base, limits.minRatio().at(index), limits.maxRatio().at(index));
        }

        @Override
        double slope(double ratio) {
            throw new IllegalArgumentException(
                    "under the logit distance, the members of a household need equal base weights");
        }
    };

    /** Refuses bounds that do not suit the distance. */
    void check(WeightLimits limits, String household) {}

    /** States the problem over the survey's columns. */
    abstract Model<double[]> model(Survey survey, TargetSet targets, Total total);

    /** Returns the distance of one weight, whose base weight is positive. */
    abstract double of(int index, double weight, double base, WeightLimits limits, Total total);

    /** Returns the respondents' distance less the objective of the {@link #model}. */
    double offset(Survey survey, Total total) {
        return 0;
    }

    /** Returns the derivative of the model's objective at w = d, under a fixed total. */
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

    /** Returns whether the weights are positive by themselves. Otherwise 0 is a bound like any other. */
    boolean keepsPositive() {
        return false;
    }
}
