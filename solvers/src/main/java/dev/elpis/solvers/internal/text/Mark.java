package dev.elpis.solvers.internal.text;

/** What a number's spelling says about the decimal mark. */
public enum Mark {
    NONE,
    POINT,
    COMMA,
    /** Such as 1.234, which is read with a decimal point but may be a thousand times that. */
    POINT_OR_THOUSANDS,
    /** Such as 1,234. */
    COMMA_OR_THOUSANDS;

    /** Returns whether the number's value depends on its file's decimal mark. */
    public boolean isDoubtful() {
        return this == POINT_OR_THOUSANDS || this == COMMA_OR_THOUSANDS;
    }

    /**
     * Returns whether this mark sets off thousands where {@code decimal} is the decimal mark. Where none is known, a
     * point is.
     */
    public boolean setsOffThousands(Mark decimal) {
        return this == (decimal == COMMA ? POINT_OR_THOUSANDS : COMMA_OR_THOUSANDS);
    }
}
