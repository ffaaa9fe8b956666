package dev.elpis.solvers.internal.model;

import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Snapshot;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * A user's problem. A model lowers it to a dual and lifts the answer back, but never decides a status.
 *
 * @param <X> the form of the answer, such as weights or a plan
 */
public interface Model<X> {
    Lowered<X> lower(Monitor monitor);

    /**
     * Returns an answer that needs no method, if the model can see by itself that the targets clash, or that x is 0.
     */
    default Optional<Lifted<X>> obviousEnd(Monitor monitor) {
        return Optional.empty();
    }

    /** Returns whether all rows are margins that the paper's balancing can scale. */
    default boolean canBalance() {
        return false;
    }

    /** Returns this model for an objective that is larger by a constant. */
    default Model<X> plus(double constant) {
        return andThen(lifted -> lifted.plus(constant), snapshot -> snapshot.plus(constant));
    }

    /**
     * Returns this model with a second step on the way back, which changes neither the multipliers nor the objective.
     */
    default <Y> Model<Y> andThen(Function<Lifted<X>, Lifted<Y>> next) {
        return andThen(next, UnaryOperator.identity());
    }

    /** The same for a step that does. {@code seen} is that step for a snapshot. */
    default <Y> Model<Y> andThen(Function<Lifted<X>, Lifted<Y>> next, UnaryOperator<Snapshot> seen) {
        return with(monitor -> lower(monitor).andThen(next, seen), next);
    }

    /** The same for a model that also has its own way to lower the problem. */
    default <Y> Model<Y> with(Function<Monitor, Lowered<Y>> lowering, Function<Lifted<X>, Lifted<Y>> next) {
        Model<X> first = this;
        return new Model<>() {
            @Override
            public Lowered<Y> lower(Monitor monitor) {
                return lowering.apply(monitor);
            }

            @Override
            public Optional<Lifted<Y>> obviousEnd(Monitor monitor) {
                return first.obviousEnd(monitor).map(next);
            }

            @Override
            public boolean canBalance() {
                return first.canBalance();
            }
        };
    }
}
