package dev.elpis.io.internal.text;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.internal.text.Words;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/** A row as written; {@code width} leaves out the blank cells at its end. */
public record Row(List<String> cells, int width, long line) {
    /** The cell, or "" beyond the end. */
    public String cell(int index) {
        return index >= 0 && index < cells.size() ? cells.get(index) : "";
    }

    public boolean isNumber(int index) {
        return NumberText.parse(cell(index)) != null;
    }

    /** Whether the cell is a number, or says that one is missing. */
    public boolean isValue(int index) {
        return isNumber(index) || cell(index).strip().matches("NA|(?i)nan|#?n/a|null");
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
}
