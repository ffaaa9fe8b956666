package dev.elpis.io.internal.table;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Numeral;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Numbers that share a spelling. Whether 1,234 is above a thousand is settled at the end: by the other numbers of the
 * column, else by those of the other columns, else by refusing it.
 */
public final class NumberColumn {
    /** A stated total may differ from the sum by this share, as rounded figures do. */
    private static final double ROUNDED = 0.01;

    private record Sighting(String text, long line) {}

    private final Path file;
    private final String name;
    private final Allowed allowed;
    private final @Nullable Sighting[] firstOf = new Sighting[Mark.values().length];
    private final BitSet pointed = new BitSet();
    private final BitSet commaed = new BitSet();
    private int count;
    private char unit = ' ';
    private boolean sawAmount;

    /** {@code name} is what messages call a number of this column. */
    public NumberColumn(Path file, String name, Allowed allowed) {
        this.file = file;
        this.name = name;
        this.allowed = allowed;
    }

    /** Returns the provisional value, which {@link #settle} may correct. */
    public double read(Cells row, int index) throws FileException {
        if (row.isTyped() && row.type(index).hasValue()) {
            return readExact(row.cell(index), row.type(index), row.line());
        }
        Numeral parsed = NumberText.plain(row.text, row.start(index), row.end(index));
        return parsed != null && saw(parsed.mark()) && allowed.admits(parsed.value()) && unit == ' ' && sawAmount
                ? append(parsed)
                : read(row.cell(index), row.line());
    }

    public double read(Row row, int index) throws FileException {
        return read(row.cell(index), row.type(index), row.line());
    }

    public double read(String text, CellType type, long line) throws FileException {
        return type.hasValue() ? readExact(text, type, line) : read(text, line);
    }

    /** A number that a sheet or a Parquet file stores as one has no spelling to settle. */
    private double readExact(String text, CellType type, long line) throws FileException {
        double value = type.value(text);
        if (!allowed.admits(value)) {
            throw new FileException(file, line, name + " is " + Faults.quote(text) + "; it must be " + allowed);
        }
        count++;
        return value;
    }

    /** Counts a cell without a number, and returns the NaN that stands for it. */
    public double skip() {
        count++;
        return Double.NaN;
    }

    /** The same from a string. */
    public double read(String text, long line) throws FileException {
        Numeral parsed = NumberText.parse(text);
        if (parsed == null) {
            throw new FileException(
                    file,
                    line,
                    name
                            + (text.isBlank()
                                    ? " is missing"
                                    : text.startsWith("=")
                                            ? " is the formula " + Faults.quote(text)
                                                    + ", whose result is not stored; open the file in a spreadsheet and save it"
                                            : " is " + Faults.quote(text) + ", which is not a number"));
        }
        if (!allowed.admits(parsed.value())) {
            throw new FileException(file, line, name + " is " + Faults.quote(text) + "; it must be " + allowed);
        }
        checkUnit(parsed, text, line);
        if (firstOf[parsed.mark().ordinal()] == null) {
            firstOf[parsed.mark().ordinal()] = new Sighting(text, line);
        }
        return append(parsed);
    }

    /** Amounts may have a currency or not. Per cent changes the scale, so it must be in all cells or in none. */
    private void checkUnit(Numeral parsed, String text, long line) throws FileException {
        if (parsed.value() == 0 || Double.isInfinite(parsed.value())) {
            return;
        }
        boolean mixed = parsed.unit() == '%'
                ? unit != '%' && sawAmount
                : unit == '%' || (unit != ' ' && parsed.unit() != ' ' && parsed.unit() != unit);
        if (mixed) {
            throw new FileException(
                    file,
                    line,
                    name + " is " + Faults.quote(text)
                            + ", but earlier ones are in another unit; write them all alike");
        }
        unit = parsed.unit() == ' ' ? unit : parsed.unit();
        sawAmount = true;
    }

    private double append(Numeral parsed) {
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

    /**
     * Returns whether the rest of the file could change the values. Between commas, 1.234 is in doubt only beside whole
     * numbers.
     */
    boolean isInDoubt(char delimiter) {
        return proven() == Mark.NONE
                && (saw(Mark.COMMA_OR_THOUSANDS)
                        || (saw(Mark.POINT_OR_THOUSANDS) && (delimiter != ',' || saw(Mark.NONE))));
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
            for (int k = 0; k < part.length && unit == '%'; k++) {
                part[k] /= 100;
            }
        }
        return mark;
    }

    /**
     * Returns whether a cell has the sum of some provisional values, under any reading of their marks. They were the
     * numbers {@code first}, {@code first + stride} and so on that this column read.
     */
    public boolean isSum(String cell, double[] values, int first, int stride) {
        Numeral stated = NumberText.parse(cell);
        for (Mark mark : stated == null
                ? List.<Mark>of()
                : List.of(Mark.NONE, Mark.POINT_OR_THOUSANDS, Mark.COMMA_OR_THOUSANDS)) {
            BitSet thousands = mark == Mark.NONE ? new BitSet() : mark == Mark.POINT_OR_THOUSANDS ? pointed : commaed;
            double sum = IntStream.range(0, values.length)
                    .mapToDouble(k -> values[k] * (thousands.get(first + k * stride) ? 1000 : 1))
                    .filter(value -> !Double.isNaN(value))
                    .sum();
            double total =
                    Objects.requireNonNull(stated).value() * (mark != Mark.NONE && stated.mark() == mark ? 1000 : 1);
            if (total == sum || (Double.isFinite(sum) && Math.abs(total - sum) <= ROUNDED * Math.abs(sum))) {
                return true;
            }
        }
        return false;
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
