package dev.elpis.solvers.internal.method.descent;

import dev.elpis.solvers.internal.verify.Proof;
import dev.elpis.solvers.internal.verify.Prover;
import org.jspecify.annotations.Nullable;

/** Looks for a proof of infeasibility when descent behaves as it does on an infeasible problem. */
final class ProofSearch {

    /** An error that keeps this share of itself from one check to the next has stopped falling. */
    private static final double STUCK = 0.7;

    private final SmoothDual function;

    private final Termination termination;
    private final Prover prover;

    private int iteration;
    private int nextCheck;
    private double errorAtCheck = Double.POSITIVE_INFINITY;

    ProofSearch(SmoothDual function, Termination termination) {
        this.function = function;

        this.termination = termination;

        prover = new Prover(function.dual);
    }

    /** Is called once an iteration, with the last step. Most calls cost no pass. */
    @Nullable
    Proof seek(Iterate at, double[] step, boolean stalled) {
        return function.dual.mayClash() && (looksInfeasible() || stalled) ? checkTrends(at, step) : null;
    }

    /** Returns a proof of a miss within the tolerance, if one came up. */
    @Nullable
    Proof marginal() {
        return prover.marginal();
    }

    /** Asks whether the error has stopped falling, at ever longer intervals. */
    private boolean looksInfeasible() {
        if (iteration++ < nextCheck) {
            return false;
        }
        nextCheck += 3 + nextCheck / 4;
        boolean stuck = termination.leastError() > STUCK * errorAtCheck;
        errorAtCheck = termination.leastError();
        return stuck;
    }

    /** The multipliers of an infeasible problem run off along a proof, and so do its steps and its miss. */
    private @Nullable Proof checkTrends(Iterate at, double[] step) {
        Proof proof = prover.check(step);
        proof = proof != null ? proof : prover.check(at.point.lambda);
        proof = proof != null || function.exact ? proof : prover.check(function.multipliers);
        return proof != null ? proof : prover.checkMiss(termination.miss(at));
    }
}
