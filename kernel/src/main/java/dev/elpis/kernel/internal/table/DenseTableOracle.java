package dev.elpis.kernel.internal.table;

import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Approximation;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.ProductCurvature;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.spi.TableOracle;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.DoubleAccumulator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A cell is its seed times a factor from each margin. So a pass needs no matrix, no exponential for each cell, and no array of the table's size. */
public final class DenseTableOracle implements TableOracle, Scaling, Approximation {
    /** A round of balancing multiplies a row by at most e to this power, so that no product overflows. */
    private static final double MAX_STEP = 30;

    private final Loops loops = Simd.get();
    private final TableMargins margins;
    private final double[] seed;
    private final double[] shares;
    private final double largest;
    private final Lines lines;

    /** exp(λ) over its largest in each margin, and the same during a round of balancing. */
    private final double[] factors;

    private final double[] balanced;
    private final double[] mean;
    private final double[] reached;
    private final Lines.Visitor sumAll = this::sumAll;
    private final Lines.Visitor sumOne = this::sumOne;
    /** What brings the cells' sum to 1. */
    private double unit;

    private int current;

    /** The seed must not be negative, nor all 0. {@code shares} are the targets over the total. */
    public DenseTableOracle(TableMargins margins, double[] seed, double[] shares, Workers team) {
        this.margins = margins;
        this.seed = seed;
        this.shares = shares;
        largest = loops.max(seed, 0, seed.length);
        lines = new Lines(margins, seed, team);
        factors = lines.newFactors();
        balanced = lines.newFactors();
        mean = new double[shares.length];
        reached = new double[shares.length];
    }

    @Override
    public int rows() {
        return shares.length;
    }

    private void sumAll(Lines.Line line) {
        line.addToAll(line.weigh(factors, 1 / largest));
    }

    private void sumOne(Lines.Line line) {
        line.weighInto(current, balanced, unit);
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        double shift = Log.of(largest);
        for (int j = 0; j < shares.length; j++) {
            factors[j] = shares[j] > 0 ? lambda[j] : Double.NEGATIVE_INFINITY;
        }
        for (int margin = 0; margin < margins.count(); margin++) {
            int size = margins.starts[margin + 1] - margins.starts[margin];
            double top = loops.max(factors, margins.starts[margin], size);
            loops.exp(factors, margins.starts[margin], size, top);
            shift += top;
        }
        lines.run(sumAll, 0, rows(), mean);
        double sum = loops.sum(mean, 0, margins.starts[1]);
        unit = 1 / sum / largest;
        // Where every cell has underflowed, the line search must see a point that is no better.
        boolean lost = !(sum > 1e-280);
        Vectors.scale(lost ? 0 : 1 / sum, mean, mean);
        Vectors.copy(mean, ax);
        if (diagonal != null) {
            Vectors.copy(mean, diagonal);
        }
        return lost ? Double.POSITIVE_INFINITY : shift + Log.of(sum);
    }

    @Override
    public int margins() {
        return rows();
    }

    @Override
    public void balance(double[] wanted, double[] out) {
        Vectors.copy(factors, balanced);
        Vectors.copy(mean, reached);
        double most = StrictMath.exp(MAX_STEP);
        for (current = 0; current < margins.count(); current++) {
            if (current > 0) {
                lines.run(sumOne, margins.starts[current], margins.starts[current + 1], reached);
            }
            for (int j = margins.starts[current]; j < margins.starts[current + 1]; j++) {
                out[j] = wanted[j] == 0 ? 1 : wanted[j] < most * reached[j] ? wanted[j] / reached[j] : most;
                balanced[j] *= out[j];
            }
        }
        loops.log(out, rows(), out);
    }

    @Override
    public double balanceCost() {
        return 0.7 * (margins.count() - 1) * passCost();
    }

    @Override
    public double passCost() {
        return seed.length * margins.count() * (0.15 + 5.0 / lines.length) + 5.0 * rows();
    }

    @Override
    public void table(double total, double[] x, double[] sums) {
        lines.run(
                line -> {
                    line.weigh(factors, unit);
                    loops.affine(line.cells, 0, lines.length, 0, total, line.cells, 0);
                    System.arraycopy(line.cells, 0, x, line.cell, lines.length);
                    line.addToAll(loops.sum(x, line.cell, lines.length));
                },
                0,
                rows(),
                sums);
    }

    /** Returns [Aᵀy] at a place of a line. */
    private double transposed(double[] y, Lines.Line line, int place) {
        double z = 0;
        for (int margin = 0; margin < margins.count(); margin++) {
            z += y[line.row(margin, place)];
        }
        return z;
    }

    @Override
    public Optional<Curvature> curvature() {
        return Optional.of(new ProductCurvature(rows(), () -> 4 * passCost(), (v, out) -> {
            double centre = Vectors.dot(mean, v);
            lines.run(
                    line -> {
                        line.weigh(factors, unit);
                        for (int k = 0; k < lines.length; k++) {
                            line.cells[k] *= transposed(v, line, k) - centre;
                        }
                        line.addToAll(loops.sum(line.cells, 0, lines.length));
                    },
                    0,
                    rows(),
                    out);
        }));
    }

    @Override
    public double support(double[] y) {
        double[] open = IntStream.range(0, rows())
                .mapToDouble(j -> shares[j] > 0 ? y[j] : Double.NEGATIVE_INFINITY)
                .toArray();
        DoubleAccumulator best = new DoubleAccumulator(Math::max, Double.NEGATIVE_INFINITY);
        lines.run(
                line -> {
                    for (int k = 0; k < lines.length; k++) {
                        line.cells[k] = seed[line.cell + k] > 0 ? transposed(open, line, k) : Double.NEGATIVE_INFINITY;
                    }
                    best.accumulate(loops.max(line.cells, 0, lines.length));
                },
                0,
                0,
                reached);
        return best.get();
    }

    @Override
    public double exactSupport(double[] y) {
        return support(y)
                + margins.count()
                        * Math.ulp(margins.count()
                                * Arrays.stream(y).map(Math::abs).max().orElseThrow());
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        for (int j = 0; j < mean.length; j++) {
            out[j] = Vectors.indicatorSize(centres[j], Math.min(1, mean[j]), 1);
        }
        return 1;
    }

    @Override
    public RowProfile profile() {
        RowProfile.Ranges entries = RowProfile.Ranges.blank(rows(), seed.length);
        for (int j = 0; j < shares.length; j++) {
            entries.set(j, 0, shares[j] > 0 ? 1 : 0, 1, 0);
        }
        return RowProfile.onSimplex(entries);
    }

    @Override
    public double error() {
        return 0;
    }

    @Override
    public void insist() {
        // Every pass is in full precision.
    }

    @Override
    public boolean isAudited() {
        return true;
    }
}
