package dev.elpis.io.internal.table;

import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Numeral;
import java.util.Locale;

/** How a table is spelled, so that an output can look like its input. {@code marked} asks for a byte-order mark. */
public record Dialect(char delimiter, Mark decimal, boolean marked) {
    public static final Dialect PLAIN = new Dialect(',', Mark.POINT, false);

    boolean hasDecimalComma() {
        return decimal == Mark.COMMA;
    }

    /** Returns the number that an untyped cell plainly is, or NaN. Text such as 007, 1e5 or a long id is not one. */
    double plainNumber(String cell) {
        int first = cell.startsWith("-") ? 1 : 0;
        if (cell.length() == first || cell.length() > 25 || !Character.isDigit(cell.charAt(first))) {
            return Double.NaN;
        }
        Numeral number = NumberText.plain(cell.toCharArray(), 0, cell.length());
        char foreign = hasDecimalComma() ? '.' : ',';
        boolean whole = cell.indexOf('.') < 0 && cell.indexOf(',') < 0;
        boolean padded =
                cell.length() > first + 1 && cell.charAt(first) == '0' && Character.isDigit(cell.charAt(first + 1));
        boolean code = whole
                && (cell.length() - first > 15
                        || (cell.toLowerCase(Locale.ROOT).contains("e")
                                && !cell.contains("e-")
                                && !cell.contains("e+")));
        return number == null || padded || code || cell.indexOf(foreign) >= 0 ? Double.NaN : number.value();
    }
}
