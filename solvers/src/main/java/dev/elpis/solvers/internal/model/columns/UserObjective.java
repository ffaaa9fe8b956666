package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.solvers.SeparableObjective;
import java.util.function.Consumer;

/** A user's objective in the form that the kernel calls. */
final class UserObjective extends BoxedObjective {
    private final SeparableObjective objective;
    private final double unit;
    private final Consumer<String> failure;

    /**
     * The kernel's x and f are the user's over {@code unit}, which is a power of two. {@code failure} is told of any
     * NaN.
     */
    UserObjective(SeparableObjective objective, Bounds bounds, double unit, Consumer<String> failure) {
        super(bounds.lower(), bounds.upper());
        this.objective = objective;
        this.unit = unit;
        this.failure = failure;
    }

    @Override
    public double respond(int first, int n, double[] z, double[] x, double[] slope) {
        double sum = 0;
        for (int j = 0; j < n; j++) {
            int column = first + j;
            double free = objective.inverseDerivative(column, z[j]) / unit;
            if (Double.isNaN(free) && Double.isFinite(z[j])) {
                throw new IllegalArgumentException(
                        "the objective's inverseDerivative is NaN for column " + column + " and slope " + z[j]);
            }
            x[j] = Math.min(Math.max(free, lower[column]), upper[column]);
            slope[j] = x[j] == free ? 1 / (unit * objective.secondDerivative(column, unit * free)) : 0;
            double value = objective.value(column, unit * x[j]) / unit;
            if (Double.isNaN(value + slope[j]) && Double.isFinite(x[j])) {
                failure.accept("the objective's " + (Double.isNaN(value) ? "value" : "secondDerivative")
                        + " returned NaN for column " + column + " and x = " + unit * x[j]);
            }
            sum += z[j] * x[j] - value;
        }
        return sum;
    }

    @Override
    public void values(int first, int n, double[] x, double[] out) {
        for (int k = 0; k < n; k++) {
            out[k] = objective.value(first + k, unit * x[k]) / unit;
        }
    }
}
