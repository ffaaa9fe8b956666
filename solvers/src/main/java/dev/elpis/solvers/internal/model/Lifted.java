package dev.elpis.solvers.internal.model;

import dev.elpis.solvers.internal.dual.Evidence;

/** An answer in the user's terms, with the evidence on which it will be judged. */
public record Lifted<X>(X answer, Evidence evidence) {}
