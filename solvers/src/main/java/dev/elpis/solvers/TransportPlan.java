package dev.elpis.solvers;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.derivative.Retained;
import dev.elpis.solvers.internal.model.transport.PlanDerivatives;
import dev.elpis.solvers.internal.model.transport.TransportAnswer;
import dev.elpis.solvers.internal.model.transport.TripLengths;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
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
    /** The costs are the stated ones, which the trips may have in another form. */
    record Content(
            TransportAnswer found,
            @Nullable Geometry costs,
            Supplier<List<String>> notes,
            Retained<PlanDerivatives> retained) {}

    final Supplier<Content> content;
    private final double meanCost;
    private final double total;

    TransportPlan(Result figures, Content content) {
        this(figures, () -> content, content.found.meanCost(), content.found.total());
    }

    TransportPlan(Result figures, Supplier<Content> content, double meanCost, double total) {
        super(figures);
        this.content = content;
        this.meanCost = meanCost;
        this.total = total;
    }

    private Trips plan() {
        return content.get().found.trips();
    }

    /**
     * Returns the trips from one origin to every destination.
     *
     * @throws IllegalArgumentException if there is no such origin
     */
    public double[] tripsFrom(int origin) {
        double[] trips = new double[plan().costs().destinations()];
        copyInto(origin, trips);
        return trips;
    }

    /**
     * Copies the trips from one origin into the caller's array.
     *
     * @throws IllegalArgumentException if there is no such origin, or if the array has not one entry a destination
     */
    public void copyInto(int origin, double[] out) {
        Checks.index("origin", origin, plan().costs().origins());
        Checks.length("out", out.length, plan().costs().destinations());
        plan().row(origin, out);
    }

    /**
     * Copies the whole plan into the caller's arrays, an origin a row.
     *
     * @throws IllegalArgumentException if the arrays have another shape
     */
    public void copyInto(double[][] out) {
        Checks.length("out", out.length, plan().costs().origins());
        for (int origin = 0; origin < out.length; origin++) {
            copyInto(origin, out[origin]);
        }
    }

    /**
     * Writes the whole plan to the caller's memory, on the team of {@link dev.elpis.kernel.Team#enter} if there is one.
     *
     * @throws IllegalArgumentException if the table has another shape
     */
    public void writeTo(DenseArray out) {
        checkShape("out", out);
        Kernels.write(plan(), out, Workers.lent().orElse(Workers.SINGLE));
    }

    /**
     * Returns the trips of one pair: the same number that {@link #tripsFrom} has for it.
     *
     * @throws IllegalArgumentException if there is no such pair
     */
    public double trips(int origin, int destination) {
        Checks.index("origin", origin, plan().costs().origins());
        Checks.index("destination", destination, plan().costs().destinations());
        return plan().trips(origin, destination);
    }

    /**
     * Returns the plan times each of some vectors over the destinations, without forming it. It costs about a pass, on
     * the team of {@link dev.elpis.kernel.Team#enter} if there is one. On a grid or a lattice, an entry is as exact as
     * its margin times the vector's largest magnitude.
     *
     * @throws IllegalArgumentException if a vector has not one finite entry for each destination
     */
    public double[][] apply(double[]... vectors) {
        return products(false, plan().costs().destinations(), vectors);
    }

    /**
     * As {@link #apply}, for the transposed plan and vectors over the origins.
     *
     * @throws IllegalArgumentException if a vector has not one finite entry for each origin
     */
    public double[][] applyTransposed(double[]... vectors) {
        return products(true, plan().costs().origins(), vectors);
    }

    private double[][] products(boolean transposed, int length, double[][] vectors) {
        for (double[] vector : vectors) {
            Checks.length("the vector", vector.length, length);
            Checks.finite("the vector", vector);
        }
        return Kernels.products(plan(), transposed, vectors, Workers.lent().orElse(Workers.SINGLE));
    }

    /**
     * Returns the positive cells of at least some size. Between points and on a grid it passes over the pairs that are
     * too far apart. It runs on the team of {@link dev.elpis.kernel.Team#enter} if there is one.
     *
     * @throws IllegalArgumentException if the size is NaN, or the cells are too many for an array
     */
    public SparsePlan sparse(double minTrips) {
        Checks.that(!Double.isNaN(minTrips), "minTrips must be a number");
        return SparsePlan.of(plan(), minTrips, Workers.lent().orElse(Workers.SINGLE));
    }

    @Override
    String shape() {
        return Shapes.ofPlan(plan().costs().origins(), plan().costs().destinations());
    }

    @Override
    Retained<?> retained() {
        return content.get().retained;
    }

    /**
     * Writes the gradient of ⟨g, plan⟩ to the parts of {@code out} that are not null, which must not overlap g. Under
     * exact margins, the origins' and the destinations' parts have the same mean over the trips. That of a zone without
     * trips is one-sided, and 0 if its margin is a penalty. It runs on the team of {@link dev.elpis.kernel.Team#enter},
     * or else on as many threads as the solve.
     *
     * @throws IllegalArgumentException if an array has another shape, g is not finite for a pair with trips, or there
     *     are no costs to ask for
     * @throws NotOptimalException if this result is not optimal
     * @throws IllegalStateException if it was not {@link Options.Builder#retain retained}
     * @throws UnsupportedOperationException for a mean cost, a seed with negative cells, points and grids
     * @throws ArithmeticException if the linear solve misses its tolerance
     */
    public void vjp(DenseArray g, PlanTangent out) {
        PlanDerivatives own = derivatives("g", g, out);
        double[] margins = own.reverse(g, out.cost(), out.logSeed());
        if (out.origins() != null) {
            System.arraycopy(margins, 0, out.origins(), 0, g.rows());
        }
        if (out.destinations() != null) {
            System.arraycopy(margins, g.rows(), out.destinations(), 0, g.columns());
        }
    }

    /**
     * Writes the change of the plan that a change of the inputs makes, to first order. {@code out} must not overlap
     * them. Exact margins must change by the same amount in all. It throws as {@link #vjp} does.
     */
    public void jvp(PlanTangent change, DenseArray out) {
        PlanDerivatives own = derivatives("out", out, change);
        double[] origins = Objects.requireNonNullElse(change.origins(), new double[out.rows()]);
        double[] destinations = Objects.requireNonNullElse(change.destinations(), new double[out.columns()]);
        Checks.finite("origins", origins);
        Checks.finite("destinations", destinations);
        own.forward(change.cost(), change.logSeed(), Vectors.concat(origins, destinations), out);
    }

    private PlanDerivatives derivatives(String name, DenseArray table, PlanTangent tangent) {
        PlanDerivatives own = requireOptimal().content.get().retained.require();
        checkShape(name, table);
        Optional.ofNullable(tangent.cost()).ifPresent(cost -> checkShape("cost", cost));
        Optional.ofNullable(tangent.logSeed()).ifPresent(seed -> checkShape("logSeed", seed));
        Optional.ofNullable(tangent.origins()).ifPresent(all -> Checks.length("origins", all.length, table.rows()));
        Optional.ofNullable(tangent.destinations())
                .ifPresent(all -> Checks.length("destinations", all.length, table.columns()));
        Checks.that(table != tangent.cost() && table != tangent.logSeed(), "a derivative cannot be taken in place");
        return own;
    }

    private void checkShape(String name, DenseArray table) {
        Checks.length(name, table.rows(), plan().costs().origins());
        Checks.length("each row of " + name, table.columns(), plan().costs().destinations());
    }

    /**
     * Returns α, as given or as found. It is negative for a mean cost above that of the plan that ignores costs, and
     * NaN without costs.
     */
    public double alpha() {
        return content.get().found.alpha();
    }

    /** Returns the average cost of a trip, or NaN without costs. */
    public double meanCost() {
        return meanCost;
    }

    /** Returns the sum of all trips. */
    public double total() {
        return total;
    }

    /**
     * Returns the origins' λ and then the destinations' μ, with xᵢⱼ = seedᵢⱼ·exp(λᵢ + μⱼ)·f(cᵢⱼ) for the deterrence
     * function f. A negative cell has exp(−λᵢ − μⱼ). They serve as a warm start, as the duals do.
     */
    public double[] potentials() {
        return content.get().found.potentials().clone();
    }

    /**
     * Returns the trip-length distribution, in one pass over the pairs, on the team of
     * {@link dev.elpis.kernel.Team#enter} if there is one. Entry k has the trips that cost less than limit k and no
     * less than the limit before it, and one more entry has the rest.
     *
     * @throws IllegalArgumentException if there are no costs, or the limits do not ascend
     */
    public double[] tripsByCost(double... limits) {
        Geometry costs = content.get().costs;
        if (costs == null) {
            throw new IllegalArgumentException("a plan from a seed alone has no costs");
        }
        Checks.that(
                IntStream.range(1, limits.length).allMatch(k -> limits[k - 1] <= limits[k]), "the limits must ascend");
        return TripLengths.byCost(plan(), costs, limits);
    }

    /**
     * Returns a sentence for each thing about an optimal plan that may surprise: allowed pairs that the margins force
     * to 0. It may take a pass.
     */
    public List<String> notes() {
        return content.get().notes.get();
    }

    @Override
    public TransportPlan requireOptimal() {
        super.requireOptimal();
        return this;
    }

    /**
     * Returns the same plan with a copy of the costs, so that the caller may change or reuse the array that it gave to
     * {@link Transport#builder(double[][])}. The copy takes as much memory as that array. It retains nothing.
     */
    public TransportPlan detached() {
        List<String> known = notes();
        Trips own = plan().detached();
        Geometry costs = content.get().costs;
        Geometry copy = costs == plan().costs() ? own.costs() : costs == null ? null : costs.detached();
        TransportAnswer found = new TransportAnswer(own, potentials(), total, alpha(), meanCost);
        return new TransportPlan(figures, new Content(found, copy, () -> known, Retained.nothing()));
    }
}
