package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.model.Centring;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;

/**
 * Under entropy, ln ξ + Aᵀy gives the same answer as ln ξ if y is 0 but for equalities. A prior that is wide only
 * because of such a term would need multipliers that cancel it, and the logits would lose their digits. So the term is
 * found by least squares, and is taken out with twice the digits of a double.
 */
final class Tilt {
    /** A log prior that lies within this of its level is left alone. */
    static final double WIDE = 20;

    /** A round is taken only if it narrows the prior by this factor. What is left then is wide in its own right. */
    private static final double NARROWER = 4;

    /** A fit that gains less may only have spread a few huge entries, such as masks, over the others. */
    private static final double MUCH_NARROWER = 1000;

    /** A fit gives at most this many bits, so that its products with short entries are exact. */
    private static final int BITS = 30;

    private static final int MAX_ROUNDS = 20;
    private static final int MAX_STEPS = 100;

    /** Least squares end once PATIENCE steps in a row have each left more than this share of the residual's square. */
    private static final double SLOW = 0.98;

    private static final int PATIENCE = 6;

    private final LinearOperator matrix;
    private final TargetSet targets;
    private final RowProfile.Ranges entries;
    private final Monitor monitor;
    private final double passCost;

    /** The tilted ln ξ is the sum of these two. */
    private final double[] high;

    private final double[] low;

    /** The columns whose prior is 0. */
    private final int[] dead;

    /** The sum of the tilts so far. */
    final double[] y;

    /** The sum of the constants that were subtracted. */
    double lowered;

    /** A bound on the rounding in any tilted ln ξ. */
    double error;

    Tilt(
            Objective.Entropy entropy,
            LinearOperator matrix,
            TargetSet targets,
            RowProfile.Ranges entries,
            double passCost,
            Monitor monitor) {
        this.matrix = matrix;
        this.targets = targets;
        this.entries = entries;
        this.monitor = monitor;
        this.passCost = passCost;
        high = entropy.prior().values().clone();
        low = Vectors.filled(high.length, entropy.slope());
        y = new double[targets.rows()];
        dead = entropy.prior().live() == high.length ? new int[0] : Indices.where(high.length, i -> !isLive(i));
    }

    private boolean isLive(int column) {
        return high[column] > Double.NEGATIVE_INFINITY;
    }

    /** Subtracts a constant from the log prior. */
    void lower(double constant) {
        lowered += constant;
        for (int i = 0; i < high.length; i++) {
            add(i, -constant, 1);
        }
    }

    /** Subtracts its largest value from the log prior. */
    void lowerToZero() {
        // A large level takes two doubles, and the first may round up.
        for (int k = 0; k < 3; k++) {
            lower(logs().max());
        }
    }

    LogPrior logs() {
        return LogPrior.of(Vectors.of(high.length, i -> high[i] + low[i]));
    }

    /** Adds Aᵀ·more to the log prior. Only its entries for equalities count. */
    void apply(double[] more) {
        double[] own = Vectors.of(y.length, j -> targets.isEquality(j) ? more[j] : 0);
        Vectors.add(1, own, y);
        monitor.countPass(passCost);
        if (!(matrix instanceof Matrix stored)) {
            applyByProducts(own);
            return;
        }
        int column = 0;
        for (Iterator<CompressedColumns> blocks = Kernels.unpack(stored).iterator(); blocks.hasNext(); ) {
            CompressedColumns block = blocks.next();
            for (int k = 0; k < block.starts().length - 1; k++, column++) {
                for (int at = block.starts()[k]; at < block.starts()[k + 1]; at++) {
                    add(column, own[block.rows()[at]], block.values()[at]);
                }
            }
        }
    }

    /**
     * An operator's product is rounded, so a large one is put together from the rows, which takes a product for each.
     */
    private void applyByProducts(double[] more) {
        double rounding = Rounding.ULP
                * IntStream.range(0, y.length)
                        .mapToDouble(j -> Math.abs(more[j]) * entries.magnitude(j))
                        .sum();
        double[] product = new double[high.length];
        if (!Allowances.isCoarse(rounding, monitor.settings().tolerance)) {
            matrix.multiplyTranspose(more, product);
            IntStream.range(0, high.length).forEach(i -> add(i, product[i], 1));
            error += rounding;
            return;
        }
        for (int j = 0; j < more.length; j++) {
            if (more[j] != 0) {
                double[] unit = new double[more.length];
                unit[j] = 1;
                matrix.multiplyTranspose(unit, product);
                for (int i = 0; i < high.length; i++) {
                    add(i, more[j], product[i]);
                }
            }
        }
    }

    private void add(int column, double a, double b) {
        double product = a * b;
        if (isLive(column) && product != 0) {
            double carried = Rounding.ofSum(high[column], product);
            double ofProduct = Math.fma(a, b, -product);
            double rest = low[column] + carried;
            double lost = Math.abs(Rounding.ofSum(low[column], carried)) + Math.abs(Rounding.ofSum(rest, ofProduct));
            double leading = high[column] + product;
            high[column] = leading + (rest + ofProduct);
            low[column] = Rounding.ofSum(leading, rest + ofProduct);
            error = Math.max(error, lost);
        }
    }

