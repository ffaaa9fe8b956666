package dev.elpis.solvers.internal.method.paper;

import dev.elpis.solvers.StepParameters;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** The constants of a gradient method's last round, with the N that a theorem prescribed for it. */
public record Prescription(double lipschitz, double delta, OptionalDouble radius, int restarts, OptionalLong steps)
        implements StepParameters {}
