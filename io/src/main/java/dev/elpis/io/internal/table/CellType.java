package dev.elpis.io.internal.table;

/**
 * What a sheet or a Parquet file says that a cell is. The cell's text is then in one plain form, such as 1.5 or
 * 2024-03-01.
 *
 * @param format a sheet's number format, or ""
 * @param stored for a duration, a period or an interval, what the file holds, such as 300 for 0 days 00:05:00;
 *     otherwise ""
 */
public record CellType(Kind kind, String format, String stored) {
    /** Delimited text has no types. */
    public static final CellType UNKNOWN = new CellType(Kind.UNKNOWN, "");

    static final CellType TEXT = new CellType(Kind.TEXT, "");
    static final CellType NUMBER = new CellType(Kind.NUMBER, "");
    static final CellType DATE = new CellType(Kind.DATE, "");

    /** Its text is the shortest that gives the float back, so that 0.1 is the level 0.1. */
    static final CellType FLOAT = new CellType(Kind.FLOAT, "");

    static final CellType BOOLEAN = new CellType(Kind.BOOLEAN, "");

    enum Kind {
        UNKNOWN,
        TEXT,
        NUMBER,
        FLOAT,
        BOOLEAN,
        DATE,
        /** Text that is a label, and counts as the stored number where one is needed. */
        PERIOD,
        /** The same, but an amount by nature. */
        DURATION
    }

    CellType(Kind kind, String format) {
        this(kind, format, "");
    }

    public boolean isDuration() {
        return kind == Kind.DURATION;
    }

    /** Returns whether the cell has a number that does not depend on any spelling. */
    public boolean hasValue() {
        return isNumber() || kind == Kind.PERIOD || kind == Kind.DURATION;
    }

    boolean isNumber() {
        return kind == Kind.NUMBER || kind == Kind.FLOAT;
    }

    /** Returns the exact value of a cell that has one. */
    double value(String text) {
        return kind == Kind.FLOAT ? Float.parseFloat(text) : Double.parseDouble(isNumber() ? text : stored);
    }

    /** Returns whether the number is a fraction that the sheet shows in per cent. */
    public boolean isPercent() {
        return isNumber() && format.contains("%") && !format.contains("\"%") && !format.contains("\\%");
    }
}
