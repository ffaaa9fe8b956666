package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.RowTally;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Rounding;
import java.util.Arrays;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A user's operator as one block. What needs entries reads them a row at a time, as Aᵀeⱼ. Not thread-safe. */
final class OperatorBlock extends Block {
    /** With this many sets of random signs, hardly any row's bound is small by chance. */
    private static final int PROBES = 4;

    /** This many rows may always be read. */
    private static final int FEW_ROWS = 16;

    /** A row has outliers if its largest entry exceeds its typical one by this many powers of two. */
    private static final int OUTLYING = 8;

    private final LinearOperator operator;

    /** Copies of a few rows with outliers, for which the bound on the squares would be useless. */
    private final double[] @Nullable [] outlying;

    private final BooleanSupplier stopped;
    private final double[] byRow;
    private final double[] byColumn;
    private final double[] currentRow;
    private final double[] magnitudes;
    private final boolean magnitudesGiven;
    private final boolean[] oneSigned;

    /** Once {@code stopped} is true, loops over the rows end early with a result that is useless but safe. */
    OperatorBlock(LinearOperator operator, BooleanSupplier stopped) {
        super(0, operator.columns());
        this.operator = operator;
        this.stopped = stopped;
        byRow = new double[operator.rows()];
        byColumn = new double[columns];
        currentRow = new double[columns];
        outlying = new double[operator.rows()][];
        oneSigned = new boolean[operator.rows()];
        Optional<double[]> given = operator.rowMagnitudes();
        magnitudesGiven = given.isPresent();
        magnitudes = given.map(double[]::clone).orElseGet(() -> new double[operator.rows()]);
        Checks.length("rowMagnitudes", magnitudes.length, operator.rows());
        Checks.nonNegative("rowMagnitudes", magnitudes);
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        System.arraycopy(lambda, 0, byRow, 0, byRow.length);
        operator.multiplyTranspose(byRow, byColumn);
        Simd.get().axpy(1, byColumn, 0, z, 0, columns);
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        Simd.get().axpy(1, product(x), 0, sums, 0, byRow.length);
    }

    /** An upper bound, which is all that a preconditioner needs; it is exact for rows of zeros and ones. */
    @Override
    public void scatterSquares(double[] w, double[] sums) {
        double total = 0;
        for (int j = 0; j < columns; j++) {
            total += w[j];
        }
        double[] product = product(w);
        for (int i = 0; i < product.length; i++) {
            double[] row = outlying[i];
            sums[i] += row != null
                    ? Simd.get().dotSquares(row, 0, w, columns)
                    : magnitudes[i] * (oneSigned[i] ? Math.abs(product[i]) : magnitudes[i] * total);
        }
    }

    private double[] product(double[] x) {
        System.arraycopy(x, 0, byColumn, 0, columns);
        operator.multiply(byColumn, byRow);
        return byRow;
    }

    private double[] row(int i) {
        Arrays.fill(byRow, 0);
        byRow[i] = 1;
        operator.multiplyTranspose(byRow, currentRow);
        return currentRow;
    }

    @Override
    public boolean batchOuter(double[] w, int[] positions, OuterBatch out, Entries scratch) {
        return false;
    }

    @Override
    public void addOuter(double[] w, HessianBand out, Entries scratch) {
        for (int i = 0; i < byRow.length && !stopped.getAsBoolean(); i++) {
            if (!out.owns(out.position(i))) {
                continue;
            }
            double[] weighted = row(i);
            for (int j = 0; j < columns; j++) {
                weighted[j] *= w[j];
            }
            double[] product = product(weighted);
            for (int s = 0; s <= i; s++) {
                if (out.position(s) >= 0) {
                    out.hessianRow(out.position(i))[out.position(s)] += product[s];
                }
            }
        }
    }

