package dev.elpis.solvers;

import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.model.table.TableModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * States iterative proportional fitting: the table of any number of ways that is nearest to a seed s and has given
 * margins. It minimises Σ x ln(x/s) − x + s. A cell of 0 stays 0, and a negative one keeps its sign (GRAS).
 *
 * <pre>{@code
 * Problem problem = TableFit.of(seed, 2, 3, 4).margin(bySexAndAge, 0, 1).margin(byRegion, 2).build();
 * double[] table = Elpis.solve(problem).requireOptimal().x();
 * }</pre>
 *
 * <p>Cells are numbered with the last axis running fastest. The problem's rows are the cells of the margins, in the
 * order given. A positive cell of the answer is its seed times the exponential of the sum of its rows' duals.
 */
public final class TableFit {
    private final double[] seed;
    private final int[] shape;
    private final List<int[]> axes = new ArrayList<>();
    private final List<double[]> sums = new ArrayList<>();

    private TableFit(double[] seed, int[] shape) {
        this.seed = seed;
        this.shape = shape;
    }

    /**
     * Starts from a seed. It is not copied, so it must not change while the problem is in use.
     *
     * @throws IllegalArgumentException if the shape has no cells, or not as many as the seed
     */
    public static TableFit of(double[] seed, int... shape) {
        Checks.that(
                shape.length > 0 && Arrays.stream(shape).allMatch(side -> side > 0),
                "a table needs at least one axis, and one cell along each");
        Checks.that(
                Arrays.stream(shape).asDoubleStream().reduce(1, (a, b) -> a * b) == seed.length,
                "the seed has " + seed.length + " cells, which does not suit the shape " + Arrays.toString(shape));
        return new TableFit(seed, shape.clone());
    }

    /**
     * Adds the sums over all axes but some. Without any axis, that is the total.
     *
     * @throws IllegalArgumentException if the axes do not ascend or do not exist, or there is not one finite sum for
     *     each of their cells
     */
    public TableFit margin(double[] values, int... kept) {
        String name = "the margin " + Arrays.toString(kept);
        for (int k = 0; k < kept.length; k++) {
            Checks.that(
                    kept[k] >= (k == 0 ? 0 : kept[k - 1] + 1) && kept[k] < shape.length,
                    "the axes of " + name + " must ascend, from 0 to " + (shape.length - 1));
        }
        Checks.length(
                name,
                values.length,
                Arrays.stream(kept).map(axis -> shape[axis]).reduce(1, (a, b) -> a * b));
        Checks.finite(name, values);
        axes.add(kept.clone());
        sums.add(values.clone());
        return this;
    }

    /**
     * Returns the problem, whose x is the table. Margins that disagree make it {@link Status#INFEASIBLE}.
     *
     * @throws IllegalArgumentException if there is no margin, a cell of the seed is not finite, or a margin is negative
     *     though no cell is
     */
    public Problem build() {
        Checks.that(!axes.isEmpty(), "a table needs at least one margin");
        TableMargins margins = new TableMargins(shape, axes.toArray(new int[0][]));
        double[] targets = sums.stream().flatMapToDouble(Arrays::stream).toArray();
        Input input = Input.of(seed, 8.0 * seed.length, margins.rows(), seed.length, () -> null);
        return new Problem(margins.rows(), seed.length, input, TableModel.of(margins, seed, targets));
    }
}
