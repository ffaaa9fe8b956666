package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.columns.ColumnDerivatives;

/**
 * A calibration's linearised values: for each respondent, the derivative of Σ w·y by the logarithm of the base weight
 * d. Most of it comes through the prior of the respondent's column, and is the weight times the residual of y's
 * regression on the controls. The rest comes through the targets.
 */
public final class Influence {
    private final Survey survey;
    private final Total total;
    private final double[] weights;
    private final ColumnDerivatives derivatives;
    private final Units units;

    public Influence(Survey survey, double[] weights, ColumnDerivatives derivatives) {
        this.survey = survey;
        this.weights = weights;
        this.derivatives = derivatives;
        total = derivatives.total();
        units = survey.design.units;
    }

    public double[] of(double[] y) {
        double[] means = units.means(y, survey.base);
        ColumnDerivatives.Gradient gradient = derivatives.reverse(means);
        double[] out = new double[y.length];
        for (int unit = 0; unit < units.count && units.areHouseholds(); unit++) {
            shareOut(unit, derivatives.x(unit) * gradient.residuals()[unit], out);
        }
        for (int i = 0; i < out.length && !units.areHouseholds(); i++) {
            int unit = units.of(i);
            boolean follows = units.areCells() || derivatives.isFree(unit) || isOnRatio(i);
            out[i] = follows ? weights[i] * (y[i] - means[unit] + gradient.residuals()[unit]) : 0;
        }
        addTargets(gradient.targets(), out);
        return out;
    }

    private boolean isOnRatio(int respondent) {
        return survey.rules.limits().isOnRatio(respondent, weights[respondent], survey.base[respondent]);
    }

    /**
     * A household's weight follows the mean of its members' base weights, or else those that put it on a bound of the
     * ratio.
     */
    private void shareOut(int unit, double value, double[] out) {
        double[] shares = Vectors.of(units.size(unit), place -> {
            int member = units.member(unit, place);
            if (!derivatives.isFree(unit)) {
                return isOnRatio(member) ? 1 : 0;
            }
            return survey.rules.distance() == WeightDistance.LINEAR ? survey.priors[unit] / survey.base[member] : 1;
        });
        double sum = Vectors.sum(shares);
        for (int place = 0; place < shares.length && sum > 0; place++) {
            out[units.member(unit, place)] = value * shares[place] / sum;
        }
    }

    /**
     * Without any total, the targets are proportional to Σd. And a soft row has S = n(se·unit)²/Σd, where the unit may
     * depend on d too. A change of ln S acts as a change of the target by that times the row's miss.
     */
    private void addTargets(double[] v, double[] out) {
        ControlRows stated = survey.stated;
        double[] ax = new double[survey.targets.rows()];
        survey.design.matrix.multiply(Vectors.of(units.count, derivatives::x), ax);
        double[] denominators = survey.design.sums(survey.base, Workers.SINGLE)[1];
        double ofSum = stated.followsBase && total.fixed() ? v[ax.length] * total.high() : 0;
        for (int j = 0; j < ax.length; j++) {
            ControlRows.Row row = stated.rows.get(j);
            double miss = survey.targets.beyond(j, ax[j]);
            if (stated.followsBase && v[j] != 0) {
                boolean upper = Math.abs(ax[j] - row.max()) < Math.abs(ax[j] - row.min());
                ofSum += v[j] * (upper ? row.max() : row.min());
            }
            if (survey.targets.weight(j) > 0) {
                ofSum += v[j] * miss * (2 * stated.powerOfBase(row) - 1);
                if (Double.isNaN(row.unit())) {
                    survey.design.addDenominator(j, 2 * v[j] * miss / denominators[j], survey.base, out);
                }
            }
        }
        Vectors.add(ofSum / Vectors.sum(survey.base), survey.base, out);
    }
}
