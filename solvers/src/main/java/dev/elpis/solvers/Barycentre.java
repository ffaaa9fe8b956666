package dev.elpis.solvers;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.engine.Engine;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.model.transport.BarycentreModel;
import dev.elpis.solvers.internal.model.transport.CostSources;
import dev.elpis.solvers.internal.model.transport.Margins;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The histogram that is nearest to several others. It minimises Σₖ wₖ(Σ xᵏ ln xᵏ + α⟨c,xᵏ⟩) over plans xᵏ that leave
 * histogram k and all arrive at the same one. Immutable, as long as the costs are left alone.
 *
 * <pre>{@code
 * Barycentre halfway = Barycentre.onGrid(128, 128).histogram(first, 1).histogram(second, 1).alpha(0.1).build();
 * double[] image = Elpis.solve(halfway).requireOptimal().histogram();
 * }</pre>
 *
 * <p>It has a row wₖ(cₖⱼ − pⱼ) = 0 for each bin j of each plan k whose weight is not 0, where cₖⱼ is the plan's column
 * sum, and pⱼ = Σₖ wₖcₖⱼ.
 */
public final class Barycentre {

    private final BarycentreModel model;
    private final boolean normalised;

    private Barycentre(BarycentreModel model, boolean normalised) {
        this.model = model;
        this.normalised = normalised;
    }

    /**
     * Starts from the costs between the histograms' bins, a bin a row, and those of the barycentre. A cost of +∞
     * forbids its pair. The rows are not copied.
     *
     * @throws IllegalArgumentException if the rows differ in length, there are none, or a cost is NaN or −∞
     */
    public static Builder builder(double[][] cost) {
        return new Builder(CostSources.table("cost", cost));
    }

    /**
     * Starts from a grid, whose cells, row by row, are the bins. The cost is the squared distance in cells.
     *
     * @throws IllegalArgumentException if the grid has no cells
     */
    public static Builder onGrid(int rows, int columns) {
        return new Builder(CostSources.grid(rows, columns, 1));
    }

    /**
     * The same for cells that are 1 wide and {@code aspect} high.
     *
     * @throws IllegalArgumentException if the grid has no cells, or the aspect is not positive
     */
    public static Builder onGrid(int rows, int columns, double aspect) {
        return new Builder(CostSources.grid(rows, columns, aspect));
    }

    /**
     * Returns whether the histograms' totals differ, so that each was scaled to 1. Otherwise the barycentre has their
     * common total.
     */
    public boolean isNormalised() {
        return normalised;
    }

    /**
     * Returns the name of a row, such as "bin 3 of plan 0".
     *
     * @throws IllegalArgumentException if there is no such row
     */
    public String rowName(int row) {
        return model.rowName(row);
    }

    BarycentreHistogram solve(Options options) {
        try (Run run = new Run(options)) {
            run.settings().checkStart(() -> Shapes.OF_BARYCENTRE);
            run.begin(model.input());
            Engine.Solved<double[]> solved = Engine.solve(model.normalised(run.settings(), run.resources()), run);
            return new BarycentreHistogram(solved.outcome(), run.deliver(solved.answer()));
        }
    }

    /** Collects the histograms and α. It copies the histograms. */
    public static final class Builder {
        private record Weighted(double[] shares, double total, double weight) {}

        private final Geometry costs;
        private final List<Weighted> histograms = new ArrayList<>();
        private double alpha = Double.NaN;

        private Builder(Geometry costs) {
            this.costs = costs;
        }

        /**
         * Adds a histogram. Only the ratios of the weights matter.
         *
         * @throws IllegalArgumentException if there is not one number for each bin, a number or the weight is negative
         *     or not finite, the histogram is empty, or it has mass in a bin whose pairs are all forbidden
         */
        public Builder histogram(double[] masses, double weight) {
            String name = "histogram " + histograms.size();
            Checks.length(name, masses.length, costs.origins());
            Checks.nonNegative(name, masses);
            Checks.that(
                    weight >= 0 && Double.isFinite(weight),
                    "the weight of " + name + " must be finite and not negative");
            double total = Checks.positive("the total of " + name, Vectors.sum(masses));
            for (int i = 0; i < masses.length && !costs.complete(); i++) {
                int bin = i;
                Checks.that(
                        masses[i] == 0
                                || IntStream.range(0, costs.length(i)).anyMatch(k -> Double.isFinite(costs.at(bin, k))),
                        name + " has mass in bin " + i + ", whose pairs are all forbidden");
            }
            histograms.add(
                    new Weighted(Vectors.map(Margins.withoutUnderflow(masses), mass -> mass / total), total, weight));
            return this;
        }

        /**
         * Sets α.
         *
         * @throws IllegalArgumentException if α, or α times a finite cost, is not finite
         */
        public Builder alpha(double value) {
            CostSources.checkAlpha(value, costs);
            alpha = value;
            return this;
        }

        /**
         * Returns the problem.
         *
         * @throws IllegalArgumentException if α is missing, or no histogram has a positive weight
         */
        public Barycentre build() {
            Checks.that(!Double.isNaN(alpha), "alpha is needed");
            List<Weighted> used =
                    histograms.stream().filter(one -> one.weight > 0).toList();
            double weight = Checks.positive(
                    "the sum of the histograms' weights",
                    used.stream().mapToDouble(Weighted::weight).sum());
            Checks.size(
                    "the number of bins in all histograms",
                    (long) used.size() * costs.destinations(),
                    Checks.MAX_LENGTH);
            double[][] shares = Vectors.rows(used.size(), k -> used.get(k).shares);
            double[] weights = Vectors.of(used.size(), k -> used.get(k).weight / weight);
            double total = used.get(0).total;
            boolean differ = used.stream().anyMatch(one -> Math.abs(one.total - total) > Allowances.SAME_TOTAL * total);
            return new Barycentre(new BarycentreModel(costs, shares, weights, differ ? 1 : total, alpha), differ);
        }
    }
}
