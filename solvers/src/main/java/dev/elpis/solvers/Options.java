package dev.elpis.solvers;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.engine.SettingsHolder;
import java.time.Duration;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** How to solve. Immutable. */
public final class Options extends SettingsHolder {
    private static final Options DEFAULTS = builder().build();

    private final Settings settings;

    private Options(Settings settings) {
        super(settings);
        this.settings = settings;
    }

    /** Returns the options of a solve that is given none. */
    public static Options defaults() {
        return DEFAULTS;
    }

    /** Returns a builder that starts from the defaults. */
    public static Builder builder() {
        return new Builder(new Settings());
    }

    /** Returns a builder that starts from these options, as in {@code options.toBuilder().tolerance(1e-6).build()}. */
    public Builder toBuilder() {
        return new Builder(settings.copy());
    }

    Options withoutOutput() {
        Settings own = settings.copy();
        own.output = null;
        return new Options(own);
    }

    /** Collects options. */
    public static final class Builder {
        private final Settings settings;

        private Builder(Settings settings) {
            this.settings = settings;
        }

        /** Sets the method; by default {@link Method#AUTO}. */
        public Builder method(Method value) {
            settings.method = Objects.requireNonNull(value, "method");
            return this;
        }

        /**
         * Sets tol for {@code AUTO} and balancing; by default 1e-9. With the default, a count of 5,000 is met to about
         * 0.001. The gradient methods take {@link #eps} and {@link #epsF} in its place, and their {@link Result#reason}
         * says so.
         *
         * <p>Optimal then means that each target is missed by at most 100·tol times its own size, as
         * {@link Result#relativeMiss} defines it, plus what doubles cannot resolve. With each row divided by its
         * largest magnitude and T the total, it also means ‖Ax − b‖₂ ≤ tol·T and gap ≤ tol·(10(T + |f|) + T‖λ‖₂/100).
         *
         * @throws IllegalArgumentException if the value is not positive and finite
         */
        public Builder tolerance(double value) {
            settings.tolerance = Checks.positive("tolerance", value);
            settings.toleranceGiven = true;
            return this;
        }

        /**
         * Replaces the bounds on the residual and on each target by ‖Ax − b‖₂ ≤ ε in the user's units. The gradient
         * methods default to 1 % of the residual at λ = 0.
         *
         * @throws IllegalArgumentException if the value is not positive and finite
         */
        public Builder eps(double value) {
            settings.eps = Checks.positive("eps", value);
            return this;
        }

        /**
         * Replaces the bound on the gap by gap ≤ ε_f. The gradient methods default to 1 % of |f| at λ = 0.
         *
         * @throws IllegalArgumentException if the value is not positive and finite
         */
        public Builder epsF(double value) {
            settings.epsF = Checks.positive("epsF", value);
            return this;
        }

        /**
         * Sets R of Theorem 2 and the first R of the restarts; by default 100.
         *
         * @throws IllegalArgumentException if the value is not positive and finite
         */
        public Builder radius(double value) {
            settings.radius = Checks.positive("radius", value);
            return this;
        }

        /** Makes the theorems and the restarts take all their prescribed steps before they check the certificate. */
        public Builder fullBudget(boolean value) {
            settings.fullBudget = value;
            return this;
        }

        /**
         * Limits the iterations. By default: 10⁴ for {@code AUTO}, 10⁶ for balancing, 10⁷ for {@code FGM} and
         * {@code RESTART}, and the prescribed number for the theorems.
         *
         * @throws IllegalArgumentException if the value is negative
         */
        public Builder maxIterations(long value) {
            Checks.that(value >= 0, "maxIterations must not be negative");
            settings.maxIterations = value;
            return this;
        }

        /**
         * Limits the time. By default there is no limit.
         *
         * @throws IllegalArgumentException if the duration is negative
         */
        public Builder timeLimit(Duration value) {
            Checks.that(!value.isNegative(), "timeLimit must not be negative");
            settings.seconds = value.getSeconds() + value.getNano() * 1e-9;
            return this;
        }

