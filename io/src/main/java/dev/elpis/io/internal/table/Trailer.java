package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Reading;
import dev.elpis.solvers.internal.text.Labels;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Passes on the rows that are not blank, and holds back those at the very end that look like notes or a row of totals.
 */
final class Trailer {
    private static final int MAX_ROWS = 20;
    private static final int MIN_SENTENCE = 25;
    private static final List<String> OPENINGS =
            List.of("source", "note", "quelle", "anmerkung", "bron", "fuente", "fonte", "*", "#", "\u00a9");

    private final RowSource rows;
    private final Reading reading;
    private final Deque<Row> ahead = new ArrayDeque<>();
    private final Cells held = new Cells(true);
    private final boolean dropsTotal;

    /** Parquet has no blank lines: a row of nulls is a record. */
    private final boolean keepsBlanks;

    private final List<Row> end = new ArrayList<>();
    private boolean ended;
    private int width;
    private long line;
    private long lastRead;
    private int passed;

    Trailer(RowSource rows, Reading reading, boolean dropsTotal, boolean keepsBlanks) {
        this.keepsBlanks = keepsBlanks;
        this.rows = rows;
        this.reading = reading;
        this.dropsTotal = dropsTotal;
    }

    /** Hands over the rows that were held back, once {@link #next} has come to the end. */
    List<Row> takeEnd() {
        List<Row> rest = List.copyOf(end);
        end.clear();
        return rest;
    }

    @Nullable
    Cells next() throws FileException {
        Cells row = ahead.isEmpty() ? read() : held.load(ahead.pop());
        if (row != null && passed > 0 && mayEnd(row)) {
            Row first = row.toRow();
            row = endsTable(first) ? null : held.load(first);
        }
        if (row != null) {
            width = Math.max(passed > 2 ? width : 0, row.width());
            line = row.line();
            passed = Math.min(3, passed + 1);
        }
        return row;
    }

    private @Nullable Cells read() throws FileException {
        Cells row = ended ? null : rows.next();
        // Empty cells may have been meant as a record without values, so they are reported. A mere blank line is not.
        long empty = 0;
        while (row != null && row.width() == 0 && !keepsBlanks) {
            empty = empty == 0 && row.count() > 1 ? row.line() : empty;
            row = rows.next();
        }
        if (row != null && passed > 0 && ahead.isEmpty()) {
            empty = row.isTyped() && row.line() > lastRead + 1 ? lastRead + 1 : empty;
            if (empty > 0) {
                reading.leaveOut(empty, Reading.Reason.EMPTY, "empty rows");
            }
        }
        lastRead = row == null ? lastRead : row.line();
        ended = row == null;
        return row;
    }

    private boolean mayEnd(Cells row) {
        return (width > 1 && row.width() == 1) || opensLikeEnd(row, 0) || (dropsTotal && opensLikeEnd(row, 1));
    }

    /** Looks at a cell's first two letters before it makes a string. */
    private static boolean opensLikeEnd(Cells row, int index) {
        int from = row.start(index);
        int length = row.end(index) - from;
        if (length < 3 || !isInitial(row.text[from])) {
            return false;
        }
        char second = Character.toLowerCase(row.text[from + 1]);
        return (!Character.isLetter(row.text[from]) || "ounre".indexOf(second) >= 0)
                && (opensLikeNote(row.cell(index)) || Labels.isTotal(row.cell(index)));
    }

    /** The first letters of the openings and of the words for a total. Most rows are cleared by this alone. */
    private static boolean isInitial(char first) {
        return switch (Character.toLowerCase(first)) {
            case 's', 'n', 'q', 'a', 'b', 'f', 't', 'g', 'i', '*', '#', '\u00a9' -> true;
            default -> false;
        };
    }

    private static boolean opensLikeNote(String text) {
        return OPENINGS.stream().anyMatch(opening -> text.regionMatches(true, 0, opening, 0, opening.length()));
    }

    /** Returns whether a line of a file with one column is a note, such as "Source: the census". */
    static boolean isNote(String text) {
        return opensLikeNote(text)
                && (text.contains(":") || (!Character.isLetter(text.charAt(0)) && text.contains(" ")));
    }

    private boolean isNote(Row row, boolean setApart) {
        String first = row.cell(0).strip();
        if (row.width() == 1 && width > 1) {
            return !row.isNumber(0)
                    && (setApart
                            || opensLikeNote(first)
                            || first.contains(": ")
                            || (first.length() >= MIN_SENTENCE && first.contains(" ")));
        }
        boolean prose = row.cells().subList(Math.min(1, row.width()), row.width()).stream()
                .allMatch(cell -> cell.startsWith(" "));
        return isNote(first) && (row.width() != width || setApart || prose || first.endsWith(":"));
    }

    /** A row number may come before the word. */
    static boolean isTotal(Row row) {
        boolean numbered = row.cell(0).isBlank() || (row.isNumber(0) && row.width() > 2);
        return row.width() > 1 && Labels.isTotal(row.cell(numbered ? 1 : 0));
    }

    /** Reads ahead, and takes the rows off if nothing but notes follows. */
    private boolean endsTable(Row first) throws FileException {
        boolean isTotal = dropsTotal && isTotal(first);
        if (!isTotal && !isNote(first, first.line() > line + 1)) {
            return false;
        }
        boolean onlyNotes = ahead.stream().allMatch(row -> isNote(row, !isTotal));
        while (onlyNotes && ahead.size() < MAX_ROWS && !ended) {
            Cells next = read();
            if (next != null) {
                ahead.add(next.toRow());
                onlyNotes = isNote(ahead.getLast(), !isTotal || next.line() > first.line() + 1);
            }
        }
        if (!onlyNotes || !ended) {
            return false;
        }
        end.add(first);
        end.addAll(ahead);
        ahead.clear();
        return true;
    }
}
