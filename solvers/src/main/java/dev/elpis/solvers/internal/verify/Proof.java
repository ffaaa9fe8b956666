package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A direction y whose h(y) exceeds the maximum of ⟨y,Ax⟩ by {@code excess}, so that no x meets the targets. */
public record Proof(double[] direction, double excess) {
    /** Returns the proof that y gives in exact arithmetic, or null. {@code support} must be an exact bound too. */
    static @Nullable Proof exactly(double[] y, TargetSet targets, ToDoubleFunction<double[]> support) {
        double excess = targets.lowestExactly(y) - support.applyAsDouble(y);
        return excess > 0 ? new Proof(y.clone(), excess) : null;
    }

    /** Returns how far the targets must move at least. */
    double distance() {
        return excess / Vectors.norm(direction);
    }
}
