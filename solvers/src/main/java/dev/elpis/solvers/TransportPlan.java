package dev.elpis.solvers;

import dev.elpis.kernel.internal.spi.Costs;
import dev.elpis.kernel.internal.spi.Trips;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.model.transport.TransportAnswer;
import dev.elpis.solvers.internal.model.transport.TripLengths;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link Transport}. It is thread-safe.
 *
 * <p>A plan stores no trips. It computes them from the costs when it is asked, and a dense cost is the caller's own
 * array. So the trips are right only while that array is left alone. To reuse the array, first call {@link #detached}
 * or {@link #copyInto(double[][])}.
 */
public final class TransportPlan extends Answer {
    private final TransportAnswer found;
    private final Trips plan;
    private final @Nullable Costs costs;
    private final Supplier<List<String>> notes;

    TransportPlan(Result figures, TransportAnswer found, @Nullable Costs costs, Supplier<List<String>> notes) {
        super(figures);
        this.notes = notes;
        this.found = found;
        plan = found.trips();
        this.costs = costs;
    }

    /**
     * Returns the trips from one origin to every destination.
     *
     * @throws IllegalArgumentException if there is no such origin
     */
    public double[] tripsFrom(int origin) {
        double[] trips = new double[plan.costs().destinations()];
        copyInto(origin, trips);
        return trips;
    }

    /**
     * Copies the trips from one origin into the caller's array.
     *
     * @throws IllegalArgumentException if there is no such origin, or if the array has not one entry a destination
     */
    public void copyInto(int origin, double[] out) {
        Checks.index("origin", origin, plan.costs().origins());
        Checks.length("out", out.length, plan.costs().destinations());
        plan.row(origin, out);
    }

    /**
     * Copies the whole plan into the caller's arrays, an origin a row.
     *
     * @throws IllegalArgumentException if the arrays have another shape
     */
    public void copyInto(double[][] out) {
        Checks.length("out", out.length, plan.costs().origins());
        for (int origin = 0; origin < out.length; origin++) {
            copyInto(origin, out[origin]);
        }
    }

    /**
     * Returns the trips of one pair: the same number that {@link #tripsFrom} has for it.
     *
     * @throws IllegalArgumentException if there is no such pair
     */
    public double trips(int origin, int destination) {
        Checks.index("origin", origin, plan.costs().origins());
        Checks.index("destination", destination, plan.costs().destinations());
        return plan.trips(origin, destination);
    }

    /** Returns α, as given or as found. It is negative for a mean cost above that of the plan that ignores costs, and NaN without costs. */
    public double alpha() {
        return found.alpha();
    }

    /** Returns the average cost of a trip, or NaN without costs. */
    public double meanCost() {
        return found.meanCost();
    }

    /** Returns the sum of all trips. */
    public double total() {
        return found.total();
    }

    /**
     * Returns the origins' λ and then the destinations' μ, with xᵢⱼ = seedᵢⱼ·exp(λᵢ + μⱼ)·f(cᵢⱼ) for the deterrence function f. A negative cell has
     * exp(−λᵢ − μⱼ). They serve as a warm start, as the duals do.
     */
    public double[] potentials() {
        return found.potentials().clone();
    }

    /**
     * Returns the trip-length distribution, in one pass over the pairs. Entry k has the trips that cost less than limit k and no less than the limit before
     * it, and one more entry has the rest.
     *
     * @throws IllegalArgumentException if there are no costs, or the limits do not ascend
     */
    public double[] tripsByCost(double... limits) {
        if (costs == null) {
            throw new IllegalArgumentException("a plan from a seed alone has no costs");
        }
        Checks.that(
                IntStream.range(1, limits.length).allMatch(k -> limits[k - 1] <= limits[k]), "the limits must ascend");
        return TripLengths.byCost(plan, costs, limits);
    }

    /** Returns a sentence for each thing about an optimal plan that may surprise: allowed pairs that the margins force to 0. It may take a pass. */
    public List<String> notes() {
        return notes.get();
    }

    @Override
    public TransportPlan requireOptimal() {
        super.requireOptimal();
        return this;
    }

    /**
     * Returns the same plan with a copy of the costs, so that the caller may change or reuse the array that it gave to
     * {@link Transport#builder(double[][])}. The copy takes as much memory as that array.
     */
    public TransportPlan detached() {
        Trips own = plan.detached();
        List<String> known = notes();
        return new TransportPlan(
                this,
                new TransportAnswer(own, found.potentials(), found.total(), found.alpha(), found.meanCost()),
                costs == plan.costs() ? own.costs() : costs == null || costs.rule() != null ? costs : costs.minus(0),
                () -> known);
    }
}
