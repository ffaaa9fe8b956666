package dev.elpis.solvers;

/** Thrown by {@link Result#requireOptimal()}. Its message has the status and the reason for it. */
public final class NotOptimalException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** How the solve ended. */
    private final Status status;

    NotOptimalException(Status status, String reason) {
        super("the solve ended " + status + ": " + reason);
        this.status = status;
    }

    /** Returns how the solve ended, which is never {@link Status#OPTIMAL}. */
    public Status status() {
        return status;
    }
}