        /**
         * Sets the budget of a solve, or of a whole batch, beside its input. By default it is 60 % of what the input
         * leaves of the largest heap. Short of memory, a solve does without a stored kernel matrix or a factor, and its
         * {@link Result#reason} says so.
         *
         * @throws IllegalArgumentException if the number of bytes is not positive
         */
        public Builder memory(long bytes) {
            Checks.that(bytes > 0, "memory must be positive");
            settings.memory = bytes;
            return this;
        }

        /**
         * Makes each solve start and end a team of this size; by default a solve uses the team of {@link Team#enter},
         * or else a thread for each processor.
         *
         * @throws IllegalArgumentException if the value is below 1
         */
        public Builder threads(int value) {
            Checks.that(value >= 1, "threads must be at least 1");
            settings.threads = value;
            settings.team = null;
            return this;
        }

        /** Makes each solve use this team, which stays open. It replaces {@link #threads}. */
        public Builder team(Team value) {
            settings.team = Objects.requireNonNull(value, "team");
            return this;
        }

        /**
         * Starts from {@link Result#duals()} of an earlier solve with the same rows.
         *
         * @throws IllegalArgumentException if a multiplier is not finite
         */
        public Builder warmStart(double[] duals) {
            settings.startCold();
            settings.warmStart = duals.clone();
            Checks.finite("warmStart", settings.warmStart);
            return this;
        }

        /**
         * Starts from an earlier result's multipliers, and from its factor if it was {@link #retain retained} with one.
         * The solve refuses a result of another kind or shape.
         *
         * @throws IllegalArgumentException if a multiplier is not finite
         */
        public Builder startFrom(Answer earlier) {
            warmStart(earlier.duals());
            settings.warmShape = earlier.shape();
            settings.warmFactor = earlier.retained().kept();
            return this;
        }

        /**
         * Makes an optimal result keep its problem and the curvature at its answer: for {@link Solution#vjp},
         * {@link TransportPlan#vjp}, {@link CalibratedWeights#influence} and {@link #startFrom}. The matrix or the
         * costs must then be left alone while the result is in use. Batches do not retain.
         */
        public Builder retain(boolean value) {
            settings.retain = value;
            return this;
        }

        /**
         * Also writes the answer to the caller's memory. A plan has a row for each origin, and is written by the pass
         * that audits it. Any other answer, such as x or the weights, is one row. What the memory holds after an
         * infeasible solve has no meaning. Batches do not use it.
         */
        public Builder output(DenseArray value) {
            settings.output = Objects.requireNonNull(value, "output");
            return this;
        }

        /** Sets a listener, which the solving thread calls before the first iteration and after each. */
        public Builder listener(Consumer<Progress> value) {
            settings.listener = Objects.requireNonNull(value, "listener");
            return this;
        }

        /**
         * Ends the solve as {@link Status#CANCELLED}, with the best point so far, once the condition is true. Nothing
         * is interrupted. For example, pass {@code stop::get} for an {@code AtomicBoolean} that a listener or another
         * thread sets. Only the calling thread asks, about once a pass, so the condition should be cheap.
         */
        public Builder stopWhen(BooleanSupplier condition) {
            settings.stopRequested = Objects.requireNonNull(condition, "condition");
            return this;
        }

        /**
         * Returns the options.
         *
         * @throws IllegalArgumentException if a full budget is asked of a method that prescribes no number of steps
         */
        public Options build() {
            Method method = settings.method;
            if (settings.fullBudget
                    && method != Method.THEOREM1
                    && method != Method.THEOREM2
                    && method != Method.RESTART) {
                throw new IllegalArgumentException("method " + method
                        + " prescribes no number of steps; a full budget needs theorem1, theorem2 or restart");
            }
            return new Options(settings.copy());
        }
    }
}
