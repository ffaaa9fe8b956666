package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.layout.Block;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.NewtonStep;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.RowTally;
import dev.elpis.kernel.internal.spi.Scaling;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Entropy on the unit simplex. A pass streams A once: for each block it forms z = ln ξ + Aᵀλ, exponentiates against the
 * shard's running reference, and adds A·e to the shard's sums. x is never stored.
 */
public final class SoftmaxOracle implements SimplexOracle {
    /** A shard moves its reference, and rescales its m sums, only for a logit this far above it. */
    private static final double HEADROOM = 16;

    private final Loops loops = Simd.get();
    private final Sweep sweep;
    private final LogPrior prior;
    private final double[] point;
    private final double[] mean;

    /** Each shard's reference, and after it the sum of its exponentials. */
    private final double[] partials;

    private final double[] maxima;
    private final Sweep.Visitor evaluateBlock = this::evaluateBlock;
    private final Sweep.Visitor supportBlock = this::supportBlock;
    private @Nullable Gram gram;
    private final Sizes sizes;
    private final @Nullable Moments moments;
    private boolean withMoments;

    /** Where this solve asks for its evaluations, if the members of its batch make them together. */
    private final SharedPass.@Nullable Port port;

    private final SharedEvaluations.@Nullable Request request;
    private final double[] direction;
    private boolean withSquares;
    private double theta = 1;
    private double top;
    private double sum;

    public SoftmaxOracle(Layout layout, LogPrior prior, Resources resources) {
        this(new Sweep(layout, resources), prior);
    }

    private SoftmaxOracle(Sweep sweep, LogPrior prior) {
        this.sweep = sweep;
        this.prior = prior;
        point = new double[sweep.layout.paddedRows()];
        direction = new double[point.length];
        mean = new double[rows()];
        moments = Moments.pay(sweep.layout) ? new Moments(sweep) : null;
        port = sweep.resources.portAt(sweep.layout);
        request = port == null ? null : new SharedEvaluations.Request(prior);
        sizes = new Sizes(sweep, this::unitWeights);
        partials = new double[sweep.shards * Sweep.PAD];
        maxima = new double[sweep.shards * Sweep.PAD];
    }

    @Override
    public int rows() {
        return sweep.layout.rows();
    }

    @Override
    public LogPrior prior() {
        return prior;
    }

    @Override
    public double evaluate(double[] lambda, double[] ax, double @Nullable [] diagonal) {
        sweep.moveTo(lambda, point);
        if (port != null && request != null) {
            request.power = theta;
            request.lambda = lambda;
            request.ax = ax;
            request.squares = diagonal;
            port.post(request);
            top = request.top;
            sum = request.sum;
        } else {
            evaluateAlone(ax, diagonal);
        }
        System.arraycopy(ax, 0, mean, 0, mean.length);
        if (diagonal != null && moments != null) {
            moments.merge(mean, diagonal);
        }
        for (int i = 0; diagonal != null && moments == null && i < mean.length; i++) {
            diagonal[i] = Math.max(0, (sweep.layout.ones() ? ax[i] : diagonal[i]) - ax[i] * ax[i]);
        }
        return relativeLogZ() + theta * prior.max();
    }

    /** Leaves the second moments in {@code diagonal}, unless they are the first or the whole Hessian is summed. */
    private void evaluateAlone(double[] ax, double @Nullable [] diagonal) {
        for (int at = 0; at < partials.length; at += Sweep.PAD) {
            partials[at] = Double.NEGATIVE_INFINITY;
            partials[at + 1] = 0;
        }
        withMoments = diagonal != null && moments != null;
        withSquares = diagonal != null && !withMoments && !sweep.layout.ones();
        if (withMoments && moments != null) {
            moments.clear();
        }
        sweep.run(withSquares ? 2 : 1, evaluateBlock);
        mergeReferences();
        sweep.merge(sweep.sums, ax);
        if (withSquares && diagonal != null) {
            sweep.merge(sweep.squares, diagonal);
        }
    }

    @Override
    public double valueAtZero() {
        return prior.logSum();
    }

    @Override
    public double relativeLogZ() {
        return top + Log.of(sum);
    }

