package dev.elpis.kernel.internal.spi;

/** The capability to give the two constants that the paper's theorems need. */
public interface Smoothness {
    /** Returns a Lipschitz constant of ∇ψ (Lemma 2), in at most one pass. */
    double lipschitz();

    /** Returns the largest value of f on the domain (Lemma 3). */
    double maxObjective();
}
