package dev.elpis.io.internal.text;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.solvers.internal.text.Words;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A categorical column of a sample: each respondent's level as it is spelled, kept as a number. */
final class LevelColumn extends AbstractList<String> {
    private static final Set<String> MISSING = Set.of("", "na", "n/a", "#n/a", "nan", "null", ".");
    private static final int SLOTS = 1 << 12;

    final String name;

    private final Path file;
    private final int column;

    /** The keys of the levels that have a target. */
    private final Set<String> wanted = new HashSet<>();

    private final List<String> spellings = new ArrayList<>();
    private final Map<String, Integer> codeOf = new HashMap<>();

    /** The code last seen with each hash, which spares nearly every cell a string and the map. */
    private final int[] guesses = new int[SLOTS];

    private int[] codes = {};
    private int size;

    LevelColumn(Path file, String name, int column) {
        this.file = file;
        this.name = name;
        this.column = column;
    }

    /** Admits a target's level, or each part of a target's cell. */
    void admit(String level) {
        wanted.addAll(parts(Words.key(level)));
    }

    private static List<String> parts(String key) {
        return List.of(key.split("\\*", -1));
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
        Integer known = codeOf.get(cell);
        if (known != null) {
            return known;
        }
        String key = Words.key(cell);
        if (key.isEmpty() || !wanted.containsAll(parts(key))) {
            throw new FileException(
                    file,
                    line,
                    MISSING.contains(key)
                            ? "the value of " + name + " is missing"
                            : "the level " + Faults.quote(cell.strip()) + " of " + name + " has no target");
        }
        codeOf.put(cell, spellings.size());
        spellings.add(cell);
        return spellings.size() - 1;
    }

    @Override
    public String get(int respondent) {
        return spellings.get(codes[respondent]);
    }

    @Override
    public int size() {
        return size;
    }
}
