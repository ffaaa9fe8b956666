package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.kernel.internal.spi.RowTally;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A user's operator as one block. What needs entries reads them a row at a time, as Aᵀeⱼ. Not thread-safe. */
final class OperatorBlock extends Block {
    private final LinearOperator operator;
    private final double[] byRow;
    private final double[] byColumn;
    private final double[] currentRow;
    private final double[] magnitudes;
    private final boolean magnitudesGiven;
    private final boolean[] oneSigned;

    OperatorBlock(LinearOperator operator) {
        super(0, operator.columns());
        this.operator = operator;
        byRow = new double[operator.rows()];
        byColumn = new double[columns];
        currentRow = new double[columns];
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
            sums[i] += magnitudes[i] * (oneSigned[i] ? Math.abs(product[i]) : magnitudes[i] * total);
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
    public void addOuter(double[] w, HessianBand out, Entries scratch) {
        for (int i = 0; i < byRow.length; i++) {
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
                    out.line(out.position(i))[out.position(s)] += product[s];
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
        for (int i = 0; i < byRow.length; i++) {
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
        }
    }

    @Override
    public double maxSquaredNorm(Entries scratch) {
        double[] norms = new double[columns];
        for (int i = 0; i < byRow.length; i++) {
            double[] row = row(i);
            for (int j = 0; j < columns; j++) {
                norms[j] += row[j] * row[j];
            }
        }
        return Simd.get().max(norms, 0, columns);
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
