package dev.elpis.io.internal.zones;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.text.Cells;
import dev.elpis.io.internal.text.Grid;
import dev.elpis.io.internal.text.NumberColumn;
import dev.elpis.io.internal.text.NumberText;
import dev.elpis.io.internal.text.Row;
import dev.elpis.io.internal.text.Table;
import dev.elpis.io.internal.text.TableWriter;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads costs from a delimited table, which is long, labelled or bare. */
final class CostText {
    private static final Pattern ORIGIN = Pattern.compile("(o|i|orig|origins?|from|source|src)([ _.-]?(zone|id|taz))*");
    private static final Pattern DESTINATION =
            Pattern.compile("(d|j|dest|destinations?|to|target|dst)([ _.-]?(zone|id|taz))*");
    private static final int SAMPLE_ROWS = 1 << 16;

    private final Source source;
    private final Table table;
    private final Margins origins;
    private final Margins destinations;
    private final NumberColumn numbers;

    private CostText(Source source, Table table, Margins origins, Margins destinations) {
        this.source = source;
        this.table = table;
        this.origins = origins;
        this.destinations = destinations;
        numbers = new NumberColumn(source.path, "a cost (inf forbids a pair)", Allowed.FINITE_OR_PLUS_INFINITY);
    }

    static CostTable read(Source source, Margins origins, Margins destinations) throws IOException {
        try (Table table = new Table(source)) {
            table.skipTitles();
            CostText text = new CostText(source, table, origins, destinations);
            return text.isLong() ? text.readLong() : text.readWide();
        }
    }

    private static int column(Row header, Pattern name) {
        return IntStream.range(0, header.width())
                .filter(k -> name.matcher(Words.key(header.cell(k))).matches())
                .findFirst()
                .orElse(-1);
    }

    /** Three columns may also be two destinations with labels, or three without; the margins' sizes tell. */
    private boolean isLong() throws FileException {
        Row first = table.peek(1).get(0);
        if (first.width() >= 3
                && column(first, ORIGIN) >= 0
                && column(first, DESTINATION) >= 0
                && (first.width() == 3 || first.find(source.path, "cost") >= 0)) {
            return true;
        }
        if (first.width() != 3) {
            return false;
        }
        List<Row> rows = table.peek(SAMPLE_ROWS);
        Row last = rows.get(rows.size() - 1);
        if (last.width() != 3) {
            return false;
        }
        int beyond = rows.size() < SAMPLE_ROWS ? rows.size() - origins.trips().length : 0;
        if (destinations.trips().length == 3
                && last.isNumber(0)
                && last.isNumber(1)
                && beyond == (first.isNumber(2) ? 0 : 1)) {
            return false;
        }
        boolean repeats = rows.stream().map(row -> row.cell(0)).distinct().count() < rows.size();
        boolean labels = rows.stream()
                .skip(1)
                .allMatch(row -> destinations.zones() != null
                        ? destinations.zones().find(row.cell(1)) >= 0
                        : row.cell(1).strip().matches("\\d+|.*\\p{L}{2}.*"));
        return destinations.trips().length == 2
                ? repeats || !last.isNumber(1)
                : labels || !last.isNumber(1) || !first.isNumber(2);
    }

    private CostTable readWide() throws IOException {
        List<Row> start = table.peek(2);
        Row first = start.get(0);
        Row second = start.get(start.size() - 1);
        boolean wordInCorner = !first.isNumber(0);
        boolean wordsAbove = IntStream.range(0, first.width()).noneMatch(first::isNumber);
        // Labels that are all numbers show only in the sizes, and are trusted only where the margins confirm them.
        boolean oneMore = second.width() == destinations.trips().length + 1;
        boolean rowLabels = !second.isNumber(0)
                || (wordInCorner && (!wordsAbove || oneMore || first.cell(0).isBlank()))
                || (oneMore && origins.zones() != null && destinations.zones() != null)
                || (second.width() == first.width() + 1 && wordsAbove);
        boolean cornerless = rowLabels && first.width() == second.width() - 1 && oneMore;
        List<String> columnLabels = null;
        if (rowLabels || wordsAbove) {
            columnLabels = Zones.of(
                            source.path,
                            "destination",
                            first.cells().subList(rowLabels && !cornerless ? 1 : 0, first.width()))
                    .labels();
            table.next();
        }
        List<String> labels = new ArrayList<>();
        double[][] rows = Grid.read(
                table,
                rowLabels ? 1 : 0,
                columnLabels == null ? first.width() : columnLabels.size(),
                numbers,
                row -> labels.add(row.cell(0)));
        TableWriter.Dialect dialect = TableWriter.Dialect.of(
                source, table.delimiter, numbers.settle(NumberText.Mark.NONE, table.delimiter, rows));
        if (columnLabels == null) {
            return CostTable.bare(source.path, rows, dialect, origins, destinations);
        }
        if (!rowLabels) {
            origins.checkCount(rows.length, source.path);
        }
        List<String> rowNames =
                rowLabels ? Zones.of(source.path, "origin", labels).labels() : origins.labelsByPosition();
        return new CostTable(
                Shape.LABELLED,
                dialect,
                List.of(rowLabels && !cornerless ? first.cell(0) : ""),
                rowNames,
                columnLabels,
                rows,
                null);
    }

