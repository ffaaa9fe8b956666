package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.util.Checks;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A sparse factor of as many of the Hessian's strongest terms as a small budget allows. It is chosen anew at each
 * refresh.
 */
public final class IncompleteFactor implements Factor {
    /** The factor may cost as much as this many Hessians. Choosing and ordering its terms costs about the same. */
    private static final double BUDGET = 2;
    /** The number of terms changes by this factor when it is too large, or far too small. */
    private static final double STEP = 1.4;

    private static final double BYTES_PER_ENTRY = 40;

    private final Equations equations;
    private final @Nullable Terms source;
    private @Nullable StrongTerms strong;
    private @Nullable SparseFactor factor;
    private double count;
    private boolean failed;

    public IncompleteFactor(Equations equations) {
        this.equations = equations;
        source = equations.curvature().terms().filter(terms -> !terms.moving()).orElse(null);
        count = equations.size();
    }

    @Override
    public double cost() {
        return source == null || failed
                ? Double.POSITIVE_INFINITY
                : 2 * BUDGET * equations.curvature().hessianCost();
    }

    @Override
    public double solveCost() {
        return factor == null ? 0 : factor.solveCost();
    }

    @Override
    public double analyse() {
        return 0;
    }

    /** If the budget has no room or the solve is stopped, the cost becomes infinite and the factor must not be used. */
    @Override
    public void refresh(double[] diagonal) {
        factor = null;
        if (strong == null
                && source != null
                && source.entries() < Checks.MAX_LENGTH
                && equations
                        .resources()
                        .memory()
                        .claimQuietly("the strongest terms", BYTES_PER_ENTRY * source.entries())) {
            strong = new StrongTerms(source, equations);
        }
        if (strong != null) {
            strong.measure(diagonal);
            factor = largestThatFits(strong);
        }
        try {
            if (factor != null) {
                factor.refresh(diagonal);
            }
        } catch (Equations.Stopped late) {
            factor = null;
        }
        failed = factor == null;
    }

    private @Nullable SparseFactor largestThatFits(StrongTerms terms) {
        double limit = BUDGET * equations.curvature().hessianCost() + Front.cost(1, 0) * equations.size();
        for (; count >= 1 && !equations.stopped().getAsBoolean(); count /= STEP) {
            terms.keep(count);
            SparseFactor found = SparseFactor.analyse(equations, terms, limit);
            if (found != null && found.cost() < 2 * limit && equations.claim(found.bytes())) {
                count = Math.min(Integer.MAX_VALUE, count * (found.cost() < limit / 3 ? STEP : 1));
                return found;
            }
        }
        return null;
    }

    @Override
    public void solve(double[] v) {
        Objects.requireNonNull(factor).solve(v);
    }
}
