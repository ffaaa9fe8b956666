package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Point;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The one driver of balancing steps, plain or with Anderson mixing. The steps are logarithms of ratios, so a margin of
 * 1e-12 converges as fast as a large one, whereas a Newton step gains only a factor of e on a sum that is far too
 * large.
 */
final class Balancer {
    /** A margin counts in the mixing as if it were at least this share of the average one. */
    private static final double MIN_WEIGHT = 0.01;

    /** Margins that are unknowns are weighed anew once this share of their total has moved. */
    private static final double MOVED = 0.3;

    /** From here on, the mixing's history would be a large part of the heap. */
    private static final int MANY_MARGINS = 1 << 19;

    /** The margins' targets or upper limits per unit of the total. A margin with 0 is left as it is. */
    final double[] wanted;

    private final Dual dual;
    private final Scaling scaling;
    private final int depth;
    private @Nullable Anderson anderson;

    /** Only the margins that {@code move} are balanced. The mixing remembers {@code depth} steps. */
    Balancer(Dual dual, Scaling scaling, IntPredicate move, int depth) {
        this.dual = dual;
        this.scaling = scaling;
        wanted = new double[scaling.margins()];
        this.depth = wanted.length < MANY_MARGINS ? depth : Math.min(depth, Anderson.DEPTH / 2);
        for (int j = 0; j < wanted.length; j++) {
            wanted[j] = move.test(j) && !dual.targets.isFree(j) ? dual.targets.upper(j) / dual.total : 0;
        }
    }

    /** Returns the mixing, which plain steps never need. */
    Anderson mixing() {
        if (anderson == null) {
            double[] weights = new double[wanted.length];
            double least = MIN_WEIGHT * Vectors.sum(wanted) / wanted.length;
            for (int j = 0; j < weights.length; j++) {
                weights[j] = Math.sqrt(Math.min(1, wanted[j]) + least);
            }
            anderson = new Anderson(weights, depth, dual.monitor.resources());
        }
        return anderson;
    }

    /** Sets the margins' entries of {@code out} to one round of balancing from a point. */
    void plainStep(Point at, double[] out) {
        dual.ensureAt(at);
        dual.monitor.countWork(scaling.balanceCost());
        scaling.balance(wanted, out);
        follow(scaling.floatingMargins());
    }

    private void follow(double @Nullable [] margins) {
        double moved = 0;
        for (int j = 0; margins != null && j < wanted.length; j++) {
            moved += Math.abs(margins[j] - wanted[j]);
        }
        if (margins != null && moved > MOVED) {
            Vectors.copy(margins, wanted);
            mixing().reweigh(margins, MIN_WEIGHT / wanted.length);
        }
    }

    /** Tells the mixing how its last step fared. After one that lost, it starts afresh. */
    void learn(boolean gained, boolean lost) {
        mixing().learn(gained);
        if (lost) {
            mixing().forget();
        }
    }
}
