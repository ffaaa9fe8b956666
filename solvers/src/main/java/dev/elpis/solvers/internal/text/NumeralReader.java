package dev.elpis.solvers.internal.text;

import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a number with a decimal point or comma, thousands separators, a unit or a Fortran exponent.
 *
 * @param longDigits rounds a number that has many digits or an exponent. The readers of files bring a faster one than
 *     the JDK's
 */
public record NumeralReader(Digits longDigits) {
    /** Parses digits with a decimal point and an exponent. */
    public interface Digits {
        double parse(char[] text, int from, int length);
    }

    static final NumeralReader JDK =
            new NumeralReader((text, from, length) -> Double.parseDouble(new String(text, from, length)));

    /** Only plain digits may be longer. The bound also keeps every pattern quick. */
    private static final int MAX_UNUSUAL = 400;

    /** Up to 15 digits and these powers are exact in a double, so one division rounds such a number correctly. */
    private static final double[] EXACT_POWERS = {
        1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15
    };

    private static final String UNITS = "$\u20ac\u00a3\u00a5%";

    /** 2024Q1 is a quarter, and has no exponent. */
    private static final Pattern FORTRAN = Pattern.compile(
            "(?!\\d{4}[qQ][1-4]$)([+-]?+[\\d.,]++)(?:[dDqQ]([+-]?\\d+)|(?<=[.,]\\d{1,40})([+-]\\d{3}))");

    private static final Pattern GROUPED =
            Pattern.compile("[+-]?[1-9]\\d{0,2}([.,' \u00a0\u202f\u2009\u2019])(?:\\d{2,3}\\1)*\\d{3}(?:([.,])\\d*)?");
    private static final Pattern INFINITY = Pattern.compile("[+-]?(?:inf|infinity|\u221e)", Pattern.CASE_INSENSITIVE);

    /** Null if the text is not a number, or one too large for a double. */
    public @Nullable Numeral parse(String text) {
        Numeral plain = plain(text);
        if (plain != null || text.isEmpty()) {
            return plain;
        }
        String bare = trim(text).replace('\u2212', '-');
        if (bare.isEmpty() || bare.length() > MAX_UNUSUAL) {
            return null;
        }
        int sign = bare.charAt(0) == '-' || bare.charAt(0) == '+' ? 1 : 0;
        int unit = UNITS.indexOf(bare.charAt(bare.length() - 1)) >= 0 ? bare.length() - 1 : sign;
        if (unit < bare.length()
                && UNITS.indexOf(bare.charAt(unit)) >= 0
                && (unit > sign || bare.charAt(unit) != '%')) {
            Numeral amount = withoutUnit(bare.substring(0, sign)
                    .concat(trim(unit == sign ? bare.substring(sign + 1) : bare.substring(sign, unit))));
            return amount == null ? null : new Numeral(amount.value(), amount.mark(), bare.charAt(unit));
        }
        return withoutUnit(bare);
    }

    /** Also takes off the spaces that do not break. */
    private static String trim(String text) {
        return text.replace('\u00a0', ' ').replace('\u202f', ' ').strip();
    }

    private @Nullable Numeral withoutUnit(String bare) {
        if (INFINITY.matcher(bare).matches()) {
            return new Numeral(bare.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY, Mark.NONE);
        }
        Matcher fortran = FORTRAN.matcher(bare);
        Numeral plain = plain(
                fortran.matches()
                        ? fortran.group(1) + "e"
                                + Objects.requireNonNullElse(fortran.group(2), String.valueOf(fortran.group(3)))
                        : bare);
        return plain != null ? plain : grouped(bare);
    }

    private @Nullable Numeral plain(String text) {
        return plain(text.toCharArray(), 0, text.length());
    }

    /** Digits with at most one mark and an exponent. */
    public @Nullable Numeral plain(char[] text, int from, int to) {
        int first = from < to && (text[from] == '-' || text[from] == '+') ? from + 1 : from;
        int markAt = -1;
        long significand = 0;
        int end = first;
        for (; end < to; end++) {
            char next = text[end];
            if (isDigit(next)) {
                significand = 10 * significand + (next - '0');
            } else if (markAt < 0 && (next == '.' || next == ',')) {
                markAt = end;
            } else {
                break;
            }
        }
        int whole = (markAt < 0 ? end : markAt) - first;
        int fraction = markAt < 0 ? 0 : end - markAt - 1;
        if (whole + fraction == 0 || (end < to && !isExponent(text, end, to))) {
            return null;
        }
        boolean comma = markAt >= 0 && text[markAt] == ',';
        double value = end == to && whole + fraction < EXACT_POWERS.length
                ? (text[from] == '-' ? -1.0 : 1.0) * significand / EXACT_POWERS[fraction]
                : parseAnyLength(text, from, to, comma);
        boolean doubtful = fraction == 3 && end == to && whole >= 1 && whole <= 3 && text[first] != '0';
        Mark kind = markAt < 0
                ? Mark.NONE
                : comma
                        ? (doubtful ? Mark.COMMA_OR_THOUSANDS : Mark.COMMA)
                        : (doubtful ? Mark.POINT_OR_THOUSANDS : Mark.POINT);
        return Double.isInfinite(value) ? null : new Numeral(value, kind);
    }

    private double parseAnyLength(char[] text, int from, int to, boolean comma) {
        return comma
                ? longDigits.parse(
                        new String(text, from, to - from).replace(',', '.').toCharArray(), 0, to - from)
                : longDigits.parse(text, from, to - from);
    }

    private static boolean isExponent(char[] text, int from, int to) {
        int first = from + 1 < to && (text[from + 1] == '-' || text[from + 1] == '+') ? from + 2 : from + 1;
        int end = first;
        while (end < to && isDigit(text[end])) {
            end++;
        }
        return (text[from] == 'e' || text[from] == 'E') && end > first && end == to;
    }

    private static boolean isDigit(char character) {
        return character >= '0' && character <= '9';
    }

    private @Nullable Numeral grouped(String text) {
        Matcher matcher = GROUPED.matcher(text);
        if (!matcher.matches() || matcher.group(1).equals(matcher.group(2))) {
            return null;
        }
        String separator = matcher.group(1);
        Numeral digits = plain(text.replace(separator, ""));
        if (digits == null) {
            return null;
        }
        return new Numeral(
                digits.value(),
                separator.equals(",") ? Mark.POINT : separator.equals(".") ? Mark.COMMA : digits.mark());
    }
}