    private void evaluateBlock(Block block, int shard, Sweep.Scratch scratch) {
        double[] z = scratch.z();
        logits(block, z);
        double max = loops.max(z, 0, block.columns);
        int at = shard * Sweep.PAD;
        if (max > partials[at] + HEADROOM) {
            if (partials[at + 1] > 0) {
                double factor = Exp.rebase(partials[at], max);
                sweep.rescale(shard, factor);
                partials[at + 1] *= factor;
                if (withMoments && moments != null) {
                    moments.rescale(shard, factor);
                }
            }
            partials[at] = max;
        }
        partials[at + 1] += loops.exp(z, 0, block.columns, Exp.shiftFor(partials[at]));
        block.scatter(z, sweep.sums[shard]);
        if (withSquares) {
            block.scatterSquares(z, sweep.squares[shard]);
        } else if (withMoments && moments != null) {
            moments.add(block, shard, z);
        }
    }

    /** The largest log prior is taken out first, so that a common offset costs no digits. */
    private void logits(Block block, double[] z) {
        if (prior.isConstant()) {
            Arrays.fill(z, 0, block.columns, 0);
        } else {
            loops.affine(prior.values(), block.first, block.columns, prior.max(), theta, z, 0);
        }
        block.gather(point, z);
    }

    private void mergeReferences() {
        top = Double.NEGATIVE_INFINITY;
        for (int shard = 0; shard < sweep.shards; shard++) {
            top = Math.max(top, partials[shard * Sweep.PAD]);
        }
        sum = 0;
        for (int shard = 0; shard < sweep.shards; shard++) {
            sweep.factors[shard] = Exp.rebase(partials[shard * Sweep.PAD], top);
            sum += sweep.factors[shard] * partials[shard * Sweep.PAD + 1];
        }
        for (int shard = 0; shard < sweep.shards && sum > 0; shard++) {
            sweep.factors[shard] /= sum;
        }
    }

    private void weights(Block block, double total, double[] w) {
        logits(block, w);
        loops.exp(w, 0, block.columns, sum == 0 ? 0 : top);
        loops.affine(w, 0, block.columns, 0, sum == 0 ? 0 : total / sum, w, 0);
    }

    /** Sets x to {@code total}·x(λ) at the λ last evaluated. */
    public void primal(double total, double[] x) {
        sweep.run(0, (block, shard, scratch) -> {
            weights(block, total, scratch.w());
            System.arraycopy(scratch.w(), 0, x, block.first, block.columns);
        });
    }

    ColumnOracle.Measured measure(double[] x, double[] ax) {
        double[] logPrior = prior.values();
        return PrimalPass.run(sweep, x, ax, (first, n, own, out) -> PrimalPass.entropy(logPrior, first, n, own, out));
    }

    /** See {@link ColumnOracle#shift}. If the total binds, the mean change is taken out, so that Σx stays as it is. */
    double shift(double[] delta, boolean keepTotal, double[] x) {
        sweep.layout.expand(delta, direction);
        double common = keepTotal ? Vectors.dot(delta, mean) : 0;
        Arrays.fill(maxima, 0);
        sweep.run(0, (block, shard, scratch) -> {
            double[] z = Sweep.product(block, direction, 0, scratch);
            for (int j = 0; j < block.columns; j++) {
                double change = x[block.first + j] == 0 ? 0 : z[j] - common;
                maxima[shard * Sweep.PAD] = Math.max(maxima[shard * Sweep.PAD], Math.abs(change));
                x[block.first + j] += x[block.first + j] * change;
            }
        });
        return Arrays.stream(maxima).max().orElseThrow();
    }

    private void unitWeights(Block block, Sweep.Scratch scratch) {
        weights(block, 1, scratch.w());
    }

    @Override
    public Optional<Scaling> scaling() {
        return Indicators.mayDescribe(sweep)
                ? Optional.of(new ProportionalFitting(sweep, this::unitWeights, mean))
                : Optional.empty();
    }

    private Gram gram() {
        if (gram == null) {
            gram = new Gram(sweep, this::unitWeights);
        }
        return gram;
    }

    @Override
    public void hessianProduct(double[] v, double[] out) {
        // Centring Aᵀv first gives the covariance without a difference of large terms.
        gram().multiply(v, -loops.dot(v, 0, mean, 0, mean.length), out);
    }

