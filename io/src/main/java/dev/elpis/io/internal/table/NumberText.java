package dev.elpis.io.internal.table;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import com.fasterxml.jackson.core.io.NumberOutput;
import dev.elpis.solvers.internal.text.Numeral;
import dev.elpis.solvers.internal.text.NumeralReader;
import org.jspecify.annotations.Nullable;

/** One number as text, read and written by libraries that are faster than the JDK. */
public final class NumberText {
    private static final NumeralReader READER = new NumeralReader(JavaDoubleParser::parseDouble);

    private NumberText() {}

    /** The shortest text that reads back as the same double. */
    public static String format(double value) {
        return NumberOutput.toString(value, true);
    }

    /** The same, but a whole number has no decimals. */
    static String formatPlainly(double value) {
        return value == Math.rint(value) && Math.abs(value) < 1e15 ? Long.toString((long) value) : format(value);
    }

    /** Null if the text is not a number, or one too large for a double. */
    public static @Nullable Numeral parse(String text) {
        return READER.parse(text);
    }

    /** The same for digits with at most one mark and an exponent. */
    static @Nullable Numeral plain(char[] text, int from, int to) {
        return READER.plain(text, from, to);
    }
}
