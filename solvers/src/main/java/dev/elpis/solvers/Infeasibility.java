package dev.elpis.solvers;

import dev.elpis.solvers.internal.verify.Conflict;
import java.util.function.IntFunction;

/**
 * The proof that no x meets the targets: a direction y such that ⟨y,t⟩ for every t in the targets' set exceeds ⟨y,Ax⟩
 * for every x in the domain. For Ax = b with total T, that is ⟨y,b⟩ &gt; T·maxᵢ [Aᵀy]ᵢ over the columns with ξᵢ &gt; 0.
 */
public sealed interface Infeasibility permits Conflict {
    /** Returns a copy of y, in the user's units. It is 0 if the bounds on x alone rule out the total. */
    double[] direction();

    /** Returns the rows that clash, counted from 0: those where y is not 0. */
    int[] rows();

    /** Returns how far, in the 2-norm, the targets must move at least; or the total, if there are no such rows. */
    double distance();

    /** Returns the cause in words. */
    String message();

    /** Returns the cause in words, with each row called by {@code rowName}. */
    String message(IntFunction<String> rowName);
}
