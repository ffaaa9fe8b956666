package dev.elpis.io.internal.survey;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.table.CellType;
import dev.elpis.io.internal.table.Row;
import dev.elpis.solvers.internal.text.Refusal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The columns of a sample, in a file or in memory. It knows nothing of targets. */
public interface SampleSource {
    /** This many different cells of a column are enough to tell what it holds. */
    int MAX_SPELLINGS = 1000;

    /** What a column is read as. Ids are levels without a limit on their number. */
    enum Use {
        LEVELS,
        IDS,
        AMOUNTS,
        WEIGHTS
    }

    /** A column, counted from 0, and what it is read as. */
    record Wanted(int column, Use use) {
        boolean isCategorical() {
            return use == Use.LEVELS || use == Use.IDS;
        }
    }

    /** A different cell of a column, with the line in which it first stands, or 0 in a table without lines. */
    record Level(String spelling, CellType type, long line) {}

    /** Each respondent's place in the levels. */
    record Levels(List<Level> levels, int[] codes) {
        public static Levels of(List<String> spellings, int[] codes) {
            return new Levels(
                    spellings.stream()
                            .map(text -> new Level(text, CellType.UNKNOWN, 0))
                            .toList(),
                    codes);
        }

        String spelling(int code) {
            return levels.get(code).spelling;
        }
    }

    /** The columns that were wanted. A number that is missing is NaN. */
    record Columns(int respondents, Map<Integer, Levels> levels, Map<Wanted, double[]> numbers) {}

    /** What a cell is to the calibration: not allowed, allowed, or a level that has a target. */
    enum Cell {
        REFUSED,
        ALLOWED,
        TARGETED
    }

    /** Judges a row's cell in a column that is wanted. */
    interface Judge {
        Cell of(Wanted column, Row row);
    }

    Path name();

    /** Finds the header, which has some of these names. It must be called first. */
    Row header(Collection<String> names) throws IOException;

    /** Returns the first different cells of each column, and what is stored for them if that differs. */
    List<Set<String>> spellings() throws IOException;

    /** Returns whether the table itself says that a column holds categories, though they may be numbers. */
    boolean isCategorical(int column);

    /**
     * Returns whether the table itself says that a column holds durations, which are amounts though they are spelled as
     * text.
     */
    boolean holdsDurations(int column) throws IOException;

    /** Returns whether any row has this level in a column. */
    boolean hasLevel(int column, String level) throws IOException;

    /** Reads the respondents. {@code judge} helps to tell a last one from a note or a row of totals. */
    Columns read(Collection<Wanted> wanted, Judge judge) throws IOException;

    /**
     * Returns the number that each level of a column is by the table's conventions, or NaN. The respondents must have
     * been read.
     */
    double[] numbersOf(int column, Levels levels) throws IOException;

    /** Returns an error that names where a respondent stands. */
    FileException fault(int respondent, Refusal cause) throws IOException;
}
