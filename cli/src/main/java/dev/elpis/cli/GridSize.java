package dev.elpis.cli;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The value of {@code --grid}. */
record GridSize(int rows, int columns) {
    static GridSize parse(String text) {
        Matcher sizes =
                Pattern.compile("([1-9]\\d{0,8})[xX\u00d7]([1-9]\\d{0,8})").matcher(text.strip());
        if (!sizes.matches() || Long.parseLong(sizes.group(1)) * Long.parseLong(sizes.group(2)) > 1 << 28) {
            throw new IllegalArgumentException(
                    "--grid takes the rows and the columns, such as 64x48, with at most 2^28 cells; not '" + text
                            + "'");
        }
        return new GridSize(Integer.parseInt(sizes.group(1)), Integer.parseInt(sizes.group(2)));
    }
}
