package dev.elpis.solvers;

import dev.elpis.kernel.internal.Checks;
import dev.elpis.kernel.internal.transport.Plan;

/** The answer to a {@link Transport}. It computes trips from the costs when asked, and stores none. Thread-safe. */
public final class TransportPlan extends Answer {
    private final Plan plan;
    private final double meanCost;

    TransportPlan(Result figures, Plan plan, double meanCost) {
        super(figures);
        this.plan = plan;
        this.meanCost = meanCost;
    }

    /** Returns the trips from one origin to every destination. */
    public double[] tripsFrom(int origin) {
        Checks.index("origin", origin, plan.costs().origins());
        double[] trips = new double[plan.costs().destinations()];
        plan.row(origin, trips);
        return trips;
    }

    /** Returns the trips of one pair: the same number that {@link #tripsFrom} has for it. */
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
        return meanCost;
    }
}
