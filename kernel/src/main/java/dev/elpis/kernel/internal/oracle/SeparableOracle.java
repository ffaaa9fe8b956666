package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.BoxedObjective;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.Workers;
import java.util.Arrays;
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

    /** How much the x can exceed their lower bounds together. */
    private final double room;

    private final double[] point;
    private final double[] direction;
    private final double[] partials;
    private final double[] unit;
    private final double[] totalCurvature;
    private final Gram gram;
    private final Sweep.Visitor evaluateBlock = this::evaluateBlock;
    private final Sweep.Visitor supportBlock = this::supportBlock;
    private double pointOffset;
    private double directionOffset;
    private boolean withSlopes;

    /** {@code maxTotal} bounds Σx at every point that meets the targets; it may be +∞. */
    public SeparableOracle(Layout layout, BoxedObjective objective, double maxTotal, Workers team) {
        this.objective = objective;
        sweep = new Sweep(layout, team);
        totalRow = layout.rows();
        double floor = Arrays.stream(objective.lower).sum();
        room = Math.max(0, maxTotal - floor);
        point = new double[layout.paddedRows()];
        direction = new double[point.length];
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
        Arrays.fill(scratch.z(), 0, block.columns, pointOffset);
        block.gather(point, scratch.z());
        return objective.respond(block.first, block.columns, scratch.z(), scratch.x(), scratch.w());
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        sweep.layout.expand(lambda, point);
        pointOffset = lambda[totalRow];
        withSlopes = diagonal != null;
        Arrays.fill(partials, 0);
        sweep.run(evaluateBlock, withSlopes ? 2 : 1);
        Arrays.fill(sweep.factors, 1);
        sweep.merge(sweep.sums, ax);
        ax[totalRow] = sum(TOTAL);
        if (diagonal != null) {
            sweep.merge(sweep.squares, diagonal);
            diagonal[totalRow] = sum(SLOPE);
        }
        return sum(VALUE);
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

    private double sum(int scalar) {
        double sum = 0;
        for (int shard = 0; shard < sweep.shards; shard++) {
            sum += partials[shard * Sweep.PAD + scalar];
        }
        return sum;
    }

    /** This x is the very one that the last evaluation summed, so {@code ax} already holds its product. */
    @Override
    public void primal(double[] x, double[] ax) {
        sweep.run(
                (block, shard, scratch) -> {
                    respond(block, scratch);
                    System.arraycopy(scratch.x(), 0, x, block.first, block.columns);
                },
                0);
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        out[totalRow] = gram.multiply(v, v[totalRow], out);
    }

    @Override
    public void hessian(int[] positions, Triangle out) {
        gram.assemble(positions, out);
        if (positions[totalRow] < 0) {
            return;
        }
        hessianProduct(unit, totalCurvature);
        for (int i = 0; i <= totalRow; i++) {
            if (positions[i] >= 0) {
                out.lines()[positions[totalRow]][positions[i]] = totalCurvature[i];
            }
        }
    }

    /** Each x goes to the bound that z favours; those without a reachable upper bound share the room that is left. */
    @Override
    public double support(double[] y) {
        sweep.layout.expand(y, direction);
        directionOffset = y[totalRow];
        Arrays.fill(partials, 0);
        sweep.run(supportBlock, 0);
        double steepest = 0;
        for (int shard = 0; shard < sweep.shards; shard++) {
            steepest = Math.max(steepest, partials[shard * Sweep.PAD + SLOPE]);
        }
        return sum(VALUE) + (steepest == 0 ? 0 : steepest * room);
    }

    private void supportBlock(Block block, int shard, Sweep.Scratch scratch) {
        double[] z = scratch.z();
        Arrays.fill(z, 0, block.columns, directionOffset);
        block.gather(direction, z);
        double sum = 0;
        double steepest = partials[shard * Sweep.PAD + SLOPE];
        for (int j = 0; j < block.columns; j++) {
            double low = objective.lower[block.first + j];
            double high = objective.upper[block.first + j];
            boolean shares = room < Double.POSITIVE_INFINITY && high - low > room;
            if (shares) {
                steepest = Math.max(steepest, z[j]);
            }
            if (z[j] != 0) {
                sum += z[j] * (z[j] > 0 && !shares ? high : low);
            }
        }
        partials[shard * Sweep.PAD + VALUE] += sum;
        partials[shard * Sweep.PAD + SLOPE] = steepest;
    }

    @Override
    public RowProfile profile() {
        RowProfile own = sweep.profileOfAllColumns();
        double[] magnitudes = Arrays.copyOf(own.magnitudes(), rows());
        magnitudes[totalRow] = 1;
        return RowProfile.unbounded(magnitudes, own.fingerprints());
    }

    @Override
    public double passCost() {
        return sweep.layout.passCost() + 2.0 * sweep.layout.columns();
    }

    @Override
    public double hessianCost() {
        return 2 * passCost() + sweep.layout.outerCost();
    }
}
