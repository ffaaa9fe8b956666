package dev.elpis.solvers;

import dev.elpis.solvers.internal.method.paper.Prescription;
import java.util.OptionalDouble;

/**
 * The constants with which one of the paper's gradient methods took its last steps, λ⁺ = u + (b − Ax(u) − δu)/(L + δ).
 * They are for the user's own total T, so L and δ are T times those on the unit simplex.
 */
public sealed interface StepParameters permits Prescription {
    /**
     * Returns L, the Lipschitz constant of Lemma 2. Where that lemma does not apply, it is the guess that
     * {@link Method#FGM} ended with.
     */
    double lipschitz();

    /** Returns the weight δ of the regularisation, which is 0 for {@link Method#FGM}. */
    double delta();

    /** Returns the bound R on ‖λ‖ of Theorem 2, or of the last round of the restarts. */
    OptionalDouble radius();

    /** Returns how often R was raised. */
    int restarts();
}
