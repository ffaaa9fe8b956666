package dev.elpis.solvers;

import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.kernel.internal.spi.Plan;

/**
 * The answer to a {@link Transport}. It is thread-safe.
 *
 * <p>A plan stores no trips. It computes them from the costs when it is asked, and a dense cost is the caller's own
 * array. So the trips are right only while that array is left alone. To reuse the array, first call {@link #detached}
 * or {@link #copyInto(double[][])}.
 */
public final class TransportPlan extends Answer {
    private final Plan plan;

    TransportPlan(Result figures, Plan plan) {
        super(figures);
        this.plan = plan;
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

    /** Returns α, as given or as found. It is negative for a mean cost above that of the plan that ignores costs. */
    public double alpha() {
        return 0 - plan.factor();
    }

    /** Returns the average cost of a trip. */
    public double meanCost() {
        return plan.meanCost();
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
        return new TransportPlan(this, plan.on(plan.costs().minus(0), 0));
    }
}
