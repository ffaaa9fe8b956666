package dev.elpis.solvers.internal.text;

/** What a front end needs to know of infeasible targets to suggest a remedy. */
public interface Clash {
    /** Returns whether two variables of a calibration add up to different totals. */
    default boolean isOfTotals() {
        return false;
    }
}
