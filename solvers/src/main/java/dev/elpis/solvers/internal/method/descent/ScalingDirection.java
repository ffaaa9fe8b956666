package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Balancing with Anderson mixing. Its steps are logarithms of ratios, so a margin of 1e-12 converges as fast as a large
 * one, whereas a Newton step gains only a factor of e on a sum that is far too large.
 */
final class ScalingDirection implements Direction {
    /** A margin counts in the mixing as if it were at least this share of the average one. */
    private static final double MIN_WEIGHT = 0.01;

    /** Margins that are unknowns are weighed anew once this share of their total has moved. */
    private static final double MOVED = 0.3;

    /** From here on, the mixing's history would be a large part of the heap. */
    private static final int MANY_MARGINS = 1 << 19;

    private final SmoothDual function;
    private final Scaling scaling;
    private final double[] wanted;
    private final Anderson anderson;
    private final @Nullable CostSearch costSearch;
    private Search search = Search.ONCE;
    private int failures;

    private ScalingDirection(SmoothDual function, Scaling scaling) {
        this.function = function;
        this.scaling = scaling;
        Dual dual = function.dual;
        int margins = scaling.margins();
        wanted = IntStream.range(0, margins)
                .mapToDouble(j -> function.positions[j] < 0 ? 0 : dual.targets.lower(j) / dual.total)
                .toArray();
        double least = MIN_WEIGHT * Vectors.sum(wanted) / margins;
        anderson = new Anderson(
                Arrays.stream(wanted).map(share -> Math.sqrt(share + least)).toArray(),
                margins < MANY_MARGINS ? Anderson.DEPTH : Anderson.DEPTH / 2,
                dual.monitor.team());
        costSearch = margins < dual.rows() && function.positions[margins] >= 0 ? new CostSearch(wanted) : null;
    }

    /** Balancing needs an oracle that can do it, and hard equalities. A margin's target must also be positive. */
    static @Nullable ScalingDirection ifPossible(SmoothDual function) {
        TargetSet targets = function.dual.targets;
        Scaling scaling = function.exact ? function.dual.oracle.scaling().orElse(null) : null;
        boolean possible = scaling != null
                && IntStream.range(0, scaling.margins())
                        .allMatch(j -> function.positions[j] < 0
                                || (targets.isEquality(j)
                                        && (targets.lower(j) > 0 || scaling.floatingMargins() != null)));
        return scaling != null && possible ? new ScalingDirection(function, scaling) : null;
    }

    @Override
    public boolean propose(Iterate at, double[] out) {
        Arrays.fill(out, 0);
        if (costSearch != null && costSearch.propose(at, function.dual.total, out)) {
            search = Search.FORCED;
            if (costSearch.wentFar()) {
                anderson.forget();
            }
            anderson.skip();
            return true;
        }
        function.dual.ensureAt(at.point);
        function.dual.monitor.countWork(scaling.balanceCost());
        scaling.balance(wanted, out);
        follow(scaling.floatingMargins());
        anderson.mix(at.point.lambda, out);
        search = Search.ONCE;
        // A plain step always goes downhill, so two failures in a row mean that rounding has taken over.
        return failures < 2;
    }

    private void follow(double @Nullable [] margins) {
        double moved = 0;
        for (int j = 0; margins != null && j < wanted.length; j++) {
            moved += Math.abs(margins[j] - wanted[j]);
        }
        if (margins != null && moved > MOVED) {
            Vectors.copy(margins, wanted);
            anderson.reweigh(margins, MIN_WEIGHT / wanted.length);
        }
    }

    @Override
    public Search search() {
        return search;
    }

    @Override
    public void learn(Iterate from, Iterate to, double share) {
        failures = share == 0 ? failures + 1 : 0;
        anderson.learn(share > 0 && to.value < from.value - from.noise);
        if (share == 0) {
            anderson.forget();
        }
    }

    @Override
    public void restart() {
        anderson.forget();
        failures = 0;
    }
}
