package dev.elpis.solvers.internal.model;

import dev.elpis.solvers.internal.dual.Monitor;
import java.util.Optional;

/**
 * A user's problem. A model lowers it to a dual and lifts the answer back, but never decides a status.
 *
 * @param <X> the form of the answer, such as weights or a plan
 */
public interface Model<X> {
    Lowered<X> lower(Monitor monitor);

    /** Returns an answer that needs no method, if the model can see by itself that the targets clash. */
    default Optional<Lifted<X>> obviousConflict(Monitor monitor) {
        return Optional.empty();
    }

    /** Returns whether all rows are margins that the paper's balancing can scale. */
    default boolean canBalance() {
        return false;
    }
}
