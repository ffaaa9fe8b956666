package dev.elpis.io.internal.survey;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Limits;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.table.Cells;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A categorical column as it is read: each respondent's spelling, kept as a number. */
final class LevelColumn {
    private static final int SLOTS = 1 << 12;

    final int column;
    private final Path file;
    private final String name;
    private final int maxLevels;
    private final List<String> spellings = new ArrayList<>();
    private final Map<String, Integer> codeOf = new HashMap<>();

    /** The code last seen with each hash, which spares nearly every cell a string and the map. */
    private final int[] guesses = new int[SLOTS];

    private int[] codes = {};
    private int size;

    LevelColumn(Path file, String name, int column, int maxLevels) {
        this.file = file;
        this.name = name;
        this.column = column;
        this.maxLevels = maxLevels;
    }

    void read(Cells row) throws FileException {
        int from = row.start(column);
        int to = row.end(column);
        int slot = 0;
        for (int k = from; k < to; k++) {
            slot = (31 * slot + row.text[k]) & (SLOTS - 1);
        }
        if (size == 0 || !spells(spellings.get(guesses[slot]), row.text, from, to)) {
            guesses[slot] = code(row.cell(column), row.line());
        }
        if (size == codes.length) {
            codes = Arrays.copyOf(codes, (int) Math.min(Memory.MAX_ARRAY, 16 + 2L * size));
        }
        codes[size++] = guesses[slot];
    }

    private static boolean spells(String known, char[] text, int from, int to) {
        int k = 0;
        while (k < known.length() && from + k < to && known.charAt(k) == text[from + k]) {
            k++;
        }
        return k == known.length() && from + k == to;
    }

    private int code(String cell, long line) throws FileException {
        Integer known = codeOf.putIfAbsent(cell, spellings.size());
        if (known != null) {
            return known;
        }
        if (spellings.size() == maxLevels) {
            throw new FileException(file, line, Limits.passed(name + " has more levels", maxLevels));
        }
        spellings.add(cell);
        return spellings.size() - 1;
    }

    SampleSource.Levels levels() {
        return new SampleSource.Levels(spellings, Arrays.copyOf(codes, size));
    }
}
