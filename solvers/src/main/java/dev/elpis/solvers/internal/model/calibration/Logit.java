package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.SeparableObjective;

/**
 * The logit distance of Deville and Särndal, under which the ratio r = w/d stays strictly between L and U:
 *
 * <pre>d·((r − L) ln((r − L)/(1 − L)) + (U − r) ln((U − r)/(U − 1)))/C, with C = (U − L)/((1 − L)(U − 1))</pre>
 */
record Logit(double[] base, WeightLimits limits) implements SeparableObjective {
    @Override
    public double value(int column, double weight) {
        return base[column] == 0 ? 0 : value(column, weight, base[column], limits);
    }

    static double value(int column, double weight, double base, WeightLimits limits) {
        double low = limits.minRatio().at(column);
        double high = limits.maxRatio().at(column);
        return base
                * (term(weight / base - low, 1 - low) + term(high - weight / base, high - 1))
                / steepness(low, high);
    }

    /** x ln(x/y) − x + y. The linear parts of the two terms cancel, and with them each term is small near r = 1. */
    private static double term(double x, double y) {
        return x <= 0 ? y : x * (x < y / 2 ? Vectors.log(x / y) : StrictMath.log1p((x - y) / y)) - (x - y);
    }

    private static double steepness(double low, double high) {
        return (high - low) / ((1 - low) * (high - 1));
    }

    @Override
    public double inverseDerivative(int column, double slope) {
        double low = limits.minRatio().at(column);
        double high = limits.maxRatio().at(column);
        double odds = (1 - low) / (high - 1) * StrictMath.exp(steepness(low, high) * slope);
        return base[column] * (odds < 1 ? low + (high - low) * odds / (1 + odds) : high - (high - low) / (1 + odds));
    }

    @Override
    public double secondDerivative(int column, double weight) {
        double low = limits.minRatio().at(column);
        double high = limits.maxRatio().at(column);
        double ratio = weight / base[column];
        return base[column] == 0
                ? Double.POSITIVE_INFINITY
                : (1 - low) * (high - 1) / (base[column] * Math.abs((ratio - low) * (high - ratio)));
    }
}
