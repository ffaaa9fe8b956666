package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Workers;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Applies a grid's kernel. Squared distance separates, so a sum over all cells is one along the rows and then one along
 * the columns.
 */
final class GridKernel extends LogSumKernel {
    /** The sweep takes logarithms of sums, and from logits of this size on it would lose digits of the margins. */
    private static final double MAX_LOGIT = 5e5;

    /** A grid with more pairs is never visited pair by pair. */
    private static final long MAX_PAIRS = 1L << 28;
    /** Lines that a worker takes at a time. Their outputs lie side by side, and fill whole cache lines. */
    private static final int BLOCK = 8;

    /** The matrix product works on strips of 16 lines, and on every pair of a line, however far apart. */
    private static final int MIN_PRODUCT_SIDE = 16;

    private static final int MAX_PRODUCT_SIDE = 1024;

    private final int rows;
    private final int columns;
    private final Workers team;

    /** By worker: for a row, and for a column. */
    private final LineBlur[][] lines;

    private final double[] halfway;
    private final double[] work;

    /** By side: the cost between neighbours in a row, and in a column. */
    private final double[] steps;

    private final @Nullable AxisBlur product;
    private final Workers.Job blurBlock = this::blurBlock;
    private double[] input = {};
    private double[] output = {};
    private int side;

    private double factor;

    /** A factor at which the scalings have spanned too much for the product. */
    private double tooSharp = Double.NaN;

    GridKernel(OriginSweep sweep, SideRule rule, int rows, int columns, double aspect) {
        super(sweep, rule);
        steps = new double[] {1, aspect * aspect};
        this.rows = rows;
        this.columns = columns;
        team = costs.origins() < 1024 ? Workers.SINGLE : sweep.team;
        lines = Stream.generate(() -> new LineBlur[] {new LineBlur(columns), new LineBlur(rows)})
                .limit(team.active())
                .toArray(LineBlur[][]::new);
        halfway = new double[costs.origins()];
        work = new double[costs.origins()];
        product = Math.min(rows, columns) >= MIN_PRODUCT_SIDE && Math.max(rows, columns) <= MAX_PRODUCT_SIDE
                ? new AxisBlur(new int[] {rows, columns}, team)
                : null;
    }

    @Override
    boolean suits(Scalings at) {
        factor = at.factor;
        return factor <= 0 && (costs.cells() > MAX_PAIRS || logitMagnitude(at) <= MAX_LOGIT);
    }

    @Override
    double reach() {
        return Math.PI / Math.abs(factor);
    }

    @Override
    boolean logSums(double[] f, boolean transposed, double[] out) {
        if (product == null
                || factor == tooSharp
                || !multiply(product, f, transposed ? sweep.demand : sweep.supply, out)) {
            // Each half writes its lines as columns, so two of them restore the order.
            half(0, f, halfway);
            half(1, halfway, out);
        }
        return true;
    }

    private boolean multiply(AxisBlur blur, double[] f, double[] margins, double[] out) {
        blur.use(0, -factor * steps[1]);
        blur.use(1, -factor);
        double shift = AxisBlur.exponentiate(f, out);
        blur.apply(out);
        boolean trusted = AxisBlur.takeLogarithms(out, shift, margins);
        tooSharp = trusted ? Double.NaN : factor;
        return trusted;
    }

    private void half(int which, double[] from, double[] to) {
        side = which;
        input = from;
        output = to;
        team.run(((which == 0 ? rows : columns) + BLOCK - 1) / BLOCK, blurBlock);
    }

    private void blurBlock(int block, int worker) {
        LineBlur blur = lines[worker][side];
        int length = blur.f.length;
        int count = work.length / length;
        blur.use(0 - factor * steps[side]);
        for (int line = block * BLOCK; line < Math.min(count, (block + 1) * BLOCK); line++) {
            System.arraycopy(input, line * length, blur.f, 0, length);
            blur.apply();
            for (int i = 0; i < length; i++) {
                output[i * count + line] = blur.out[i];
            }
        }
    }

    @Override
    public double totalCost(Scalings at) {
        if (!suits(at)) {
            return super.totalCost(at);
        }
        if (product != null && factor != tooSharp) {
            return totalCostByProducts(product, at);
        }
        half(0, at.mu, halfway);
        double down = moment(at.masses, 1, 1, columns);
        for (int cell = 0; cell < work.length; cell++) {
            work[cell % columns * rows + cell / columns] = at.mu[cell];
        }
        half(1, work, halfway);
        return down + moment(at.masses, 0, columns, 1);
    }

    /**
     * The last sweep has found each origin's sum of weights by products, so those with squared distances in them are as
     * trustworthy.
     */
    private double totalCostByProducts(AxisBlur blur, Scalings at) {
        double sum = 0;
        for (int axis = 0; axis < 2; axis++) {
            blur.use(0, -factor * steps[1], axis == 0);
            blur.use(1, -factor, axis == 1);
            double shift = AxisBlur.exponentiate(at.mu, work);
            blur.apply(work);
            loops.affine(at.references, 0, work.length, shift, -1, halfway, 0);
            loops.exp(halfway, 0, work.length, 0);
            for (int i = 0; i < work.length; i++) {
                sum += at.masses[i] > 0 ? steps[1 - axis] * at.scale(i) * (work[i] * halfway[i]) : 0;
            }
        }
        return sum;
    }

    /** Returns the squared distance of all trips along one axis, once {@code halfway} has the sums along the other. */
    private double moment(double[] masses, int which, int lineStride, int cellStride) {
        LineBlur blur = lines[0][which];
        int length = blur.f.length;
        double sum = 0;
        blur.use(0 - factor * steps[which]);
        for (int line = 0; line < work.length / length; line++) {
            System.arraycopy(halfway, line * length, blur.f, 0, length);
            blur.byWindows(true);
            for (int i = 0; i < length; i++) {
                sum += masses[line * lineStride + i * cellStride] * blur.moments[i];
            }
        }
        return sum * steps[which];
    }

    @Override
    public double sweepCost() {
        return work.length * (60 + 0.2 * Math.min(rows + columns, 1000));
    }

    @Override
    public double applyCost() {
        return sweepCost() / 2;
    }
}
