package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Balancing with Anderson mixing as a direction of descent, with a search for α between its steps if the mean cost is a
 * target.
 */
final class ScalingDirection implements Direction {
    private final SmoothDual function;
    private final Balancer balancer;
    private final @Nullable CostSearch costSearch;
    private Search search = Search.ONCE;
    private int failures;

    private ScalingDirection(SmoothDual function, Scaling scaling) {
        this.function = function;
        balancer = new Balancer(function.dual, scaling, j -> function.positions[j] >= 0, Anderson.DEPTH);
        int margins = scaling.margins();
        costSearch = margins < function.dual.rows() && function.positions[margins] >= 0
                ? new CostSearch(balancer.wanted)
                : null;
    }

    /**
     * Balancing needs an oracle that can do it, and hard equalities or limits that it heeds. A margin's target must
     * also be positive.
     */
    static @Nullable ScalingDirection ifPossible(SmoothDual function) {
        TargetSet targets = function.dual.targets;
        Scaling scaling = function.exact || !function.limits.isEmpty()
                ? function.dual.oracle.scaling().orElse(null)
                : null;
        boolean possible = scaling != null
                && IntStream.range(0, scaling.margins())
                        .allMatch(j -> function.positions[j] < 0
                                || scaling.heedsLimits()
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
                balancer.mixing().forget();
            }
            balancer.mixing().skip();
            return true;
        }
        balancer.plainStep(at.point, out);
        balancer.mixing().mix(at.point.lambda, out);
        search = Search.ONCE;
        // A plain step always goes downhill, so two failures in a row mean that rounding has taken over.
        return failures < 2;
    }

    @Override
    public Search search() {
        return search;
    }

    @Override
    public void learn(Iterate from, Iterate to, double share) {
        failures = share == 0 ? failures + 1 : 0;
        balancer.learn(share > 0 && to.value < from.value - from.noise, share == 0);
    }

    @Override
    public void restart() {
        balancer.mixing().forget();
        failures = 0;
    }
}