    @Override
    public void profile(double @Nullable [] logPrior, RowTally tally, Entries scratch) {
        if (magnitudesGiven) {
            tally.addUnknown(magnitudes);
            return;
        }
        int copies = 0;
        for (int i = 0; i < byRow.length; i++) {
            if (i >= FEW_ROWS && stopped.getAsBoolean()) {
                // The rows that were not read get the strictest tolerance.
                Arrays.fill(magnitudes, i, magnitudes.length, Double.MIN_NORMAL);
                tally.addUnknown(magnitudes);
                return;
            }
            double[] row = row(i);
            double low = 0;
            double high = 0;
            for (int j = 0; j < columns; j++) {
                if (!Double.isFinite(row[j])) {
                    throw Stage.notFinite(i, j, row[j]);
                }
                low = Math.min(low, row[j]);
                high = Math.max(high, row[j]);
                if (row[j] != 0 && (logPrior == null || logPrior[j] > Double.NEGATIVE_INFINITY)) {
                    tally.add(i, j, row[j]);
                }
            }
            magnitudes[i] = Math.max(-low, high);
            oneSigned[i] = low == 0 || high == 0;
            boolean copy = copies < FEW_ROWS && Math.getExponent(magnitudes[i]) > typicalExponent(row) + OUTLYING;
            outlying[i] = copy ? row.clone() : null;
            copies += copy ? 1 : 0;
        }
    }

    private static double typicalExponent(double[] row) {
        long sum = 0;
        int count = 0;
        for (double entry : row) {
            sum += entry == 0 ? 0 : Math.getExponent(entry);
            count += entry == 0 ? 0 : 1;
        }
        return (double) sum / Math.max(1, count);
    }

    @Override
    public double maxSquaredNorm(Entries scratch) {
        double[] norms = new double[columns];
        for (int i = 0; i < byRow.length && !stopped.getAsBoolean(); i++) {
            double[] row = row(i);
            for (int j = 0; j < columns; j++) {
                norms[j] += row[j] * row[j];
            }
        }
        return Simd.get().max(norms, 0, columns);
    }

    @Override
    public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest) {
        double mass = Simd.get().sum(x, 0, columns);
        double[] sizes = magnitudesGiven ? probeSizes(x, centres) : new double[byRow.length];
        for (int i = 0; i < sizes.length; i++) {
            if (!magnitudesGiven && !stopped.getAsBoolean()) {
                sizes[i] = Simd.get().dotDistances(row(i), 0, centres[i], x, columns);
            }
            rest[i] += sizes[i] - Math.abs(centres[i]) * mass;
        }
    }

    /** Without reading rows, |Σ ±(a − c)·x| is a lower bound on each size, whatever the signs. */
    private double[] probeSizes(double[] x, double[] centres) {
        double[] sizes = new double[byRow.length];
        SplittableRandom signs = new SplittableRandom(1);
        for (int probe = 0; probe < PROBES; probe++) {
            Arrays.setAll(currentRow, j -> signs.nextBoolean() ? x[j] : -x[j]);
            double sum = Simd.get().sum(currentRow, 0, columns);
            double[] product = product(currentRow);
            Arrays.setAll(sizes, i -> Math.max(sizes[i], Math.abs(product[i] - centres[i] * sum)));
        }
        return sizes;
    }

    /** Reads the rows that y uses. If they are too many, it assumes that the operator's sums round as plain ones do. */
    @Override
    public void gatherWithError(double[] y, double[] z, double[] error, Entries scratch) {
        int[] used = Indices.where(byRow.length, i -> y[i] != 0);
        if (magnitudesGiven && used.length > FEW_ROWS) {
            gather(y, z);
            double size = Arrays.stream(used)
                    .mapToDouble(i -> Math.abs(y[i]) * magnitudes[i])
                    .sum();
            Arrays.setAll(error, j -> error[j] + Math.ulp(1.0) * (used.length * size + Math.abs(z[j])));
            return;
        }
        for (int i : used) {
            if (used.length > FEW_ROWS && stopped.getAsBoolean()) {
                Arrays.fill(error, Double.POSITIVE_INFINITY);
                return;
            }
            double[] row = row(i);
            for (int j = 0; j < columns; j++) {
                error[j] += Rounding.error(z[j], row[j], y[i]);
                z[j] += row[j] * y[i];
            }
        }
    }

    @Override
    void unpack(Entries out) {
        throw new UnsupportedOperationException("an operator has no stored entries");
    }

    @Override
    int entries() {
        return 0;
    }

    @Override
    double passCost() {
        return 8.0 * (columns + (double) byRow.length);
    }

    @Override
    double outerCost() {
        return byRow.length * passCost();
    }

    @Override
    long bytes() {
        return 0;
    }
}
