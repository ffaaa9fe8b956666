package dev.elpis.solvers.internal.dual;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What verification judges. All of it refers to the user's own problem, and to the very x that the user gets.
 *
 * @param point the point, with its sizes measured
 * @param duals the multipliers to report. The point may have one more, for the total.
 * @param offset what must be added to ⟨λ,Ax⟩ − ψ to give the user's objective
 * @param claim an argument that the targets cannot be met, if there is one
 * @param audit what was measured on the answer
 */
public record Evidence(
        Goal goal,
        Point point,
        double[] duals,
        double offset,
        @Nullable Claim claim,
        Audit audit) {
    /** Returns the evidence for a claim that needs no solve, and so comes without an answer. */
    public static Evidence of(Goal goal, Claim claim) {
        return new Evidence(
                goal, new Point(new double[goal.rows()]), new double[goal.rows()], 0, claim, Audit.ofNothing());
    }

    /** Returns the evidence for an answer that there was no time to measure. */
    public static Evidence unmeasured(Goal goal, double[] duals) {
        Point point = new Point(duals.clone());
        Arrays.fill(point.ax, Double.NaN);
        point.psi = Double.NaN;
        return new Evidence(goal, point, duals, 0, null, Audit.ofNothing());
    }

    /** Returns this evidence for an objective that is larger by a constant. */
    public Evidence plus(double constant) {
        return new Evidence(goal, point, duals, offset + constant, claim, audit);
    }

    public Evidence with(@Nullable Claim otherClaim, Audit otherAudit) {
        return new Evidence(goal, point, duals, offset, otherClaim, otherAudit);
    }

    public Evidence withClaim(@Nullable Claim other) {
        return with(other, audit);
    }
}
