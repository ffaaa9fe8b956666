package dev.elpis.solvers.internal.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.text.Normalizer;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Labels and numbers as people write them. */
public final class Words {
    private static final Pattern SPACES = Pattern.compile("\\s+");

    /** The reason of an optimal answer, unless there is more to say. */
    public static final String CERTIFIED = "the certificate holds";

    private Words() {}

    /** The form in which names and labels are compared: without regard to letter case and stray spaces. */
    public static String key(String text) {
        if (isPlain(text)) {
            return text.toLowerCase(Locale.ROOT);
        }
        String plain = SPACES.matcher(Normalizer.normalize(text, Normalizer.Form.NFKC))
                .replaceAll(" ")
                .strip();
        return plain.replace(" *", "*").replace("* ", "*").toLowerCase(Locale.ROOT);
    }

    private static boolean isPlain(String text) {
        for (int k = 0; k < text.length(); k++) {
            if (text.charAt(k) <= ' ' || text.charAt(k) > '~') {
                return false;
            }
        }
        return true;
    }

    /** Up to ten digits, without an exponent where people would not write one. */
    public static String number(double value) {
        return number(value, 10);
    }

    /** Returns how many digits tell a value from one that lies this far away: ten, or more if need be. */
    public static int digitsToTell(double value, double apart) {
        return (int) Math.max(10, Math.min(17, 2 + Math.ceil(Math.log10(Math.abs(value / apart) + 1))));
    }

    public static String number(double value, int digits) {
        if (!Double.isFinite(value)) {
            return Double.toString(value);
        }
        BigDecimal rounded = new BigDecimal(value, new MathContext(digits)).stripTrailingZeros();
        return Math.abs(value) >= 1 && Math.abs(value) < 1e15
                ? rounded.toPlainString()
                : rounded.toString().toLowerCase(Locale.ROOT);
    }

    /** Returns the first of some names with commas between them, and then how many more there are. */
    public static String some(int count, int most, IntFunction<String> name) {
        return IntStream.range(0, Math.min(count, most)).mapToObj(name).collect(Collectors.joining(", "))
                + (count > most ? " and " + (count - most) + " more" : "");
    }

    /** Formats text in the same way in every locale. */
    @SuppressWarnings("AnnotateFormatMethod")
    public static String format(String template, Object... values) {
        return String.format(Locale.ROOT, template, values);
    }
}
