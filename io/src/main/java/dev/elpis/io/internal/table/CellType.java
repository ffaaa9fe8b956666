package dev.elpis.io.internal.table;

/**
 * What a sheet or a Parquet file says that a cell is. The cell's text is then in one plain form, such as 1.5 or 2024-03-01.
 *
 * @param format a sheet's number format, or ""
 */
public record CellType(Kind kind, String format) {
    /** Delimited text has no types. */
    static final CellType UNKNOWN = new CellType(Kind.UNKNOWN, "");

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
        DATE
    }

    boolean isNumber() {
        return kind == Kind.NUMBER || kind == Kind.FLOAT;
    }

    /** Returns the exact value of a number of this type. */
    double value(String text) {
        return kind == Kind.FLOAT ? Float.parseFloat(text) : Double.parseDouble(text);
    }

    /** Returns whether the number is a fraction that the sheet shows in per cent. */
    public boolean isPercent() {
        return isNumber() && format.contains("%") && !format.contains("\"%") && !format.contains("\\%");
    }
}
