package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Reading;
import dev.elpis.solvers.internal.text.Labels;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Passes on the rows that are not blank, except for the notes and the row of totals at the very end of a table. */
final class Trailer {
    private static final int MAX_ROWS = 20;
    private static final int MIN_SENTENCE = 25;
    private static final List<String> OPENINGS =
            List.of("source", "note", "quelle", "anmerkung", "bron", "fuente", "fonte", "*", "#", "\u00a9");

    private final RowSource rows;
    private final Reading reading;
    private final Deque<Row> ahead = new ArrayDeque<>();
    private final Cells held = new Cells(true);
    private boolean dropsTotal;
    private @Nullable Row total;
    private boolean ended;
    private int width;
    private long line;
    private int passed;

    Trailer(RowSource rows, Reading reading, boolean dropsTotal) {
        this.rows = rows;
        this.reading = reading;
        this.dropsTotal = dropsTotal;
    }

    /** Returns the row of totals that was left out, once the end has been reached. */
    @Nullable
    Row total() {
        return total;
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
        while (row != null && row.width() == 0) {
            row = rows.next();
        }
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
        boolean prose = row.cells().subList(1, row.width()).stream().allMatch(cell -> cell.startsWith(" "));
        return isNote(first) && (row.width() != width || setApart || prose || first.endsWith(":"));
    }

    /** A row number may come before the word. */
    private boolean isTotal(Row row) {
        boolean numbered = row.cell(0).isBlank() || (row.isNumber(0) && row.width() > 2);
        return dropsTotal && row.width() > 1 && Labels.isTotal(row.cell(numbered ? 1 : 0));
    }

    /** Reads ahead, and takes the rows off if nothing but notes follows. */
    private boolean endsTable(Row first) throws FileException {
        boolean isTotal = isTotal(first);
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
            // A word that stands in the middle of the table is data, and so it is in the last row too.
            dropsTotal &= !isTotal || !first.hasNumber();
            return false;
        }
        total = isTotal ? first : null;
        reading.leaveOut((isTotal ? "the totals in line " : "the note in line ")
                + first.line()
                + (ahead.isEmpty() ? "" : " and the notes below"));
        if (isTotal) {
            reading.warn("line " + first.line() + " was taken for a row of totals, and left out");
        }
        ahead.clear();
        return true;
    }
}
