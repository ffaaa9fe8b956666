package dev.elpis.solvers.internal.model;

import dev.elpis.solvers.internal.dual.Monitor;
import java.util.Optional;
import java.util.function.Function;

/**
 * A user's problem. A model lowers it to a dual and lifts the answer back, but never decides a status.
 *
 * @param <X> the form of the answer, such as weights or a plan
 */
public interface Model<X> {
    Lowered<X> lower(Monitor monitor);

    /** Returns an answer that needs no method, if the model can see by itself that the targets clash, or that x is 0. */
    default Optional<Lifted<X>> obviousEnd(Monitor monitor) {
        return Optional.empty();
    }

    /** Returns whether all rows are margins that the paper's balancing can scale. */
    default boolean canBalance() {
        return false;
    }

    /** Returns this model with a second step on the way back. */
    default <Y> Model<Y> andThen(Function<Lifted<X>, Lifted<Y>> next) {
        return with(monitor -> lower(monitor).andThen(next), next);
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
