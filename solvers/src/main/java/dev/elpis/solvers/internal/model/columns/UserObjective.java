package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.solvers.SeparableObjective;
import java.util.function.Consumer;

/** A user's objective in the form that the kernel calls. */
public final class UserObjective extends BoxedObjective {
    private final SeparableObjective objective;
    private final Consumer<String> failure;

    public UserObjective(SeparableObjective objective, double[] lower, double[] upper, Consumer<String> failure) {
        super(lower, upper);
        this.objective = objective;
        this.failure = failure;
    }

    /** Returns this objective for one solve, which is told of any NaN. */
    UserObjective reportingTo(Consumer<String> solve) {
        return new UserObjective(objective, lower, upper, solve);
    }

    @Override
    public double respond(int first, int n, double[] z, double[] x, double[] slope) {
        double sum = 0;
        for (int j = 0; j < n; j++) {
            int column = first + j;
            double free = objective.inverseDerivative(column, z[j]);
            if (Double.isNaN(free) && Double.isFinite(z[j])) {
                throw new IllegalArgumentException(
                        "the objective's inverseDerivative is NaN for column " + column + " and slope " + z[j]);
            }
            x[j] = Math.min(Math.max(free, lower[column]), upper[column]);
            slope[j] = x[j] == free ? 1 / objective.secondDerivative(column, free) : 0;
            double value = objective.value(column, x[j]);
            if (Double.isNaN(value + slope[j]) && Double.isFinite(x[j])) {
                failure.accept("the objective's " + (Double.isNaN(value) ? "value" : "secondDerivative")
                        + " returned NaN for column " + column + " and x = " + x[j]);
            }
            sum += z[j] * x[j] - value;
        }
        return sum;
    }

    @Override
    public void values(int first, int n, double[] x, double[] out) {
        for (int k = 0; k < n; k++) {
            out[k] = objective.value(first + k, x[k]);
        }
    }
}
