package dev.elpis.solvers.internal.text;

import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Words that mention arguments, which each front end names in its own way. In the template, {mean-cost} stands for an
 * argument, {rescale origins} for one with a value, and %s for the next of the values. A value may be a phrase itself.
 * Any other, such as the user's own text, is shown as it is.
 */
public record Phrase(String template, List<Object> values) {
    public static final Phrase NONE = of("");

    private static final Pattern SLOT = Pattern.compile("%s|\\{([a-z-]+)(?: ([a-z]+))?}");

    /** Who is spoken to. */
    public enum Reader {
        JAVA,
        COMMAND,
        PYTHON;

        private String name(String argument, @Nullable String value) {
            return switch (this) {
                case JAVA ->
                    Pattern.compile("-(.)")
                                    .matcher(argument)
                                    .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT))
                            + (value == null ? "" : "(" + value + ")");
                case COMMAND -> "--" + argument + (value == null ? "" : " " + value);
                case PYTHON -> argument.replace('-', '_') + (value == null ? "" : "='" + value + "'");
            };
        }
    }

    public static Phrase of(String template, Object... values) {
        return new Phrase(template, List.of(values));
    }

    public String to(Reader reader) {
        Iterator<Object> next = values.iterator();
        return SLOT.matcher(template).replaceAll(slot -> {
            Object value = slot.group(1) == null ? next.next() : reader.name(slot.group(1), slot.group(2));
            return Matcher.quoteReplacement(value instanceof Phrase inner ? inner.to(reader) : value.toString());
        });
    }
}
