package dev.elpis.solvers.internal.model;

import dev.elpis.solvers.internal.dual.Evidence;

/** An answer in the user's terms, with the evidence on which it will be judged. */
public record Lifted<X>(X answer, Evidence evidence) {
    /** Returns this answer for an objective that is larger by a constant. */
    public Lifted<X> plus(double constant) {
        return new Lifted<>(answer, evidence.plus(constant));
    }
}
