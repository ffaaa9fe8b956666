package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.block.BlockSweep;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Evaluates the oracles of several solves on one matrix in one pass. */
public final class SharedEvaluations implements SharedPass {
    /**
     * A smaller matrix stays in cache from one solve's pass to the next, and a pass is over before the solves have met.
     */
    private static final double MIN_PASS_COST = 400_000;

    /** One oracle's side of the pass. */
    static final class Request {
        final LogPrior prior;
        double power;
        double[] lambda = {};
        double[] ax = {};
        double @Nullable [] squares;
        double top;
        double sum;

        Request(LogPrior prior) {
            this.prior = prior;
        }
    }

    private final Layout layout;
    private final BlockSweep sweep;

    private SharedEvaluations(Layout layout, Workers team) {
        this.layout = layout;
        sweep = new BlockSweep(layout, LogPrior.of(new double[0]), SharedPass.MAX_SOLVES, true, team);
    }

    /**
     * Dense rows are already read on vectors, and joint codes make several entries cost as one, so neither gains from a
     * block.
     */
    public static Optional<SharedPass> ifTheyPay(Layout layout, Resources resources) {
        double bytes = 24.0 * layout.nonZeros() + 2048.0 * layout.rows();
        boolean large = layout.passCost() >= Math.max(MIN_PASS_COST, layout.nonZeros()) && layout.nonZeros() > 0;
        return large && !layout.isDense() && resources.memory().claimQuietly("shared passes", bytes)
                ? Optional.of(new SharedEvaluations(layout, resources.team()))
                : Optional.empty();
    }

    @Override
    public Object data() {
        return layout;
    }

    @Override
    public void serve(@Nullable Object[] requests) {
        boolean squared = false;
        for (int v = 0; v < requests.length; v++) {
            if (requests[v] instanceof Request request) {
                squared |= request.squares != null;
                sweep.priors[v] = request.prior;
                sweep.powers[v] = request.power;
                for (int j = 0; j < layout.rows(); j++) {
                    sweep.lambda[j * SharedPass.MAX_SOLVES + v] = request.lambda[j];
                }
            }
        }
        sweep.run(squared);
        for (int v = 0; v < requests.length; v++) {
            if (requests[v] instanceof Request request) {
                request.top = sweep.tops[v];
                request.sum = sweep.totals[v];
                for (int j = 0; j < layout.rows(); j++) {
                    request.ax[j] = sweep.ax[j * SharedPass.MAX_SOLVES + v];
                    if (request.squares != null) {
                        request.squares[j] = sweep.squares[j * SharedPass.MAX_SOLVES + v];
                    }
                }
            }
        }
    }
}
