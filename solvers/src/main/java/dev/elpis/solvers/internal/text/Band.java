package dev.elpis.solvers.internal.text;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A level that stands for the numbers from {@code low} to {@code high}, both included. An open end is held as the next double inwards. */
public record Band(String level, double low, double high) {
    private static final String NUMBER = "(-?(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:e[-+]?\\d+)?|-?inf)";
    private static final Pattern SINGLE = Pattern.compile(NUMBER);
    private static final Pattern ONE_SIDED = Pattern.compile("([<>])(=?)" + NUMBER);
    private static final Pattern BOTH_ENDS = Pattern.compile(NUMBER + "[-–]" + NUMBER);
    private static final Pattern INTERVAL = Pattern.compile("([\\[(])" + NUMBER + "," + NUMBER + "([\\])])");

    /** Reads {@code <25}, {@code >=50}, {@code 50+}, {@code 25-49}, {@code [25,50)} or one number. */
    public static Optional<Band> parse(String level) {
        String text = Words.key(level).replace(" ", "").replace("≤", "<=").replace("≥", ">=");
        text = text.endsWith("+") ? ">=" + text.substring(0, text.length() - 1) : text;
        Matcher found = SINGLE.matcher(text);
        if (found.matches()) {
            return Optional.of(new Band(level, number(text), number(text)));
        }
        if (found.usePattern(ONE_SIDED).matches()) {
            boolean open = found.group(2).isEmpty();
            return Optional.of(
                    found.group(1).equals("<")
                            ? new Band(level, Double.NEGATIVE_INFINITY, end(found.group(3), open, -1))
                            : new Band(level, end(found.group(3), open, 1), Double.POSITIVE_INFINITY));
        }
        if (found.usePattern(BOTH_ENDS).matches()) {
            return Optional.of(new Band(level, number(found.group(1)), number(found.group(2))));
        }
        return found.usePattern(INTERVAL).matches()
                ? Optional.of(new Band(
                        level,
                        end(found.group(2), found.group(1).equals("("), 1),
                        end(found.group(3), found.group(4).equals(")"), -1)))
                : Optional.empty();
    }

    private static double number(String text) {
        return Double.parseDouble(text.replace("inf", "Infinity"));
    }

    private static double end(String text, boolean open, int inwards) {
        return open ? Math.nextAfter(number(text), inwards * Double.POSITIVE_INFINITY) : number(text);
    }

    /** Returns whether it has more than one number. */
    public boolean isWide() {
        return low < high;
    }

    /** Returns the number that a level is, or NaN. */
    public static double numberOf(String level) {
        return parse(level).filter(band -> band.low == band.high).map(Band::low).orElse(Double.NaN);
    }
}
