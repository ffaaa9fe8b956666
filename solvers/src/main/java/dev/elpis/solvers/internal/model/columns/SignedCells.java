package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * The cells of a table or a plan as the columns of a general problem, for seeds with negative cells (GRAS). A cell's
 * magnitude is the unknown, and its sign stands in the rows of its margins. The objective is Σ |x| (ln(x/s) − 1).
 */
public final class SignedCells {
    private final Matrix.Feed feed;
    private final DoubleStream.Builder logs = DoubleStream.builder();
    private final BitSet negative = new BitSet();
    private double[] signs = new double[0];
    private int count;

    public SignedCells(int rows) {
        feed = Matrix.feed(rows);
    }

    /** Adds a cell that counts in some rows, with ln |s| and the sign of its seed s. */
    public void add(int[] rows, double logSeed, boolean isNegative) {
        signs = signs.length == rows.length ? signs : new double[rows.length];
        Arrays.fill(signs, isNegative ? -1 : 1);
        feed.addColumn(rows, signs, rows.length);
        logs.add(logSeed);
        negative.set(count++, isNegative);
    }

    public boolean isEmpty() {
        return count == 0;
    }

    /**
     * Returns the problem, whose answer has the signs of the seed.
     *
     * @param margin rows in which each cell counts once. They fix the total if no cell is negative
     * @param names what the rows are called in a conflict
     */
    public Model<double[]> model(TargetSet targets, int @Nullable [] margin, IntFunction<String> names) {
        Objective entropy = Objective.Entropy.of(LogPrior.of(logs.build().toArray()), 1, null);
        ImpliedTotal implied = margin != null && negative.isEmpty() ? new ImpliedTotal(margin, 1) : null;
        return new ColumnModel(feed.build(), targets, Total.FREE, entropy, implied).andThen(lifted -> {
            double[] x = lifted.answer();
            negative.stream().forEach(cell -> x[cell] = -x[cell]);
            Claim own = lifted.evidence().claim();
            return new Lifted<>(x, lifted.evidence().withClaim(own == null ? null : own.naming(names)));
        });
    }
}
