package dev.elpis.solvers;

import dev.elpis.solvers.internal.engine.Outcome;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** What every solve reports. All figures are for the point returned, in the user's own rows and units. Immutable. */
public sealed interface Result permits Outcome, Answer {
    /** Returns how the solve ended. Unless it is optimal, the point is the best that was found. */
    Status status();

    /**
     * Returns the cause of the status as a sentence for a person, such as "the time limit passed". For an infeasible
     * problem it is the proof's message. The wording may change between releases.
     */
    String reason();

    /**
     * Returns this result if it is optimal, as in {@code Elpis.solve(problem).requireOptimal().x()}.
     *
     * @throws NotOptimalException for any other status
     */
    default Result requireOptimal() {
        if (status() != Status.OPTIMAL) {
            throw new NotOptimalException(status(), reason());
        }
        return this;
    }

    /** Returns the method that ran. */
    Method method();

    /**
     * Returns a copy of λ, with a multiplier for each row. They reproduce x: for entropy with a fixed total T, xᵢ =
     * T·ξᵢ exp([Aᵀλ]ᵢ) / Z, where Z makes the sum T. Where a target forces some xᵢ to 0, λ is so large that they
     * underflow.
     */
    double[] duals();

    /** Returns f(x), with the penalties of soft targets. */
    double objective();

    /** Returns the 2-norm distance from Ax to the targets; ‖Ax − b‖₂ for equalities. */
    double residual();

    /** Returns f(x) less the dual value, an upper bound on f(x) − f*. It can be negative, as x misses by a little. */
    double gap();

    /** Returns the row, counted from 0, whose miss is largest beside its own size. It is empty if there are no rows. */
    OptionalInt worstTarget();

    /**
     * Returns that row's miss divided by its size. Under a fixed total T the size of a row a with the target b is Σ|aᵢ
     * − b/T|·xᵢ, and otherwise it is |b| + Σ|aᵢ|·xᵢ. A soft target has no miss.
     */
    double relativeMiss();

    /** Returns the number of iterations. */
    long iterations();

    /** Returns the number of passes over the matrix, of every kind. */
    long passes();

    /** Returns the time that the solve took. */
    double seconds();

    /** Returns the size of the team. */
    int threads();

    /** Returns the number of steps that a theorem prescribed; for the restarts, in the last round. */
    OptionalLong budget();

    /** Returns the constants of the steps, if one of the paper's gradient methods took any. */
    Optional<StepParameters> stepParameters();

    /** Returns the proof if, and only if, the status is {@link Status#INFEASIBLE}. */
    Optional<Infeasibility> infeasibility();
}