    /**
     * Tilts the prior towards a level, and returns whether that has made it narrow, or a thousand times narrower. A
     * level of NaN stands for any constant. With {@code anyLevel}, that constant is taken out too.
     */
    boolean flatten(double level, boolean anyLevel) {
        boolean centred = Double.isNaN(level);
        int first = Math.max(0, Indices.first(high.length, this::isLive));
        LinearOperator rows = centred ? withoutOffsets() : matrix;
        double stated = 0;
        for (int round = 0; round < MAX_ROUNDS && !monitor.stopped(); round++) {
            double[] residual = new double[high.length];
            double leading = centred ? high[first] : level;
            double trailing = centred ? low[first] : 0;
            for (int i = 0; i < residual.length; i++) {
                residual[i] = (leading - high[i]) + (trailing - low[i]);
            }
            project(residual, centred);
            double width = largest(residual);
            stated = round == 0 ? width : stated;
            if (!(width > WIDE && width < Double.POSITIVE_INFINITY)) {
                return round > 0;
            }
            Vectors.scale(1 / width, residual, residual);
            double[] fit = fit(rows, residual, centred);
            if (!(NARROWER * largest(residual) < 1)) {
                return MUCH_NARROWER * width < stated;
            }
            double grid = Math.scalb(1.0, Math.getExponent(width) - BITS);
            for (int j = 0; j < fit.length; j++) {
                double step = grid / Math.scalb(1.0, Math.getExponent(size(j, centred)));
                fit[j] = fit[j] == 0 ? 0 : Math.rint(fit[j] / step * width) * step;
            }
            apply(fit);
            if (anyLevel) {
                lowerToZero();
            }
        }
        return !monitor.stopped();
    }

    private double size(int row, boolean centred) {
        return centred ? entries.max()[row] - entries.min()[row] : entries.magnitude(row);
    }

    /** Where a constant is fitted too, a row's own constant would only cost the fit its digits. */
    private LinearOperator withoutOffsets() {
        double[] centres = Vectors.of(
                y.length,
                j -> targets.isEquality(j) && size(j, true) > 0 && Centring.isNearlyConstant(entries, j)
                        ? entries.min()[j]
                        : 0);
        return Vectors.norm(centres) == 0 ? matrix : Kernels.restated(matrix, centres, new int[y.length]);
    }

    private static double largest(double[] values) {
        double[] range = {0, 0};
        return Kernels.minMax(values, range) ? Math.max(-range[0], range[1]) : Double.POSITIVE_INFINITY;
    }

    /**
     * Returns the y that minimises ‖r − Aᵀy‖, by conjugate gradients, and leaves what remains in r. With
     * {@code centred}, a constant is fitted too.
     */
    private double[] fit(LinearOperator rows, double[] r, boolean centred) {
        double[] scales =
                Vectors.of(y.length, j -> targets.isEquality(j) && size(j, centred) > 0 ? 1 / size(j, centred) : 0);
        double[] found = new double[y.length];
        double[] gradient = new double[y.length];
        double[] direction = new double[y.length];
        double[] step = new double[y.length];
        double[] change = new double[r.length];

        double first = 0;
        double previous = Double.POSITIVE_INFINITY;
        double done = Vectors.dot(r, r) * Math.scalb(1.0, -2 * BITS);
        for (int k = 0, slow = 0;
                k < MAX_STEPS && slow < PATIENCE && Vectors.dot(r, r) > done && !monitor.stopped();
                k++) {
            monitor.countPass(passCost);
            rows.multiply(r, gradient);
            Arrays.setAll(gradient, j -> scales[j] * gradient[j]);
            double slope = Vectors.dot(gradient, gradient);
            first = k == 0 ? slope : first;
            if (!(slope > Math.scalb(first, -3 * BITS))) {
                break;
            }
            Vectors.scale(slope / previous, direction, direction);
            Vectors.add(1, gradient, direction);
            Arrays.setAll(step, j -> scales[j] * direction[j]);
            rows.multiplyTranspose(step, change);
            project(change, centred);
            double length = Vectors.dot(r, change) / Vectors.dot(change, change);
            double before = Vectors.dot(r, r);
            if (!Double.isFinite(length)) {
                break;
            }
            Vectors.add(length, step, found);
            Vectors.add(-length, change, r);
            slow = Vectors.dot(r, r) > SLOW * before ? slow + 1 : 0;
            previous = slope;
        }
        return found;
    }

    /** Clears the columns whose prior is 0, and perhaps takes the mean out of the others. */
    private void project(double[] values, boolean centred) {
        for (int column : dead) {
            values[column] = 0;
        }
        double mean = centred ? Vectors.sum(values) / (values.length - dead.length) : 0;
        for (int i = 0; i < values.length; i++) {
            values[i] -= mean;
        }
        for (int column : dead) {
            values[column] = 0;
        }
    }
}
