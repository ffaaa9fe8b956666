package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Limits;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Cells;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.io.internal.table.Row;
import dev.elpis.io.internal.table.Table;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Reads a table with a pair a row. */
final class LongTable {
    private static final String OF_ZONE = "(?:[ _.-]?+(?:zone|id|taz|code|node|name|no|nr))*+";
    private static final Pattern ORIGIN = side("origins?+|orig|from|source|src", "o|i");
    private static final Pattern DESTINATION = side("destinations?+|dest|to|target|dst", "d|j");
    private static final int SAMPLE_ROWS = 1 << 16;
    private static final int MAX_NAME = 60;

    private final Table table;
    private final ZoneTrips origins;
    private final ZoneTrips destinations;
    private final Row first;
    private final int namedFrom;
    private final int namedTo;

    /** Labels in the order of their first rows. It remembers each spelling, since most come many times. */
    private static final class Seen {
        final Labels labels = new Labels();
        final IntStream.Builder places = IntStream.builder();
        private final Map<String, Integer> asWritten = new HashMap<>();

        void add(String label) {
            places.add(asWritten.computeIfAbsent(label, labels::findOrAdd));
            if (labels.size() > 4L * Limits.LEVELS) {
                throw new IllegalArgumentException(Limits.passed("there are more zones", 4L * Limits.LEVELS));
            }
        }
    }

    LongTable(Table table, ZoneTrips origins, ZoneTrips destinations) throws FileException {
        this.table = table;
        this.origins = origins;
        this.destinations = destinations;
        first = table.peek(1).get(0);
        namedFrom = column(ORIGIN);
        namedTo = column(DESTINATION);
    }

    private static Pattern side(String words, String letters) {
        return Pattern.compile("(?:" + words + "|" + letters + ")" + OF_ZONE + "|(?:" + words
                + ")[ _.-].++|(?:zone|id|taz|code|node)[ _.-]?+(?:" + words + "|" + letters + ")");
    }

    private int column(Pattern name) {
        return IntStream.range(0, Math.min(first.width(), 1000))
                .filter(k -> first.cell(k).length() < MAX_NAME
                        && name.matcher(Words.key(first.cell(k))).matches())
                .findFirst()
                .orElse(-1);
    }

    private boolean isNamed() {
        return namedFrom >= 0 && namedTo >= 0;
    }

    /** Returns 1 if the rows are numbered in a nameless first column, beside two columns of words. */
    private int index(List<Row> rows) {
        Row last = rows.get(rows.size() - 1);
        return first.width() == 4 && Heading.isIndexName(first.cell(0)) && !last.isValue(1) && !last.isValue(2) ? 1 : 0;
    }

    /**
     * Three columns may also be two destinations with labels, or three without; the margins' sizes tell. A zone may be
     * called D or J.
     */
    boolean isLong() throws IOException {
        if (isNamed() && first.width() >= 3) {
            boolean mayBeZone = destinations.isLabelled()
                    ? destinations.knows(first.cell(namedTo))
                    : first.cell(namedTo).strip().length() == 1;
            if (first.width() == 3
                    || !mayBeZone
                    || first.find(table.file, "cost") >= 0
                    || !table.source.column().isEmpty()) {
                return true;
            }
        }
        if (first.width() != 3) {
            return index(table.peek(3)) == 1;
        }
        List<Row> rows = table.peek(SAMPLE_ROWS);
        Row last = rows.get(rows.size() - 1);
        int beyond = rows.size() < SAMPLE_ROWS ? rows.size() - origins.trips().length : 0;
        int count = destinations.trips().length;
        if (last.width() != 3
                || (count == 3
                        && last.isNumber(0)
                        && last.isNumber(1)
                        && beyond
                                == (first.isNumber(2)
                                                && !(beyond == 1
                                                        && first.cells().equals(Zones.numbered(0, 3)))
                                        ? 0
                                        : 1))) {
            return false;
        }
        boolean repeats = rows.stream().map(row -> row.cell(0)).distinct().count() < rows.size();
        if (count == 2 || destinations.isAbsent() || origins.isAbsent()) {
            return (repeats && (count == 2 || rows.size() > Math.max(count, origins.trips().length) + 1))
                    || !last.isNumber(1);
        }
        boolean labels = rows.stream()
                .skip(1)
                .allMatch(row -> destinations.isLabelled()
                        ? destinations.knows(row.cell(1))
                        : row.cell(1).strip().matches("\\d++|\\P{L}*+\\p{L}.++"));
        return labels || !last.isNumber(1) || !first.isNumber(2);
    }

