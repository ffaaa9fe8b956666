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
import java.util.Optional;
import java.util.concurrent.atomic.DoubleAccumulator;
import org.jspecify.annotations.Nullable;

/**
 * A cell is its seed times a factor from each margin. So a pass needs no matrix, no exponential for each cell, and no
 * array of the table's size.
 */
public final class DenseTableOracle implements TableOracle, Scaling, Approximation {
    /** A round of balancing multiplies a row by at most e to this power, so that no product overflows. */
    private static final double MAX_STEP = 30;

    private final Loops loops = Simd.get();
    private final TableMargins margins;
    private final double[] seed;
    private final double[] shares;
    private final double largest;
    private final Slices slices;

    /** exp(λ) over its largest in each margin, and the same during a round of balancing. */
    private final double[] factors;

    private final double[] balanced;
    private final double[] mean;
    private final double[] reached;
    private final Slices.Visitor sumAll = this::sumAll;
    private final Slices.Visitor sumOne = this::sumOne;
    /** What brings the cells' sum to 1. */
    private double unit;

    private int current;

    /** The seed must not be negative, nor all 0. {@code shares} are the targets over the total. */
    public DenseTableOracle(TableMargins margins, double[] seed, double[] shares, Workers team) {
        this.margins = margins;
        this.seed = seed;
        this.shares = shares;
        largest = loops.max(seed, 0, seed.length);
        slices = new Slices(margins, seed, team);
        factors = slices.newFactors();
        balanced = slices.newFactors();
        mean = new double[shares.length];
        reached = new double[shares.length];
    }

    @Override
    public int rows() {
        return shares.length;
    }

    private void sumAll(Slices.Slice slice) {
        slice.weigh(factors, 1 / largest);
        slice.addToAll();
    }

    private void sumOne(Slices.Slice slice) {
        slice.weigh(balanced, unit);
        slice.addTo(current);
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
        slices.run(sumAll, 0, rows(), mean);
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
                slices.run(sumOne, margins.starts[current], margins.starts[current + 1], reached);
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
        return seed.length * margins.count() * (0.15 + 2.0 / margins.shape[margins.shape.length - 1]) + 5.0 * rows();
    }

    @Override
    public void table(double total, double[] x, double[] sums) {
        slices.run(
                slice -> {
                    slice.weigh(factors, unit);
                    loops.affine(slice.cells, 0, slice.lines * slice.columns, 0, total, slice.scratch, 0);
                    System.arraycopy(slice.scratch, 0, x, slice.first, slice.lines * slice.columns);
                    slice.sumScratch(factors);
                    slice.addToAll();
                },
                0,
                rows(),
                sums);
    }

    @Override
    public Optional<Curvature> curvature() {
        return Optional.of(new ProductCurvature(rows(), () -> 4 * passCost(), (v, out) -> {
            double centre = Vectors.dot(mean, v);
            slices.run(slice -> addProduct(slice, v, centre), 0, rows(), out);
        }));
    }

    private void addProduct(Slices.Slice slice, double[] v, double centre) {
        slice.weigh(factors, unit);
        for (int line = 0, cell = 0; line < slice.lines; line++) {
            for (int column = 0; column < slice.columns; column++, cell++) {
                slice.scratch[cell] = slice.cells[cell] * (slice.transposed(v, line, column) - centre);
            }
        }
        slice.sumScratch(factors);
        slice.addToAll();
    }

    @Override
    public double support(double[] y) {
        double[] open = Vectors.of(rows(), j -> shares[j] > 0 ? y[j] : Double.NEGATIVE_INFINITY);
        DoubleAccumulator best = new DoubleAccumulator(Math::max, Double.NEGATIVE_INFINITY);
        slices.run(slice -> best.accumulate(highest(slice, open)), 0, 0, reached);
        return best.get();
    }

    private double highest(Slices.Slice slice, double[] y) {
        for (int line = 0, cell = 0; line < slice.lines; line++) {
            for (int column = 0; column < slice.columns; column++, cell++) {
                slice.cells[cell] =
                        seed[slice.first + cell] > 0 ? slice.transposed(y, line, column) : Double.NEGATIVE_INFINITY;
            }
        }
        return loops.max(slice.cells, 0, slice.lines * slice.columns);
    }

    @Override
    public double exactSupport(double[] y) {
        return support(y) + margins.count() * Math.ulp(margins.count() * Vectors.maxMagnitude(y));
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
        for (int margin = 0; margin < margins.count(); margin++) {
            int live = 0;
            for (int j = margins.starts[margin]; j < margins.starts[margin + 1]; j++) {
                live += shares[j] > 0 ? 1 : 0;
            }
            // A margin's only row that is not 0 is constant: it restates the total.
            for (int j = margins.starts[margin]; j < margins.starts[margin + 1]; j++) {
                entries.set(j, shares[j] > 0 && live == 1 ? 1 : 0, shares[j] > 0 ? 1 : 0, 1, 0);
            }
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
