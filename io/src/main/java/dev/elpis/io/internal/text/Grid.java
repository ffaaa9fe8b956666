package dev.elpis.io.internal.text;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** A table of numbers with the same number of cells in every row, after any labels. */
public final class Grid {
    private Grid() {}

    /** Reads a matrix without labels, below any title or header. */
    public static double[][] readBare(Source source) throws IOException {
        try (Table table = new Table(source)) {
            table.skipTitles();
            Row first = table.peek(1).get(0);
            if (IntStream.range(0, first.width()).noneMatch(first::isNumber)) {
                table.next();
            }
            NumberColumn numbers = new NumberColumn(source.path, "an entry", Allowed.FINITE);
            double[][] rows = read(table, 0, table.peek(1).get(0).width(), numbers, row -> {});
            numbers.settle(NumberText.Mark.NONE, table.delimiter, rows);
            return rows;
        }
    }

    /** Reads the remaining rows, each with {@code width} numbers after {@code skipped} cells. */
    public static double[][] read(Table table, int skipped, int width, NumberColumn numbers, Consumer<Cells> seen)
            throws FileException {
        List<double[]> rows = new ArrayList<>();
        for (Cells row = table.nextCells(); row != null; row = table.nextCells()) {
            table.checkWidth(row, skipped + width);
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
