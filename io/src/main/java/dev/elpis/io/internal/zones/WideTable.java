package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.io.internal.table.Grid;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.io.internal.table.Row;
import dev.elpis.io.internal.table.Table;
import dev.elpis.solvers.internal.text.Labels;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Reads a table with an origin a row. It may have labels on either side, or only the row and column numbers that R and
 * pandas make up.
 */
final class WideTable {
    private final Table table;
    private final ZoneTrips origins;
    private final ZoneTrips destinations;

    WideTable(Table table, ZoneTrips origins, ZoneTrips destinations) {
        this.table = table;
        this.origins = origins;
        this.destinations = destinations;
    }

    CostTable read(Content content) throws IOException {
        table.source.refuseParts(table.source.format() == Source.Format.EXCEL ? 1 : 0);
        List<Row> start = table.peek(50);
        Row first = start.get(0);
        Row second = start.get(Math.min(1, start.size() - 1));
        boolean stored = table.source.format() == Source.Format.PARQUET;
        boolean wordsAbove = stored || IntStream.range(0, first.width()).noneMatch(first::isNumber);
        int skipped = labelColumns(first, second, wordsAbove, start);
        boolean cornerless = skipped == 1
                && first.width() == second.width() - 1
                && (second.width() == destinations.trips().length + 1 || destinations.isAbsent());
        List<String> above = skipped > 0 || wordsAbove
                ? table.takeHeader().cells().subList(cornerless ? 0 : skipped, first.width())
                : List.of();
        NumberColumn numbers = new NumberColumn(table.file, content.number, content.allowed);
        List<String> beside = new ArrayList<>();
        boolean totals = above.size() > 1
                && Labels.isTotal(above.get(above.size() - 1))
                && !destinations.endsWithZone(above.get(above.size() - 1), above.size());
        int width = above.isEmpty() ? first.width() : above.size() - (totals ? 1 : 0);
        double[][] rows = Grid.read(
                table,
                skipped,
                width,
                totals ? 1 : 0,
                numbers,
                (row, before) -> origins.isAbsent()
                        ? !totals && !before.summed()
                        : origins.endsWithZone(row.cell(Math.max(0, skipped - 1)), before.rows() + 1),
                row -> beside.add(row.cell(Math.max(0, skipped - 1))));
        Dialect dialect = table.settle(numbers, rows);
        if (totals) {
            table.source.reading.leaveOut("the column of totals");
            table.source.reading.warn("the last column was taken for totals, and left out");
        }
        if (above.isEmpty()) {
            double[][] own = withoutPandasHeader(rows);
            return CostTable.bare(table.file, own.length, width, origins, destinations)
                    .with(dialect, own, null);
        }
        table.source.reading.note("an origin a row");
        List<String> columns = columnLabels(above.subList(0, width));
        if (!fits(columns, destinations) || origins.trips().length != rows.length) {
            CostTable.refuseTransposed(table.file, rows.length, width, origins, destinations);
        }
        refuseSwapped(beside, columns);
        boolean madeUp = skipped == 0
                || (skipped == 1
                        && (cornerless || Heading.isIndexName(first.cell(0)))
                        && Zones.count(beside)
                        && !fits(beside, origins));
        List<String> corner = List.of(skipped > 0 && !cornerless ? first.cell(skipped - 1) : "");
        List<String> from = madeUp
                ? origins.labelsByPosition(rows.length, table.file)
                : Zones.of(table.file, "origin", beside).list();
        List<String> to = columns.isEmpty() || (madeUp && Zones.count(columns) && !fits(columns, destinations))
                ? destinations.labelsByPosition(width, table.file)
                : Zones.of(table.file, "destination", columns).list();
        return new CostTable(Shape.LABELLED, dialect, corner, from, to, rows, null);
    }

    /** Returns how many columns stand before the numbers: none, the labels, or an index and the labels. */
    private int labelColumns(Row first, Row second, boolean wordsAbove, List<Row> start) {
        int count = destinations.trips().length;
        List<Row> data = start.subList(1, start.size());
        boolean indexed = (Heading.isIndexName(first.cell(0)) || table.indexColumns() == 1)
                && (second.isValue(1)
                        || Heading.countsRows(data, 0)
                        || data.stream()
                                .noneMatch(row -> row.isValue(1) || row.cell(1).isBlank()));
        if (indexed
                && second.width() > 2
                && start.size() > 1
                && (!second.isValue(1)
                        || (second.width() == count + 2
                                && !first.isNumber(1)
                                && !destinations.knows(first.cell(1))
                                && !Labels.isTotal(first.cell(first.width() - 1))))) {
            return 2;
        }
        // Labels that are all numbers show only in the sizes, and are trusted only where the margins confirm them.
        boolean oneMore = second.width() == count + 1 + (Labels.isTotal(first.cell(first.width() - 1)) ? 1 : 0);
        boolean sameZones = destinations.isAbsent()
                && origins.isLabelled()
                && start.stream().skip(1).allMatch(row -> origins.knows(row.cell(0)));
        boolean labelled = table.indexColumns() > 0
                || !second.isNumber(0)
                || (!first.isNumber(0) && (!wordsAbove || oneMore || sameZones || Heading.isIndexName(first.cell(0))))
                || (oneMore && origins.isLabelled() && destinations.isLabelled())
                || (second.width() == first.width() + 1 && wordsAbove);
        return labelled ? 1 : 0;
    }

    private static boolean fits(List<String> labels, ZoneTrips margins) {
        return !margins.isLabelled() || labels.stream().allMatch(margins::knows);
    }

    /** R calls nameless columns V1, V2 and so on, and puts an X before a name that is a number. */
    private List<String> columnLabels(List<String> names) {
        if (destinations.isLabelled() && fits(names, destinations)) {
            return names;
        }
        List<String> rest = names.stream()
                .map(name -> name.isEmpty() ? name : name.substring(1))
                .toList();
        if (names.stream().allMatch(name -> name.startsWith("V")) && Zones.count(rest) && destinations.isLabelled()) {
            return List.of();
        }
        return destinations.isLabelled() && names.stream().allMatch(name -> name.matches("X\\d++")) ? rest : names;
    }

    private void refuseSwapped(List<String> beside, List<String> above) throws FileException {
        if (origins.isLabelled()
                && destinations.isLabelled()
                && !(fits(beside, origins) && fits(above, destinations))
                && !above.isEmpty()
                && fits(beside, destinations)
                && fits(above, origins)) {
            throw new FileException(
                    table.file,
                    "its rows are the destinations and its columns the origins, so it fits only when transposed; an origin must be a row");
        }
    }

    private double[][] withoutPandasHeader(double[][] rows) {
        boolean header = rows.length == origins.trips().length + 1
                && !origins.isAbsent()
                && IntStream.range(0, rows[0].length).allMatch(j -> rows[0][j] == j);
        table.source.reading.note(header ? "the columns' numbers in the first row" : "no labels");
        return header ? Arrays.copyOfRange(rows, 1, rows.length) : rows;
    }
}
