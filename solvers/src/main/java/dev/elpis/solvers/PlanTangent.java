package dev.elpis.solvers;

import dev.elpis.kernel.DenseArray;
import org.jspecify.annotations.Nullable;

/**
 * A number for each input of a {@link Transport}, in the caller's memory: a gradient by them, or a change of them. Any
 * part may be null. It is then not asked for, or does not change.
 *
 * @param cost one for each pair, an origin a row
 * @param logSeed the same for the logarithm of the seed, which is 0 where there is no seed
 * @param origins one for each origin's margin
 * @param destinations one for each destination's
 */
@SuppressWarnings("ArrayRecordComponent")
public record PlanTangent(
        @Nullable DenseArray cost,
        @Nullable DenseArray logSeed,
        double @Nullable [] origins,
        double @Nullable [] destinations) {}
