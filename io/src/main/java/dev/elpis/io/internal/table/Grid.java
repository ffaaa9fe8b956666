package dev.elpis.io.internal.table;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/** A table of numbers with the same number of cells in every row, after any labels. */
public final class Grid {
    private Grid() {}

    /** Reads a matrix below any title or header, and without any column of row names. */
    public static double[][] readBare(Source source) throws IOException {
        source.refuseParts(source.format() == Source.Format.EXCEL ? 1 : 0);
        // A target may well be called "total". The length of the targets shows if such a row is one too many.
        try (Table table = new Table(source, List.of(), false)) {
            Heading heading = Heading.read(table);
            refuseDoubtfulHeader(table, heading);
            int skipped = heading.hasHeader() ? heading.leadingLabels() : 0;
            if (skipped > 0) {
                source.reading.leaveOut("the row names");
            }
            NumberColumn numbers = new NumberColumn(source.path, "an entry", Allowed.FINITE);
            int width =
                    heading.indexed() ? heading.width() : heading.rows().get(0).width();
            double[][] rows =
                    read(table, skipped, Math.max(1, width - skipped), 0, numbers, (row, above) -> false, row -> {});
            table.settle(numbers, rows);
            if (rows.length == 0 || rows[0].length == 0) {
                throw new FileException(source.path, "there are no numbers below the header");
            }
            return rows;
        }
    }

    /** A row of numbers whose first cell is empty is a header only above row names: words, or the rows' numbers. */
    private static void refuseDoubtfulHeader(Table table, Heading heading) throws IOException {
        Row names = heading.names();
        if (heading.indexed()
                && heading.index() == 0
                && names.cell(0).isBlank()
                && IntStream.range(1, names.width()).allMatch(names::isNumber)
                && !heading.isWords(0)
                && !Heading.countsRows(heading.rows(), 0)
                && !Heading.countsColumns(names)) {
            throw new FileException(
                    table.file,
                    names.line(),
                    "the first entry is missing, unless this is a header above row names; fill it in, or remove the header and the names");
        }
    }

    /** Decides whether a last row of numbers that is labelled like totals or a note is a record. */
    public interface LastRow {
        boolean isRecord(Row row, Above above);
    }

    /** The number of rows above such a row, and whether it holds the sum of each of their columns. */
    public record Above(int rows, boolean summed) {}

    /** Reads the remaining rows, each with {@code width} numbers between some cells that are skipped. */
    public static double[][] read(
            Table table, int skipped, int width, int trailing, NumberColumn numbers, LastRow last, Consumer<Cells> seen)
            throws FileException {
        List<double[]> rows = new ArrayList<>();
        Predicate<Row> isSum = row -> IntStream.range(0, width).allMatch(j -> {
            double[] column = rows.stream().mapToDouble(values -> values[j]).toArray();
            return numbers.isSum(row.cell(skipped + j), column, j, width);
        });
        table.keepRecords(row -> !Heading.isProse(row)
                && IntStream.range(0, width).allMatch(j -> row.isNumber(skipped + j))
                && last.isRecord(row, new Above(rows.size(), isSum.test(row))));
        for (Cells row = table.nextCells(); row != null; row = table.nextCells()) {
            table.checkWidth(row, skipped + width + trailing);
            Memory.require(table.file, "its numbers", 8.0 * width * rows.size());
            double[] values = new double[width];
            for (int j = 0; j < width; j++) {
                values[j] = numbers.read(row, skipped + j);
            }
            rows.add(values);
            seen.accept(row);
        }
        return rows.toArray(new double[0][]);
    }
}