    private CostTable readLong() throws IOException {
        Row first = table.peek(1).get(0);
        boolean named = column(first, ORIGIN) >= 0 && column(first, DESTINATION) >= 0;
        int from = named ? column(first, ORIGIN) : 0;
        int to = named ? column(first, DESTINATION) : 1;
        int value = first.width() > 3 ? first.find(source.path, "cost") : 3 - from - to;
        boolean header = named || !first.isValue(2);
        if (header) {
            table.next();
        }
        Zones starts = new Zones();
        Zones ends = new Zones();
        IntStream.Builder origin = IntStream.builder();
        IntStream.Builder destination = IntStream.builder();
        Doubles costs = new Doubles(0);
        for (Cells row = table.nextCells(); row != null; row = table.nextCells()) {
            table.checkWidth(row, first.width());
            String start = row.cell(from);
            String end = row.cell(to);
            if (start.isBlank() || end.isBlank()) {
                throw new FileException(source.path, row.line(), "the origin or the destination is missing");
            }
            Memory.require(source.path, "its pairs", 32.0 * costs.size());
            origin.add(starts.findOrAdd(start));
            destination.add(ends.findOrAdd(end));
            costs.add(numbers.read(row, value));
        }
        double[] cost = costs.toArray();
        TableWriter.Dialect dialect = TableWriter.Dialect.of(
                source, table.delimiter, numbers.settle(NumberText.Mark.NONE, table.delimiter, cost));
        Zones allStarts = complete(starts, starts, origins);
        boolean square = ends.labels().size() == starts.labels().size()
                && ends.labels().stream().allMatch(label -> starts.find(label) >= 0);
        Zones allEnds = complete(ends, square ? starts : ends, destinations);
        CostTable.Pairs pairs =
                new CostTable.Pairs(renumber(origin, starts, allStarts), renumber(destination, ends, allEnds), cost);
        refuseRepeats(pairs, allStarts, allEnds);
        List<String> heading = header ? List.of(first.cell(from), first.cell(to), "trips") : List.of();
        return new CostTable(
                Shape.LONG, dialect, heading, allStarts.labels(), allEnds.labels(), new double[0][], pairs);
    }

    /** A zone that only the margins name has no allowed pair. Bare margins go by number, or else by first appearance. */
    private static Zones complete(Zones seen, Zones order, Margins margins) {
        Zones all = new Zones();
        order.inNaturalOrder().forEach(label -> all.add(seen.labels().get(seen.find(label))));
        if (margins.zones() != null) {
            margins.zones().labels().forEach(all::add);
        }
        return all;
    }

    private static int[] renumber(IntStream.Builder indices, Zones seen, Zones all) {
        int[] places = seen.labels().stream().mapToInt(all::find).toArray();
        return indices.build().map(index -> places[index]).toArray();
    }

    private void refuseRepeats(CostTable.Pairs pairs, Zones starts, Zones ends) throws FileException {
        long[] keys = IntStream.range(0, pairs.cost().length)
                .mapToLong(k -> (long) pairs.origin()[k] << 32 | pairs.destination()[k])
                .toArray();
        Arrays.sort(keys);
        for (int k = 1; k < keys.length; k++) {
            if (keys[k] == keys[k - 1]) {
                throw new FileException(
                        source.path,
                        "the pair from " + Faults.quote(starts.labels().get((int) (keys[k] >> 32))) + " to "
                                + Faults.quote(ends.labels().get((int) keys[k])) + " appears twice");
            }
        }
    }
}
