package dev.elpis.kernel.internal.transport;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Rehearsal;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.CostRule;
import dev.elpis.kernel.internal.spi.OriginRule;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.stream.Stream;

/** A pass over a grid. Squared distance separates, so a sum over all cells is one along the rows and then one along the columns. */
final class GridPass implements Shortcut {
    /** Lines that a worker takes at a time. Their outputs lie side by side, and fill whole cache lines. */
    private static final int BLOCK = 8;

    private final TransportOracle oracle;
    private final OriginRule rule;
    private final double[] masses;
    private final int rows;
    private final int columns;
    private final Workers team;

    /** By worker: for a row, and for a column. */
    private final LineBlur[][] lines;

    private final double[] halfway;
    private final double[] logSums;
    private final double[] work;
    private final Workers.Job blurBlock = this::blurBlock;
    private double[] input = {};
    private double[] output = {};
    private int side;

    GridPass(TransportOracle oracle, OriginRule rule, double[] masses, CostRule.Grid grid) {
        this.oracle = oracle;
        this.rule = rule;
        this.masses = masses;
        rows = grid.rows();
        columns = grid.columns();
        Rehearsal.GRID.before(oracle.costs.cells());
        team = masses.length < 1024 ? Workers.SINGLE : oracle.sweep.team;
        lines = Stream.generate(() -> new LineBlur[] {new LineBlur(columns), new LineBlur(rows)})
                .limit(team.active())
                .toArray(LineBlur[][]::new);
        halfway = new double[masses.length];
        logSums = new double[masses.length];
        work = new double[masses.length];
    }

    @Override
    public double pass(double allowed, double[] trips) {
        if (oracle.factor > 0) {
            return Double.NaN;
        }
        blur(oracle.mu, logSums);
        // The plan and the Hessian expect sums against the largest weight. That of a flat μ stands in for the true one.
        double spread = Math.max(1, Math.min(masses.length, Math.PI / Math.abs(oracle.factor)));
        double logSpread = Log.of(spread);
        for (int i = 0; i < masses.length; i++) {
            oracle.maxima[i] = logSums[i] - logSpread;
            oracle.sums[i] = spread;
            masses[i] = rule.shares()[i] > 0 ? rule.mass(i, logSums[i], 1) : 0;
            work[i] = masses[i] > 0 ? Log.of(masses[i]) - logSums[i] : Double.NEGATIVE_INFINITY;
        }
        spread(trips);
        return 0;
    }

    /** Sets {@code out} to what the destinations get from origins whose multipliers are in {@code work}. */
    private void spread(double[] out) {
        blur(work, work);
        Vectors.add(1, oracle.mu, work);
        Simd.get().exp(work, 0, work.length, 0, out);
    }

    /** Sets {@code out} to ∇²ψ·v. Logarithms need positive numbers, so v is raised by a constant, whose product is known. */
    void hessianProduct(double[] v, double[] out) {
        double raise = Double.MIN_NORMAL;
        for (int j = 0; j < work.length; j++) {
            raise = Math.max(raise, 2 * Math.abs(v[j]));
        }
        for (int j = 0; j < work.length; j++) {
            work[j] = oracle.mu[j] + Log.of(1 + v[j] / raise);
        }
        blur(work, work);
        for (int i = 0; i < work.length; i++) {
            double mean = masses[i] > 0 ? StrictMath.exp(work[i] - logSums[i]) - 1 : 0;
            work[i] = masses[i] > 0
                    ? Log.of(masses[i] * (1 + oracle.firmness(i) * mean)) - logSums[i]
                    : Double.NEGATIVE_INFINITY;
        }
        spread(out);
        for (int j = 0; j < work.length; j++) {
            out[j] = oracle.current[j] * (v[j] + raise)
                    - raise * out[j]
                    + (j < oracle.stiffness.length ? oracle.stiffness[j] * v[j] : 0);
        }
    }

    /** Each half writes its lines as columns, so two of them restore the order. */
    private void blur(double[] from, double[] to) {
        half(0, from, halfway);
        half(1, halfway, to);
    }

    private void half(int which, double[] from, double[] to) {
        side = which;
        input = from;
        output = to;
        team.run(blurBlock, ((which == 0 ? rows : columns) + BLOCK - 1) / BLOCK);
    }

    private void blurBlock(int block, int worker) {
        LineBlur blur = lines[worker][side];
        int length = blur.f.length;
        int count = masses.length / length;
        blur.use(0 - oracle.factor);
        for (int line = block * BLOCK; line < Math.min(count, (block + 1) * BLOCK); line++) {
            System.arraycopy(input, line * length, blur.f, 0, length);
            blur.apply();
            for (int i = 0; i < length; i++) {
                output[i * count + line] = blur.out[i];
            }
        }
    }

    @Override
    public Double meanCost() {
        half(0, oracle.mu, halfway);
        double down = moment(lines[0][1], 1, columns);
        for (int cell = 0; cell < work.length; cell++) {
            work[cell % columns * rows + cell / columns] = oracle.mu[cell];
        }
        half(1, work, halfway);
        return (down + moment(lines[0][0], columns, 1)) / Vectors.sum(masses);
    }

    /** Returns the squared distance of all trips along one axis, once {@code halfway} has the sums along the other. */
    private double moment(LineBlur blur, int lineStride, int cellStride) {
        int length = blur.f.length;
        double sum = 0;
        blur.use(0 - oracle.factor);
        for (int line = 0; line < masses.length / length; line++) {
            System.arraycopy(halfway, line * length, blur.f, 0, length);
            blur.byWindows(true);
            for (int i = 0; i < length; i++) {
                sum += masses[line * lineStride + i * cellStride] * blur.moments[i];
            }
        }
        return sum;
    }

    @Override
    public double passCost() {
        return masses.length * (60 + 0.2 * Math.min(rows + columns, 1000));
    }
}
