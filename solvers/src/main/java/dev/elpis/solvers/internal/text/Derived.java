package dev.elpis.solvers.internal.text;

import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A function of a numeric variable, which a target names as {@code (age - 41.5)^2} or {@code (age > 40.0)}.
 *
 * @param variable the name of the variable
 */
public record Derived(String variable, DoubleUnaryOperator function) {
    private static final Pattern NAME = Pattern.compile("\\((.+) ([->]) (-?\\d+\\.\\d+(?:[eE]-?\\d+)?)\\)(\\^2)?");

    public static String square(String variable, double centre) {
        return "(" + variable + " - " + centre + ")^2";
    }

    public static String above(String variable, double limit) {
        return "(" + variable + " > " + limit + ")";
    }

    /** Renames the numeric part of a target's variable: the whole of it, or the part whose level is empty. */
    public static String rename(String variable, String level, UnaryOperator<String> name) {
        if (level.isBlank()) {
            return name.apply(variable.strip());
        }
        String[] names = variable.split("\\*", -1);
        String[] levels = level.split("\\*", -1);
        for (int k = 0; k < Math.min(names.length, levels.length); k++) {
            names[k] = levels[k].isBlank() ? name.apply(names[k].strip()) : names[k];
        }
        return String.join("*", names);
    }

    /** Returns the function that a name stands for, if any. It keeps NaN, which is no answer. */
    public static Optional<Derived> parse(String name) {
        Matcher found = NAME.matcher(name.strip());
        if (!found.matches() || found.group(2).equals("-") != (found.group(4) != null)) {
            return Optional.empty();
        }
        double number = Double.parseDouble(found.group(3));
        double asFloat = Numeral.asFloat(number);
        return Optional.of(new Derived(
                found.group(1),
                found.group(4) != null
                        ? x -> (x - number) * (x - number)
                        : x -> Double.isNaN(x) ? x : x > number && x != asFloat ? 1 : 0));
    }
}
