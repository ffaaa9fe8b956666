package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.Geometry;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.util.Heap;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Optional;

/** The Gibbs kernel exp(−αc) of the members of a batch that have the same costs and the same α. It is formed once, in doubles. */
public record SharedKernel(Geometry costs, double alpha, Geometry gibbs) {
    /** Up to this size of α·c the kernel stays far within the range of doubles, and no continuation is needed. */
    private static final double MAX_LOGIT = 200;

    /** Returns the kernel of a problem, if it can have one. */
    public static Optional<SharedKernel> of(TransportProblem problem, Workers team) {
        Geometry costs = problem.deterrence().pattern();
        boolean possible = problem.deterrence().isPlain()
                && costs.complete()
                && !costs.isComputed()
                && Math.abs(problem.alpha()) * (Math.max(0, costs.max()) - Math.min(0, costs.min())) <= MAX_LOGIT
                && Heap.hasRoom(2.0 * Double.BYTES * costs.cells());
        return possible
                ? Optional.of(new SharedKernel(costs, problem.alpha(), Kernels.gibbs(costs, problem.alpha(), team)))
                : Optional.empty();
    }

    public static boolean areAlike(TransportProblem one, TransportProblem other) {
        return one.deterrence().equals(other.deterrence()) && one.alpha() == other.alpha();
    }

    /** Returns the problem on this kernel if it has these costs and this α, and otherwise as it is. */
    public TransportProblem lendTo(TransportProblem problem) {
        return problem.deterrence().isPlain() && problem.deterrence().costs() == costs && problem.alpha() == alpha
                ? new TransportProblem(
                        new Deterrence(costs, null, false, 0, gibbs),
                        problem.margins(),
                        alpha,
                        Double.NaN,
                        problem.names())
                : problem;
    }
}
