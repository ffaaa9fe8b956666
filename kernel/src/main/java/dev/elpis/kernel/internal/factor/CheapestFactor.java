package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.util.Budget;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Predicts the work and the memory of a dense and of a sparse factor, and uses the cheaper one that fits the budget.
 *
 * <p>Either is made from all columns. A sample of 40 per row, drawn by weight, misses the few light columns that decide
 * the flat directions: four real problems had not converged after nine times their usual passes.
 */
public final class CheapestFactor implements Factor {
    /** An oracle without terms may form its Hessian on other machines, whose heaps we cannot see. This takes 256 MB. */
    private static final int MAX_OPAQUE_ROWS = 8000;
    /** A factor that costs more than this many Hessians, and more than a few seconds, is never worth its steps. */
    private static final double MAX_HESSIANS = 3000;
    /** An analysis costs about this many Hessians, and so much for each row. */
    private static final double ANALYSIS_HESSIANS = 3;

    private static final double ANALYSIS_PER_ROW = 500;
    /** The guess spreads the analysis over this many factors. */
    private static final double FACTORS = 5;
    /** Terms that move are found by the pass that weighs them, so their analysis adds only this share. */
    private static final double MOVING_SHARE = 0.3;

    private final Equations equations;
    private final Curvature curvature;
    private final @Nullable Terms terms;
    private final int size;
    private final DenseFactor dense;
    private final Budget memory;
    private int retries;
    private long untilRetry;
    private @Nullable Storage chosen;
    /** What a Hessian cost at the last analysis. */
    private double analysedAt = Double.POSITIVE_INFINITY;

    public CheapestFactor(Equations equations) {
        this.equations = equations;
        curvature = equations.curvature();
        terms = curvature.terms().orElse(null);
        size = equations.size();
        dense = new DenseFactor(equations);
        memory = equations.resources().memory();
    }

    @Override
    public double cost() {
        double hessian = curvature.hessianCost();
        if (isKnown(hessian)) {
            return chosen == null
                    ? Double.POSITIVE_INFINITY
                    : hessian + chosen.cost() + (isMoving() ? analysisCost(hessian) * MOVING_SHARE : 0);
        }
        return hessian
                + (mayBeSparse(hessian)
                        ? analysisCost(hessian) * (isMoving() ? MOVING_SHARE : 1 / FACTORS)
                        : denseCost(hessian));
    }

    /** Returns whether each refresh needs a new analysis. */
    private boolean isMoving() {
        return terms != null && terms.moving() && chosen != dense;
    }

    /** A Hessian that has become much sparser deserves another look. */
    private boolean isKnown(double hessian) {
        return hessian >= analysedAt / 2;
    }

    private double analysisCost(double hessian) {
        return ANALYSIS_HESSIANS * hessian + ANALYSIS_PER_ROW * size;
    }

    private boolean mayBeSparse(double hessian) {
        return terms != null && dense.cost() > analysisCost(hessian);
    }

    private double denseCost(double hessian) {
        boolean tooLarge = terms == null ? size > MAX_OPAQUE_ROWS : dense.cost() > limit(hessian);
        return tooLarge ? Double.POSITIVE_INFINITY : dense.cost();
    }

    private static double limit(double hessian) {
        return Math.max(Cholesky.cost(MAX_OPAQUE_ROWS), MAX_HESSIANS * hessian);
    }

    @Override
    public double solveCost() {
        return chosen == null ? 0 : chosen.solveCost();
    }

    @Override
    public double analyse() {
        double hessian = curvature.hessianCost();
        if (isKnown(hessian)) {
            return 0;
        }
        choose(hessian);
        return mayBeSparse(hessian) ? analysisCost(hessian) : size + 1;
    }

    private void choose(double hessian) {
        boolean denseServes = denseCost(hessian) < Double.POSITIVE_INFINITY;
        boolean denseFits = denseServes && memory.hasRoom(equations.use(), dense.bytes());
        analysedAt = hessian;
        chosen = null;
        if (terms != null && (mayBeSparse(hessian) || !denseFits)) {
            double limit = denseFits ? dense.cost() : limit(hessian);
            SparseFactor sparse = SparseFactor.analyse(equations, terms, limit);
            if (sparse != null && sparse.cost() < limit) {
                chosen = equations.claim(sparse.bytes()) ? sparse : null;
                denseServes &= denseFits;
            }
        }
        if (chosen == null && denseServes && equations.claim(dense.bytes())) {
            chosen = dense;
        }
    }

    @Override
    public boolean reconsider() {
        if (chosen != null
                || analysedAt == Double.POSITIVE_INFINITY
                || untilRetry-- > 0
                || !memory.hasRoomAgain(equations.use())) {
            return false;
        }
        analysedAt = Double.POSITIVE_INFINITY;
        // The host may be what fills the heap, and then each try costs it a full collection.
        untilRetry = 1L << 2 * ++retries;
        return true;
    }

    @Override
    public void refresh(double[] diagonal) {
        if (isMoving()) {
            choose(curvature.hessianCost());
        }
        Storage storage = chosen;
        if (storage == null) {
            return;
        }
        try {
            storage.refresh(diagonal);
        } catch (OutOfMemoryError takenByHost) {
            chosen = null;
            equations.refuse(storage.bytes());
        } catch (Equations.Stopped late) {
            chosen = null;
        }
    }

    /**
     * A factor that no longer fits, or was stopped, gives no step. Its cost is then infinite, so the method turns to
     * another way.
     */
    @Override
    public void solve(double[] v) {
        if (chosen == null) {
            Arrays.fill(v, 0);
        } else {
            chosen.solve(v);
        }
    }
}
