package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Resources;
import java.util.Optional;

/**
 * The Gibbs kernel exp(−αc) of the members of a batch, or the plans of a barycentre, that have the same costs and the
 * same α. It is formed once, in doubles.
 */
public record SharedKernel(Geometry costs, double alpha, Geometry gibbs) {
    /** With fewer members, a pass for 16 costs more than one for each. */
    public static final int MIN_MEMBERS = 4;

    /** Up to this size of α·c the kernel stays far within the range of doubles, and no continuation is needed. */
    private static final double MAX_LOGIT = 200;

    /** Returns the kernel of a problem, if it can have one. */
    public static Optional<SharedKernel> of(TransportProblem problem, Resources resources) {
        return problem.deterrence().isPlain() && !LiveZones.areFew(problem)
                ? of(problem.deterrence().pattern(), problem.alpha(), resources)
                : Optional.empty();
    }

    static Optional<SharedKernel> of(Geometry costs, double alpha, Resources resources) {
        boolean possible = costs.complete()
                && !costs.isComputed()
                && Math.abs(alpha) * (Math.max(0, costs.max()) - Math.min(0, costs.min())) <= MAX_LOGIT
                && resources.memory().claimQuietly("the shared kernel", (double) Double.BYTES * costs.cells());
        return possible
                ? Optional.of(new SharedKernel(costs, alpha, Kernels.gibbs(costs, alpha, resources.team())))
                : Optional.empty();
    }

    public static boolean areAlike(TransportProblem one, TransportProblem other) {
        return one.deterrence().equals(other.deterrence()) && one.alpha() == other.alpha();
    }

    /** Returns the problem on this kernel if it has these costs and this α, and otherwise as it is. */
    public TransportProblem lendTo(TransportProblem problem) {
        return problem.deterrence().isPlain() && problem.deterrence().costs() == costs && problem.alpha() == alpha
                ? problem.with(new Deterrence(costs, null, false, 0, gibbs))
                : problem;
    }
}
