package dev.elpis.solvers.internal.model;

import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Snapshot;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A problem as the methods take it.
 *
 * @param namedRows the number of rows that a conflict may name; any later row belongs to the domain
 * @param start the λ to start from
 * @param origin gives the λ at which x is the prior, which is where a cold solve starts
 * @param view restates a point for the listener. It must leave the oracle where it stands
 */
public record Lowered<X>(
        Dual dual,
        int namedRows,
        double[] start,
        Supplier<double[]> origin,
        Lift<X> lift,
        Restatement<X> restatement,
        Function<Point, Snapshot> view) {
    /** The way back to the user's problem. */
    public interface Lift<X> {
        /**
         * Forms x at the attempt's point, where the oracle stands, audits it, and restates a direction that may be a
         * proof.
         */
        Lifted<X> apply(Attempt attempt);
    }

    /** Another form of the same problem, for a solve that has stalled. */
    public interface Restatement<X> {
        /**
         * Returns a form that starts near an attempt that has just been lifted, unless the present form cannot be why
         * it failed.
         */
        Optional<Lowered<X>> after(Attempt attempt);
    }

    public Lowered(Dual dual, int namedRows, double[] start, Supplier<double[]> origin, Lift<X> lift) {
        this(
                dual,
                namedRows,
                start,
                origin,
                lift,
                attempt -> Optional.empty(),
                point -> dual.snapshot(point).first(namedRows));
    }

    /** Lowers a problem whose rows are all the user's own. */
    public static <X> Lowered<X> of(Dual dual, Lift<X> lift) {
        return of(dual, dual.monitor.settings().start(dual.rows()), lift);
    }

    public static <X> Lowered<X> of(Dual dual, double[] start, Lift<X> lift) {
        return new Lowered<>(dual, dual.rows(), start, () -> new double[dual.rows()], lift);
    }

    public Lowered<X> startingAt(double[] other) {
        return new Lowered<>(dual, namedRows, other, origin, lift, restatement, view);
    }

    public Lowered<X> orElse(Restatement<X> other) {
        return new Lowered<>(dual, namedRows, start, origin, lift, other, view);
    }

    public Lowered<X> seenAs(Function<Point, Snapshot> other) {
        return new Lowered<>(dual, namedRows, start, origin, lift, restatement, other);
    }

    /**
     * Adds a second step to the way back, for a model that is built on another. {@code seen} is that step for a
     * snapshot.
     */
    public <Y> Lowered<Y> andThen(Function<Lifted<X>, Lifted<Y>> next, UnaryOperator<Snapshot> seen) {
        Restatement<Y> again = attempt -> restatement.after(attempt).map(other -> other.andThen(next, seen));
        return new Lowered<>(
                dual, namedRows, start, origin, attempt -> next.apply(lift.apply(attempt)), again, view.andThen(seen));
    }
}
