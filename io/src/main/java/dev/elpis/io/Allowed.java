package dev.elpis.io;

/** The numbers that a file may hold. NaN is never one of them. */
public enum Allowed {
    /** Any finite number. */
    FINITE("finite"),
    /** As for a prior or a margin. */
    NON_NEGATIVE("finite and not negative"),
    /** As for a log prior or a lower bound. */
    FINITE_OR_MINUS_INFINITY("finite or -inf"),
    /** As for a cost or an upper bound. */
    FINITE_OR_PLUS_INFINITY("finite or inf");

    private final String words;

    Allowed(String words) {
        this.words = words;
    }

    /** Returns whether the value is one of these. */
    public boolean admits(double value) {
        if (Double.isFinite(value)) {
            return this != NON_NEGATIVE || value >= 0;
        }
        return (this == FINITE_OR_MINUS_INFINITY && value < 0) || (this == FINITE_OR_PLUS_INFINITY && value > 0);
    }

    /** Returns the rule in words. */
    @Override
    public String toString() {
        return words;
    }
}
