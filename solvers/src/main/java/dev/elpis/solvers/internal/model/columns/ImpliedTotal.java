package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Rows whose targets fix Σx, because in every column they add up to the same entry. Such a problem is solved under a
 * fixed total. On the way back, the total's part of the multipliers and of a proof moves onto these rows.
 */
public record ImpliedTotal(int[] rows, double entry) {
    /** If rounding has left [Aᵀy]ᵢ just above 0, it is lowered by these shares of its largest magnitude in turn. */
    private static final double[] MARGINS = {0, 0x1p-50, 0x1p-44, 0x1p-38, 0x1p-32};

    /** Looks for an equality on a constant row, whose total is positive and not beyond the stated limit. */
    static @Nullable ImpliedTotal find(TargetSet targets, RowProfile.Ranges entries, Total stated) {
        for (int j = 0; j < targets.rows(); j++) {
            double total = targets.lower(j) / entries.min()[j];
            if (targets.isEquality(j)
                    && entries.min()[j] == entries.max()[j]
                    && total >= Double.MIN_NORMAL
                    && total <= Math.min(stated.high(), Double.MAX_VALUE)) {
                return new ImpliedTotal(new int[] {j}, entries.min()[j]);
            }
        }
        return null;
    }

    Total total(TargetSet targets) {
        return Total.exactly(Arrays.stream(rows).mapToDouble(targets::lower).sum() / entry);
    }

    /** Adds a constant to every [Aᵀλ]ᵢ. */
    public void add(double constant, double[] lambda) {
        for (int row : rows) {
            lambda[row] += constant / entry;
        }
    }

    /**
     * Turns a direction that relies on Σx ≤ total into one over the targets alone. Its last entry may be the total's.
     *
     * @param support bounds ⟨y,Ax⟩ without the total, in exact arithmetic
     */
    public double[] withoutTotal(
            double[] direction,
            LinearOperator matrix,
            TargetSet targets,
            Bounds bounds,
            double total,
            ToDoubleFunction<double[]> support) {
        double[] own = Arrays.copyOf(direction, targets.rows());
        if (targets.lowestExactly(own) > support.applyAsDouble(own)) {
            return own;
        }
        double[] z = new double[bounds.lower().length];
        matrix.multiplyTranspose(own, z);
        double slack = total - Vectors.sum(bounds.lower());
        double ofTotal = direction.length > own.length ? direction[own.length] : Double.POSITIVE_INFINITY;
        for (int i = 0; i < z.length; i++) {
            ofTotal = bounds.upper()[i] - bounds.lower()[i] > slack ? Math.min(ofTotal, -z[i]) : ofTotal;
        }
        double largest = Math.max(Math.abs(ofTotal), Vectors.maxMagnitude(z));
        double[] y = own;
        for (int k = 0; k < MARGINS.length && (k == 0 || !(targets.lowestExactly(y) > support.applyAsDouble(y))); k++) {
            y = own.clone();
            add(ofTotal - MARGINS[k] * largest, y);
        }
        return y;
    }
}