    @Override
    public void hessian(int[] positions, Triangle out) {
        if (withMoments && moments != null) {
            moments.copyTo(positions, out);
            return;
        }
        gram().assemble(positions, out);
        out.addOuter(-1, mean, positions);
    }

    @Override
    public Optional<NewtonStep> newtonStep() {
        return Optional.ofNullable(moments);
    }

    @Override
    public double support(double[] y) {
        sweep.layout.expand(y, direction);
        Arrays.fill(maxima, Double.NEGATIVE_INFINITY);
        sweep.runAlong(direction, supportBlock);
        return loops.max(maxima, 0, maxima.length);
    }

    private void supportBlock(Block block, int shard, Sweep.Scratch scratch) {
        double[] z = Sweep.product(block, direction, 0, scratch);
        double max = maxima[shard * Sweep.PAD];
        for (int j = 0; j < block.columns; j++) {
            if (!(z[j] <= max) && prior.values()[block.first + j] > Double.NEGATIVE_INFINITY) {
                max = Double.isNaN(z[j]) ? Double.POSITIVE_INFINITY : z[j];
            }
        }
        maxima[shard * Sweep.PAD] = max;
    }

    @Override
    public double exactSupport(double[] y) {
        sweep.layout.expand(y, direction);
        Arrays.fill(maxima, Double.NEGATIVE_INFINITY);
        sweep.entries();
        sweep.runAlong(direction, (block, shard, scratch) -> {
            sweep.productWithError(block, direction, 0, scratch);
            for (int j = 0; j < block.columns; j++) {
                if (prior.values()[block.first + j] > Double.NEGATIVE_INFINITY) {
                    maxima[shard * Sweep.PAD] =
                            Math.max(maxima[shard * Sweep.PAD], Rounding.above(scratch.z()[j], scratch.w()[j]));
                }
            }
        });
        return loops.max(maxima, 0, maxima.length);
    }

    @Override
    public double sizes(double[] centres, double[] out) {
        if (!sweep.layout.ones()) {
            return sizes.measure(centres, out);
        }
        for (int j = 0; j < mean.length; j++) {
            out[j] = Vectors.indicatorSize(centres[j], Math.min(1, mean[j]), 1);
        }
        return 1;
    }

    @Override
    public Face restrict(double[] d, double level) {
        sweep.layout.expand(d, direction);
        double[] kept = prior.values().clone();
        Arrays.fill(maxima, Double.NEGATIVE_INFINITY);
        sweep.runAlong(direction, (block, shard, scratch) -> {
            double[] z = Sweep.product(block, direction, 0, scratch);
            for (int j = 0; j < block.columns; j++) {
                if (z[j] < level && kept[block.first + j] > Double.NEGATIVE_INFINITY) {
                    kept[block.first + j] = Double.NEGATIVE_INFINITY;
                    maxima[shard * Sweep.PAD] = Math.max(maxima[shard * Sweep.PAD], z[j]);
                }
            }
        });
        LogPrior left = LogPrior.of(kept);
        Oracle face = new SoftmaxOracle(sweep, left);
        double gap = level - loops.max(maxima, 0, maxima.length);
        return new Face(face, gap, left.live() == 0, y -> support(y) - (left.live() == 0 ? 0 : face.support(y)));
    }

    @Override
    public RowProfile profile() {
        return prior.live() == sweep.layout.columns() ? sweep.profileOfAllColumns() : tally(0).finish(prior.live());
    }

    @Override
    public RowTally tally(long salt) {
        return sweep.tally(prior.values(), salt);
    }

    @Override
    public double lipschitz() {
        return sweep.maxSquaredNorm();
    }

    @Override
    public double maxObjective() {
        return -prior.min();
    }

    @Override
    public double priorRange() {
        return prior.max() - prior.min();
    }

    @Override
    public void temper(double newTheta) {
        theta = newTheta;
    }

    @Override
    public double passCost() {
        return sweep.layout.passCost() + (moments == null ? 0 : moments.cost());
    }

    @Override
    public double hessianCost() {
        return moments != null ? (double) rows() * rows() : passCost() + sweep.layout.outerCost();
    }

    @Override
    public Optional<Terms> terms() {
        return ColumnTerms.of(sweep, this::unitWeights, i -> prior.values()[i] > Double.NEGATIVE_INFINITY, true);
    }
}
