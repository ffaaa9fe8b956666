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
import org.jspecify.annotations.Nullable;

/** A categorical column as it is read: each respondent's spelling, kept as a number. */
final class LevelColumn {
    private static final int SLOTS = 1 << 12;

    final int column;
    private final Path file;
    private final String name;
    private final int maxLevels;
    private final List<SampleSource.Level> levels = new ArrayList<>();
    private final Map<String, Integer> codeOf = new HashMap<>();

    /** The spelling last seen with each hash, and its code. They spare nearly every cell a string and the map. */
    private final char[][] guesses = new char[SLOTS][];

    private final int[] guessedCodes = new int[SLOTS];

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
        if (!spells(guesses[slot], row.text, from, to)) {
            guesses[slot] = Arrays.copyOfRange(row.text, from, to);
            guessedCodes[slot] = code(row);
        }
        if (size == codes.length) {
            codes = Arrays.copyOf(codes, (int) Math.min(Memory.MAX_ARRAY, 16 + 2L * size));
        }
        codes[size++] = guessedCodes[slot];
    }

    private static boolean spells(char @Nullable [] known, char[] text, int from, int to) {
        if (known == null || known.length != to - from) {
            return false;
        }
        int differences = 0;
        for (int k = 0; k < known.length; k++) {
            differences |= known[k] ^ text[from + k];
        }
        return differences == 0;
    }

    private int code(Cells row) throws FileException {
        String cell = row.cell(column);
        Integer known = codeOf.putIfAbsent(cell, levels.size());
        if (known != null) {
            return known;
        }
        if (levels.size() == maxLevels) {
            throw new FileException(file, row.line(), Limits.passed(name + " has more levels", maxLevels));
        }
        levels.add(new SampleSource.Level(cell, row.type(column), row.line()));
        return levels.size() - 1;
    }

    boolean hasSeen(String cell) {
        return codeOf.containsKey(cell);
    }

    SampleSource.Levels levels() {
        return new SampleSource.Levels(levels, Arrays.copyOf(codes, size));
    }
}