    CostTable read(Content content) throws IOException {
        List<Row> start = table.peek(50);
        int from = isNamed() ? namedFrom : namedTo == 0 && first.width() == 3 ? 1 : index(start);
        int to = isNamed() ? namedTo : namedTo == 0 && first.width() == 3 ? 0 : from + 1;
        int value = valueColumn(content, from, to, start);
        boolean header = isNamed() || !first.isValue(value) || table.source.format() == Source.Format.PARQUET;
        if (header) {
            table.takeHeader();
        }
        NumberColumn numbers = new NumberColumn(table.file, content.number, content.allowed);
        Seen starts = new Seen();
        Seen ends = new Seen();
        Doubles values = new Doubles(0);
        table.keepRecords(row -> row.isNumber(value)
                && (origins.knows(row.cell(from)) || starts.labels.find(row.cell(from)) >= 0)
                && (destinations.knows(row.cell(to)) || ends.labels.find(row.cell(to)) >= 0));
        for (Cells row = table.nextCells(); row != null; row = table.nextCells()) {
            if (table.skipsEmpty(row.width(), row.line())) {
                continue;
            }
            table.checkWidth(row, first.width());
            String origin = row.cell(from);
            String destination = row.cell(to);
            if (origin.isBlank() || destination.isBlank()) {
                throw new FileException(table.file, row.line(), "the origin or the destination is missing");
            }
            Memory.require(table.file, "its pairs", 32.0 * values.size());
            starts.add(origin);
            ends.add(destination);
            values.add(numbers.read(row, value));
        }
        if (header
                && !isNamed()
                && (starts.labels.find(first.cell(from)) >= 0 || origins.knows(first.cell(from)))
                && (ends.labels.find(first.cell(to)) >= 0 || destinations.knows(first.cell(to)))) {
            // The first row is a pair, and no header. Reading its number gives the error.
            numbers.read(first, value);
        }
        double[] cost = values.toArray();
        Dialect dialect = table.settle(numbers, cost);
        table.source.reading.note("a pair a row, from column " + (from + 1) + " to column " + (to + 1)
                + ", with the numbers of column " + (value + 1));
        Labels allStarts = complete(starts.labels, starts.labels, origins);
        boolean square = ends.labels.size() == starts.labels.size()
                && ends.labels.list().stream().allMatch(label -> starts.labels.find(label) >= 0);
        Labels allEnds = complete(ends.labels, square ? starts.labels : ends.labels, destinations);
        CostTable.Pairs pairs = new CostTable.Pairs(renumber(starts, allStarts), renumber(ends, allEnds), cost);
        refuseRepeats(pairs, allStarts, allEnds);
        List<String> names = header ? List.of(first.cell(from), first.cell(to), "trips") : List.of();
        return new CostTable(Shape.LONG, dialect, names, allStarts.list(), allEnds.list(), new double[0][], pairs);
    }

    private int valueColumn(Content content, int from, int to, List<Row> start) throws IOException {
        if (!table.source.column().isEmpty()) {
            return first.require(table.file, table.source.column());
        }
        int[] others = IntStream.range(0, first.width())
                .filter(k -> k != from && k != to)
                .toArray();
        if (others.length == 1) {
            return others[0];
        }
        for (String name : content.columns) {
            if (first.find(table.file, name) >= 0) {
                return first.find(table.file, name);
            }
        }
        Heading heading =
                new Heading(first, false, first.width(), start.subList(1, start.size()), table.indexColumns());
        int[] measures = Arrays.stream(others)
                .filter(k -> !heading.isLabel(k) && !heading.isWords(k))
                .toArray();
        if (measures.length != 1) {
            String names = Words.some(others.length, 10, k -> Faults.quote(first.cell(others[k])));
            throw new FileException(
                    table.file,
                    first.line(),
                    "name the column to use after a colon, as in FILE:column; there are " + names);
        }
        return measures[0];
    }

    /** A zone that only the margins name has no pair. Bare margins go by number, or else by first appearance. */
    private static Labels complete(Labels seen, Labels order, ZoneTrips margins) throws FileException {
        Labels all = new Labels();
        Zones.inNaturalOrder(order.list()).forEach(label -> all.add(seen.list().get(seen.find(label))));
        for (Labels own : margins.beside(all.list()).labellings()) {
            own.list().stream().filter(label -> seen.find(label) < 0).forEach(all::add);
        }
        return all;
    }

    private static int[] renumber(Seen seen, Labels all) {
        int[] places = seen.labels.list().stream().mapToInt(all::find).toArray();
        return seen.places.build().map(index -> places[index]).toArray();
    }

    private void refuseRepeats(CostTable.Pairs pairs, Labels starts, Labels ends) throws FileException {
        long[] keys = IntStream.range(0, pairs.cost().length)
                .mapToLong(k -> (long) pairs.origin()[k] << 32 | pairs.destination()[k])
                .toArray();
        Arrays.sort(keys);
        for (int k = 1; k < keys.length; k++) {
            if (keys[k] == keys[k - 1]) {
                throw new FileException(
                        table.file,
                        "the pair from " + Faults.quote(starts.list().get((int) (keys[k] >> 32))) + " to "
                                + Faults.quote(ends.list().get((int) keys[k])) + " appears twice");
            }
        }
    }
}
