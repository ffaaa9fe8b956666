package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.internal.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A row as written.
 *
 * @param width the number of cells without the blank ones at the end
 * @param types empty for delimited text
 * @param stored the record of a Parquet file that the row shows, by which it can be copied exactly
 */
public record Row(
        List<String> cells,
        int width,
        long line,
        List<CellType> types,
        @Nullable Object stored) {
    private static final Set<String> MISSING = Set.of("", "na", "n/a", "#n/a", "nan", "null", ".", "<na>");

    public static Row of(List<String> cells, long line) {
        return new Row(cells, cells.size(), line, List.of(), null);
    }

    /** Returns whether a cell says that it has no value. */
    public static boolean isMissing(String cell) {
        return cell.isBlank() || (cell.strip().length() <= 4 && MISSING.contains(Words.key(cell)));
    }

    /** The cell, or "" beyond the end. */
    public String cell(int index) {
        return index >= 0 && index < cells.size() ? cells.get(index) : "";
    }

    /** Returns the line in which a row of text ends. */
    public long lastLine() {
        return line + (String.join(",", cells) + ".").lines().count() - 1;
    }

    public CellType type(int index) {
        return index >= 0 && index < types.size() ? types.get(index) : CellType.UNKNOWN;
    }

    public boolean isNumber(int index) {
        return type(index).hasValue() || NumberText.parse(cell(index)) != null;
    }

    /** Whether the cell is a number, or says in words that one is missing. */
    public boolean isValue(int index) {
        return isNumber(index)
                || (!cell(index).isBlank()
                        && isMissing(cell(index))
                        && !cell(index).strip().matches("\\.|[nN]a"));
    }

    /** The cells with the delimiter between them again. */
    String joined(char delimiter) {
        return String.join(String.valueOf(delimiter), cells.subList(0, width));
    }

    /** The place of the only cell with this name, whatever its case and spaces; −1 if there is none. */
    public int find(Path file, String name) throws FileException {
        String key = Words.key(name);
        int[] found = IntStream.range(0, width)
                .filter(i -> Words.key(cells.get(i)).equals(key))
                .toArray();
        if (found.length > 1) {
            throw new FileException(file, line, "the column " + Faults.quote(name) + " appears twice");
        }
        return found.length == 0 ? -1 : found[0];
    }

    /** The same for a column that must be there. */
    public int require(Path file, String name) throws FileException {
        int column = find(file, name);
        if (column < 0) {
            throw new FileException(
                    file,
                    line,
                    "there is no column " + Faults.quote(name.strip()) + "; the header has "
                            + cells.stream().limit(20).map(Faults::quote).collect(Collectors.joining(", ")));
        }
        return column;
    }
}
