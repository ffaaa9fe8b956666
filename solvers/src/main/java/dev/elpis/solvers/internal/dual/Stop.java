package dev.elpis.solvers.internal.dual;

/** Why a method ended. It is only the method's own account: the status is decided later, by verification. */
public enum Stop {
    CONVERGED("the method converged, but the answer that was then formed does not meet the certificate"),
    REFUTED("the targets seem to be out of reach, but rounding leaves the proof in doubt"),
    NO_PROGRESS("the error stopped falling"),
    RUNAWAY("the multipliers grew so large that x(lambda) has no correct digits left"),
    OUT_OF_REACH("no alpha was found at which this deterrence function gives the mean cost"),
    NOT_A_NUMBER("an operator or an objective returned NaN"),
    ITERATION_LIMIT("the limit on iterations was reached"),
    BUDGET_SPENT("all the steps that the theorem prescribes were taken without a certificate"),
    TIME_LIMIT("the time limit passed"),
    INTERRUPTED("the solving thread was interrupted"),
    REQUESTED("the caller asked the solve to stop");

    private final String cause;

    Stop(String cause) {
        this.cause = cause;
    }

    /** Returns what to tell the user if verification finds neither a certificate nor a proof. */
    public String cause() {
        return cause;
    }

    /** Returns whether the method ended by itself, rather than at a limit that the user set. */
    public boolean isVoluntary() {
        return this == CONVERGED || this == REFUTED || this == NO_PROGRESS || this == RUNAWAY || this == OUT_OF_REACH;
    }
}
