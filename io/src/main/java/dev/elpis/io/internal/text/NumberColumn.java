package dev.elpis.io.internal.text;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.text.NumberText.Mark;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Numbers that share a spelling. Whether 1,234 is above a thousand is settled at the end: by the other numbers of the
 * column, else by those of the file, else by refusing it.
 */
public final class NumberColumn {
    private record Sighting(String text, long line) {}

    private final Path file;
    private final String name;
    private final Allowed allowed;
    private final @Nullable Sighting[] firstOf = new Sighting[Mark.values().length];
    private final BitSet pointed = new BitSet();
    private final BitSet commaed = new BitSet();
    private int count;

    /** {@code name} is what messages call a number of this column. */
    public NumberColumn(Path file, String name, Allowed allowed) {
        this.file = file;
        this.name = name;
        this.allowed = allowed;
    }

    /** Returns the provisional value, which {@link #settle} may correct. */
    public double read(Cells row, int index) throws FileException {
        NumberText.Parsed parsed = NumberText.plain(row.text, row.start(index), row.end(index));
        return parsed != null && saw(parsed.mark()) && allowed.admits(parsed.value())
                ? append(parsed)
                : read(row.cell(index), row.line());
    }

    /** The same from a string. */
    public double read(String text, long line) throws FileException {
        NumberText.Parsed parsed = NumberText.parse(text);
        if (parsed == null) {
            throw new FileException(
                    file,
                    line,
                    name + (text.isBlank() ? " is missing" : " is " + Faults.quote(text) + ", which is not a number"));
        }
        if (!allowed.admits(parsed.value())) {
            throw new FileException(file, line, name + " is " + Faults.quote(text) + "; it must be " + allowed);
        }
        if (firstOf[parsed.mark().ordinal()] == null) {
            firstOf[parsed.mark().ordinal()] = new Sighting(text, line);
        }
        return append(parsed);
    }

    private double append(NumberText.Parsed parsed) {
        if (parsed.mark() == Mark.POINT_OR_THOUSANDS) {
            pointed.set(count);
        }
        if (parsed.mark() == Mark.COMMA_OR_THOUSANDS) {
            commaed.set(count);
        }
        count++;
        return parsed.value();
    }

    private boolean saw(Mark mark) {
        return firstOf[mark.ordinal()] != null;
    }

    private Sighting first(Mark mark) {
        return Objects.requireNonNull(firstOf[mark.ordinal()]);
    }

    /** The decimal mark that this column's own numbers prove. */
    public Mark proven() {
        return saw(Mark.POINT) ? Mark.POINT : saw(Mark.COMMA) ? Mark.COMMA : Mark.NONE;
    }

    /** The decimal mark that several columns prove, if they agree. */
    public static Mark proven(Collection<NumberColumn> columns) {
        List<Mark> marks = columns.stream()
                .map(NumberColumn::proven)
                .filter(mark -> mark != Mark.NONE)
                .distinct()
                .toList();
        return marks.size() == 1 ? marks.get(0) : Mark.NONE;
    }

    /** Corrects the values, which {@code parts} hold in the order read, and returns the decimal mark. */
    public Mark settle(Mark ofFile, char delimiter, double[]... parts) throws FileException {
        if (saw(Mark.POINT) && saw(Mark.COMMA)) {
            throw new FileException(
                    file,
                    first(Mark.COMMA).line,
                    name + " is " + Faults.quote(first(Mark.COMMA).text) + ", with a decimal comma, but line "
                            + first(Mark.POINT).line + " has " + Faults.quote(first(Mark.POINT).text)
                            + ", with a decimal point; use one of them throughout");
        }
        Mark mark = proven() == Mark.NONE ? ofFile : proven();
        // Spreadsheets that write thousands with points separate their cells by semicolons or tabs.
        boolean pointsInDoubt = delimiter == ';' || (delimiter == '\t' && saw(Mark.NONE));
        if (mark == Mark.NONE && saw(Mark.COMMA_OR_THOUSANDS)) {
            throw ambiguous(first(Mark.COMMA_OR_THOUSANDS));
        }
        if (mark == Mark.NONE && saw(Mark.POINT_OR_THOUSANDS) && pointsInDoubt) {
            throw ambiguous(first(Mark.POINT_OR_THOUSANDS));
        }
        BitSet thousands = mark == Mark.COMMA ? pointed : commaed;
        int offset = 0;
        int next = thousands.nextSetBit(0);
        for (double[] part : parts) {
            for (; next >= 0 && next < offset + part.length; next = thousands.nextSetBit(next + 1)) {
                part[next - offset] = Math.rint(1000 * part[next - offset]);
            }
            offset += part.length;
        }
        return mark;
    }

    private FileException ambiguous(Sighting number) {
        String text = number.text.strip();
        return new FileException(
                file,
                number.line,
                name + " is " + Faults.quote(text)
                        + ", which is ambiguous: its mark may separate decimals or thousands; write " + text + "0 or "
                        + text.replaceAll("[.,]", ""));
    }
}
