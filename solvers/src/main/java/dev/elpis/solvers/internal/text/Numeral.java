package dev.elpis.solvers.internal.text;

/**
 * A number as it is written.
 *
 * @param value never NaN. It takes a doubtful mark for a decimal one, and ignores the unit
 * @param unit the sign of a currency or of per cent that stood beside it, or else a space
 */
public record Numeral(double value, Mark mark, char unit) {
    Numeral(double value, Mark mark) {
        this(value, mark, ' ');
    }

    /** Returns the number that is meant in a file with this decimal mark. */
    public double under(Mark decimal) {
        return (mark.setsOffThousands(decimal) ? Math.rint(1000 * value) : value) / (unit == '%' ? 100 : 1);
    }

    /**
     * Returns the double that a column of floats holds for a decimal fraction, such as 0.699999988 for 0.7. A
     * comparison with the fraction must take that value for equal. Any number that no float prints as is returned as it
     * is.
     */
    public static double asFloat(double number) {
        float narrow = (float) number;
        return number != Math.rint(number) && Double.parseDouble(Float.toString(narrow)) == number ? narrow : number;
    }
}
