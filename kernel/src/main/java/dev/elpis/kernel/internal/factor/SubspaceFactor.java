package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The inverse of a diagonal W within the span of some vectors N of signs, which is N (NᵀWN)⁻¹ Nᵀ. The matrix in the
 * middle is stated as a curvature, so that it gets a dense or a sparse factor like any other.
 */
public final class SubspaceFactor implements Factor, Curvature, Terms {
    private final CompressedColumns byRow;
    private final double[] weights;
    private final double[] coarse;
    private final Factor factor;

    /** {@code byRow} has a column for each row of N. */
    public SubspaceFactor(CompressedColumns byRow, Resources resources) {
        this.byRow = byRow;
        weights = new double[byRow.starts().length - 1];
        coarse = new double[Arrays.stream(byRow.rows()).max().orElseThrow() + 1];
        int[] all = Indices.of(coarse.length, row -> row);
        factor = new CheapestFactor(new Equations(this, all, Coupling.NONE, resources, "a coarse preconditioner"));
    }

    @Override
    public double cost() {
        return factor.cost();
    }

    @Override
    public double solveCost() {
        return factor.solveCost() + 2 * entries();
    }

    @Override
    public double analyse() {
        return factor.analyse();
    }

    @Override
    public void refresh(double[] diagonal) {
        Vectors.copy(diagonal, weights);
        // A vector whose rows have no weight must not divide 0 by 0.
        Arrays.fill(coarse, Double.MIN_NORMAL);
        factor.refresh(coarse);
    }

    @Override
    public void solve(double[] v) {
        Arrays.fill(coarse, 0);
        for (int j = 0; j < weights.length; j++) {
            spread(j, v[j], coarse);
        }
        factor.solve(coarse);
        for (int j = 0; j < weights.length; j++) {
            v[j] = gather(j, coarse);
        }
    }

    private void spread(int row, double amount, double[] out) {
        for (int k = byRow.starts()[row]; k < byRow.starts()[row + 1]; k++) {
            out[byRow.rows()[k]] += byRow.values()[k] * amount;
        }
    }

    private double gather(int row, double[] v) {
        double sum = 0;
        for (int k = byRow.starts()[row]; k < byRow.starts()[row + 1]; k++) {
            sum += byRow.values()[k] * v[byRow.rows()[k]];
        }
        return sum;
    }

    @Override
    public double hessianCost() {
        return entries() * entries() / weights.length;
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        Arrays.fill(out, 0);
        for (int j = 0; j < weights.length; j++) {
            spread(j, weights[j] * gather(j, v), out);
        }
    }

    /** No row is left out. */
    @Override
    public void hessian(int[] positions, Triangle out) {
        out.clear();
        for (int j = 0; j < weights.length; j++) {
            for (int p = byRow.starts()[j]; p < byRow.starts()[j + 1]; p++) {
                for (int q = byRow.starts()[j]; q <= p; q++) {
                    int one = byRow.rows()[p];
                    int other = byRow.rows()[q];
                    out.rows()[Math.max(one, other)][Math.min(one, other)] +=
                            weights[j] * byRow.values()[p] * byRow.values()[q];
                }
            }
        }
    }

    @Override
    public Optional<Terms> terms() {
        return Optional.of(this);
    }

    @Override
    public boolean bordered() {
        return false;
    }

    @Override
    public boolean moving() {
        return false;
    }

    @Override
    public double entries() {
        return byRow.entries();
    }

    @Override
    public List<CompressedColumns> vectors(int[] positions, int size) {
        return List.of(byRow);
    }

    @Override
    public void weigh(double[] out, double[] diagonal) {
        System.arraycopy(weights, 0, out, 0, weights.length);
        Arrays.fill(diagonal, 0);
        for (int j = 0; j < weights.length; j++) {
            for (int k = byRow.starts()[j]; k < byRow.starts()[j + 1]; k++) {
                diagonal[byRow.rows()[k]] += weights[j];
            }
        }
    }
}
