package dev.elpis.solvers.internal.dual;

/** A direction y with h(y) − max ⟨y,Ax⟩ = excess above 0, so that no x of the domain meets the targets. */
public record Proof(double[] direction, double excess) {
    /** How far the targets must move at least. */
    public double distance() {
        return excess / Vectors.norm(direction);
    }
}
