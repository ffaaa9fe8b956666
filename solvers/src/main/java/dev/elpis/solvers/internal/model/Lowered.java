package dev.elpis.solvers.internal.model;

import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A problem as the methods take it.
 *
 * @param namedRows the number of rows that a conflict may name; any later row belongs to the domain
 * @param start the λ to start from
 * @param origin the λ at which x is the prior
 */
public record Lowered<X>(Dual dual, int namedRows, double[] start, double[] origin, Lift<X> lift) {
    /** The way back to the user's problem. */
    public interface Lift<X> {
        /** Forms x at the point that the oracle stands at, and restates a direction that may be a proof. */
        Lifted<X> apply(Point point, double @Nullable [] direction);
    }

    /** Lowers a problem whose rows are all the user's own. */
    public static <X> Lowered<X> of(Dual dual, Lift<X> lift) {
        return new Lowered<>(
                dual, dual.rows(), dual.monitor.settings().start(dual.rows()), new double[dual.rows()], lift);
    }

    /** Adds a second step to the way back, for a model that is built on another. */
    public <Y> Lowered<Y> andThen(Function<Lifted<X>, Lifted<Y>> next) {
        return new Lowered<>(dual, namedRows, start, origin, (point, y) -> next.apply(lift.apply(point, y)));
    }
}
