package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyMatrix;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Reads costs or a seed with the reader that suits the content of their file. */
public final class CostFiles {
    private CostFiles() {}

    /** {@code matrix} names one in an Open Matrix file, unless the source's own name does. */
    public static CostTable read(
            Source source, String matrix, Content content, ZoneTrips origins, ZoneTrips destinations)
            throws FileException {
        return Faults.naming(source.path, () -> {
            if (source.format() == Source.Format.HDF5) {
                return OmxReader.read(
                        source, matrix.isEmpty() ? source.part(0) : matrix, content, origins, destinations);
            }
            if (!matrix.isEmpty()) {
                throw new FileException(source.path, "it is not an Open Matrix file");
            }
            if (source.isTable()) {
                return readTable(source, content, origins, destinations);
            }
            source.refuseParts(0);
            if (source.format() != Source.Format.NPY) {
                return readEntries(source, content, origins, destinations);
            }
            double[][] rows = AnyMatrix.readRows(source);
            return CostTable.bare(
                            source.path, rows.length, rows.length == 0 ? 0 : rows[0].length, origins, destinations)
                    .with(Dialect.PLAIN, rows, null);
        });
    }

    private static CostTable readTable(Source source, Content content, ZoneTrips origins, ZoneTrips destinations)
            throws IOException {
        try (Table table = new Table(source)) {
            Heading.skipTitles(table);
            LongTable list = new LongTable(table, origins, destinations);
            return list.isLong() ? list.read(content) : new WideTable(table, origins, destinations).read(content);
        }
    }

    private static CostTable readEntries(Source source, Content content, ZoneTrips origins, ZoneTrips destinations)
            throws IOException {
        IntStream.Builder from = IntStream.builder();
        IntStream.Builder to = IntStream.builder();
        Doubles values = new Doubles(0);
        List<CostTable> shape = new ArrayList<>();
        AnyMatrix.readEntries(source, content.allowed, (rows, columns) -> {
            Memory.require(source.path, "its zones", 100.0 * rows + 100.0 * columns);
            shape.add(CostTable.bare(source.path, rows, columns, origins, destinations));
            return (row, column, value) -> {
                from.add(row);
                to.add(column);
                values.add(value);
            };
        });
        CostTable table = shape.get(0);
        if (content == Content.COST
                && values.size()
                        < (long) table.origins().size() * table.destinations().size()) {
            source.reading.note("the pairs that it does not store are forbidden");
        }
        return table.with(
                Dialect.PLAIN,
                new double[0][],
                new CostTable.Pairs(from.build().toArray(), to.build().toArray(), values.toArray()));
    }
}
