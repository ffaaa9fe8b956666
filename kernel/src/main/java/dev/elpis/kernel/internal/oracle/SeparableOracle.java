package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Resources;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A separable objective within bounds. Σx is an ordinary row, which follows the matrix's own. */
public final class SeparableOracle implements ColumnOracle, Curvature {
    // A shard's scalars.
    private static final int VALUE = 0;
    private static final int TOTAL = 1;
    private static final int SLOPE = 2;

    private final Loops loops = Simd.get();
    private final Sweep sweep;
    private final BoxedObjective objective;
    private final int totalRow;

    private final double maxTotal;
    private final Box box;
    private final Sizes sizes;

    private final double[] point;

    private final double[] partials;
    private final double[] unit;
    private final double[] totalCurvature;
    private final Gram gram;
    private final Sweep.Visitor evaluateBlock = this::evaluateBlock;

    private double pointOffset;

    private boolean withSlopes;

    /** {@code maxTotal} bounds Σx at every point that meets the targets; it may be +∞. */
    public SeparableOracle(Layout layout, BoxedObjective objective, double maxTotal, Resources resources) {
        this(new Sweep(layout, resources), objective, maxTotal);
    }

    private SeparableOracle(Sweep sweep, BoxedObjective objective, double maxTotal) {
        this.sweep = sweep;
        this.objective = objective;
        this.maxTotal = maxTotal;
        totalRow = sweep.layout.rows();
        box = new Box(sweep, objective, maxTotal);
        sizes = new Sizes(sweep, (block, scratch) -> {
            respond(block, scratch);
            for (int j = 0; j < block.columns; j++) {
                scratch.w()[j] = Math.abs(scratch.x()[j]);
            }
        });
        point = new double[sweep.layout.paddedRows()];

        partials = new double[sweep.shards * Sweep.PAD];
        unit = new double[rows()];
        unit[totalRow] = 1;
        totalCurvature = new double[rows()];
        gram = new Gram(sweep, this::respond);
    }

    @Override
    public int rows() {
        return totalRow + 1;
    }

    private double respond(Block block, Sweep.Scratch scratch) {
        double[] z = Sweep.product(block, point, pointOffset, scratch);
        return objective.respond(block.first, block.columns, z, scratch.x(), scratch.w());
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        sweep.moveTo(lambda, point);
        pointOffset = lambda[totalRow];
        withSlopes = diagonal != null;
        Arrays.fill(partials, 0);
        sweep.run(withSlopes ? 2 : 1, evaluateBlock);

        sweep.merge(sweep.sums, ax);
        ax[totalRow] = Sweep.sum(partials, TOTAL);
        if (diagonal != null) {
            sweep.merge(sweep.squares, diagonal);
            diagonal[totalRow] = Sweep.sum(partials, SLOPE);
        }
        return Sweep.sum(partials, VALUE);
    }

    private void evaluateBlock(Block block, int shard, Sweep.Scratch scratch) {
        partials[shard * Sweep.PAD + VALUE] += respond(block, scratch);
        partials[shard * Sweep.PAD + TOTAL] += loops.sum(scratch.x(), 0, block.columns);
        block.scatter(scratch.x(), sweep.sums[shard]);
        if (withSlopes) {
            partials[shard * Sweep.PAD + SLOPE] += loops.sum(scratch.w(), 0, block.columns);
            block.scatterSquares(scratch.w(), sweep.squares[shard]);
        }
    }

    @Override
    public Measured measure(double[] x, double[] ax) {
        Measured found = PrimalPass.run(sweep, x, ax, (first, n, own, out) -> {
            objective.values(first, n, own, out);
            for (int k = 0; k < n; k++) {
                out[k] = own[k] >= objective.lower[first + k] && own[k] <= objective.upper[first + k]
                        ? out[k]
                        : Double.POSITIVE_INFINITY;
            }
        });
        ax[totalRow] = found.total();
        return found;
    }

    @Override
    public void primal(double[] x) {
        sweep.run(0, (block, shard, scratch) -> {
            respond(block, scratch);
            System.arraycopy(scratch.x(), 0, x, block.first, block.columns);
        });
    }

    @Override
    public double shift(double[] delta, double[] x) {
        double[] padded = new double[point.length];
        double[] largest = new double[sweep.shards];
        sweep.layout.expand(delta, padded);
        sweep.run(0, (block, shard, scratch) -> {
            respond(block, scratch);
            Sweep.product(block, padded, 0, scratch);
            for (int j = 0; j < block.columns; j++) {
                int i = block.first + j;
                double change = scratch.w()[j] == 0 ? 0 : scratch.z()[j] + delta[totalRow];
                x[i] = Math.min(Math.max(x[i] + scratch.w()[j] * change, objective.lower[i]), objective.upper[i]);
                largest[shard] = Math.max(largest[shard], Math.abs(change));
            }
        });
        return loops.max(largest, 0, largest.length);
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        out[totalRow] = gram.multiply(v, v[totalRow], out);
    }

    @Override
    public void hessian(int[] positions, Triangle out) {
        gram.assemble(positions, out);
        if (positions[totalRow] >= 0) {
            hessianProduct(unit, totalCurvature);
            out.setRow(totalRow, totalCurvature, 0, positions);
        }
    }

    @Override
    public double support(double[] y) {
        return box.support(y, false);
    }

    @Override
    public double exactSupport(double[] y) {
        return box.support(y, true);
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        out[totalRow] = sizes.measure(centres, out);
        return out[totalRow];
    }

    @Override
    public Optional<Tempering> tempering() {
        return objective.tempering();
    }

    /** The profile gives a row an end only at 0, so that is the only level that is asked for. */
    @Override
    public Optional<Restriction> restriction() {
        return Optional.of((direction, level) -> {
            double[] upper = objective.upper.clone();
            double gap = box.cut(direction, upper);
            BoxedObjective narrower = objective.withUpper(upper).orElse(objective);
            return new Restriction.Face(
                    new SeparableOracle(sweep, narrower, maxTotal),
                    narrower == objective ? Double.POSITIVE_INFINITY : gap,
                    false,
                    y -> box.highest(y, i -> upper[i] != objective.upper[i]));
        });
    }

    @Override
    public RowProfile profile() {
        return box.profile();
    }

    @Override
    public double passCost() {
        return sweep.layout.passCost() + 2.0 * sweep.layout.columns();
    }

    @Override
    public double hessianCost() {
        return 2 * passCost() + sweep.layout.outerCost();
    }

    @Override
    public Optional<Terms> terms() {
        return ColumnTerms.of(sweep, this::respond, i -> objective.lower[i] < objective.upper[i], false);
    }
}
