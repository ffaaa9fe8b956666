package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.SeparableObjective;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import org.jspecify.annotations.Nullable;

/** A separable objective with its bounds on x. */
public sealed interface Objective {
    /** Returns the bounds, which hold x at 0 where the prior is 0. */
    Bounds bounds();

    /** Returns the objective in the form that the kernel calls, for one solve. */
    BoxedObjective boxed(Monitor monitor);

    /** Returns the logarithm of Σx at the objective's own minimum, or a guess at it. */
    double logMass();

    /** Returns dx/dz of a column that is strictly within its bounds, where z is its entry of Aᵀλ. */
    double sensitivity(int column, double x);

    /** Returns whether a total is met in closed form, rather than as one more row. */
    default boolean meets(Total total) {
        return false;
    }

    default ColumnOracle oracle(LinearOperator matrix, Total total, Monitor monitor) {
        return Kernels.separable(matrix, boxed(monitor), total.high(), monitor.resources());
    }

    /**
     * Σ x (ln(x/ξ) − slope). A slope of 1 puts the minimum at the prior. It is kept apart from ln ξ, whose size may
     * leave no digits for it.
     *
     * @param limits the bounds, or null if x need only not be negative
     * @param level what a continuation flattens the prior towards, if the total is free and the prior's mass is far
     *     from the answer's
     */
    record Entropy(LogPrior prior, double slope, @Nullable Bounds limits, Tempering.@Nullable Level level)
            implements Objective {
        public static Entropy of(LogPrior prior, double slope, @Nullable Bounds limits) {
            Checks.that(prior.live() > 0 || limits != null, "the prior is 0 in every column");
            if (limits != null) {
                Checks.nonNegative("lower", limits.lower());
            }
            return new Entropy(prior, slope, limits == null ? null : pinned(limits, prior), null);
        }

        private static Bounds pinned(Bounds bounds, LogPrior prior) {
            return bounds.pinned(i -> prior.values()[i] == Double.NEGATIVE_INFINITY);
        }

        @Override
        public Bounds bounds() {
            return limits != null ? limits : pinned(Bounds.nonNegative(prior.values().length), prior);
        }

        @Override
        public double sensitivity(int column, double x) {
            return x;
        }

        /** Returns the logarithms of the prior under which the slope is 0. */
        LogPrior raised() {
            return slope == 0 ? prior : LogPrior.of(Vectors.map(prior.values(), log -> log + slope));
        }

        @Override
        public BoxedObjective boxed(Monitor monitor) {
            Bounds box = bounds();
            return Kernels.boundedEntropy(raised().values(), box.lower(), box.upper(), level);
        }

        @Override
        public double logMass() {
            return prior.logSum() + slope - 1;
        }

        @Override
        public boolean meets(Total total) {
            return limits == null && !total.isFree();
        }

        @Override
        public ColumnOracle oracle(LinearOperator matrix, Total total, Monitor monitor) {
            return meets(total)
                    ? Kernels.entropy(matrix, raised(), total.high(), !total.fixed(), monitor.resources())
                    : Objective.super.oracle(matrix, total, monitor);
        }
    }

    /** Σ (x − ξ)²/2ξ. */
    record ChiSquare(double[] prior, Bounds bounds) implements Objective {
        public static ChiSquare of(double[] prior, Bounds bounds) {
            return new ChiSquare(prior, bounds.pinned(i -> prior[i] == 0));
        }

        @Override
        public BoxedObjective boxed(Monitor monitor) {
            return Kernels.chiSquare(prior, bounds.lower(), bounds.upper());
        }

        @Override
        public double logMass() {
            return StrictMath.log(Vectors.sum(prior));
        }

        @Override
        public double sensitivity(int column, double x) {
            return prior[column];
        }
    }

    /** A user's own objective, with x and f in units of 2^unit. */
    record Custom(SeparableObjective own, Bounds bounds, int unit) implements Objective {
        @Override
        public BoxedObjective boxed(Monitor monitor) {
            return new UserObjective(own, bounds, Math.scalb(1.0, unit), monitor::fail);
        }

        @Override
        public double logMass() {
            return StrictMath.log(bounds.lower().length);
        }

        @Override
        public double sensitivity(int column, double x) {
            return 1 / own.secondDerivative(column, x);
        }
    }
}
