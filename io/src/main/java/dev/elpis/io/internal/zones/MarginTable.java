package dev.elpis.io.internal.zones;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Limits;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyVector;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.io.internal.table.Row;
import dev.elpis.io.internal.table.Table;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a margin: a table of labels and trips, or a bare vector. */
public final class MarginTable {
    private static final Pattern ZONE =
            Pattern.compile("(zone|taz|label|node|origin|destination)s?+[ _.-]?+(id|no|nr|code|name)?+");

    private final Source source;
    private final String kind;
    private final Allowed allowed;
    private final boolean freeBlanks;
    private boolean impliesRowNumbers;
    private boolean keepsTotal;

    private MarginTable(Source source, String kind, Allowed allowed, boolean freeBlanks) {
        this.source = source;
        this.kind = kind;
        this.allowed = allowed;
        this.freeBlanks = freeBlanks;
    }

    /** {@code signed} lets trips be negative, as they may be beside a seed. */
    public static ZoneTrips read(Source source, String kind, boolean signed, boolean freeBlanks) throws FileException {
        Allowed allowed = signed ? Allowed.FINITE : Allowed.NON_NEGATIVE;
        return Faults.naming(source.path, () -> {
            MarginTable reader = new MarginTable(source, kind, allowed, freeBlanks);
            ZoneTrips labelled = source.isTable() ? reader.readLabelled() : null;
            if (labelled != null) {
                return labelled;
            }
            double[] bare =
                    freeBlanks ? AnyVector.readWithBlanks(source, allowed) : AnyVector.read(source, -1, allowed);
            return new ZoneTrips(source.path, kind, bare, List.of(), reader.impliesRowNumbers, "");
        });
    }

    /**
     * A last zone called "Total" may have the sum of the others by chance. It is a zone if the other side has it, and
     * the totals agree only with it.
     */
    static ZoneTrips besideOther(Source source, ZoneTrips own, ZoneTrips other) throws FileException {
        double wanted = Arrays.stream(other.trips()).sum();
        boolean half = Math.abs(2 * Arrays.stream(own.trips()).sum() - wanted) <= 0.01 * Math.abs(wanted);
        if (!half || !other.endsWithTotal() || !own.isLabelled() || own.endsWithTotal()) {
            return own;
        }
        MarginTable reader = new MarginTable(source, own.kind(), Allowed.FINITE, false);
        reader.keepsTotal = true;
        return Faults.naming(source.path, () -> Objects.requireNonNull(reader.readLabelled()));
    }

    /** Null if the file is no table of labels and trips. */
    private @Nullable ZoneTrips readLabelled() throws IOException {
        try (Table table = new Table(source)) {
            impliesRowNumbers = table.impliesRowNumbers();
            List<Row> start = table.peek(60);
            if (start.stream()
                                            .filter(row -> row.cells().size() > 1
                                                    && (row.width() > 1 || !row.isNumber(0) || freeBlanks))
                                            .count()
                                    * 2
                            <= start.size()
                    && (start.isEmpty() || start.get(start.size() - 1).width() == 1)) {
                return null;
            }
            Heading heading = freeBlanks ? Heading.readWithBlanks(table) : Heading.read(table);
            List<Row> rows = heading.rows();
            boolean numbers = rows.stream().allMatch(table::isOneNumber);
            if (heading.width() < 2 || (!heading.hasHeader() && isBare(rows, numbers))) {
                return null;
            }
            int tripsAt = tripsColumn(heading);
            return readRows(table, heading, tripsAt, !heading.hasHeader() && numbers);
        }
    }

    /** One line of numbers; or numbers whose commas or spaces only looked like delimiters. */
    private boolean isBare(List<Row> rows, boolean numbers) {
        if (rows.size() == 1) {
            return IntStream.range(0, rows.get(0).width()).allMatch(rows.get(0)::isNumber);
        }
        boolean distinct =
                rows.stream().map(row -> row.cell(0).strip()).distinct().count() == rows.size();
        return numbers
                && (!distinct
                        || rows.stream()
                                .anyMatch(row ->
                                        row.cells().size() == 1 || row.cell(1).matches("0\\d+")));
    }

    private int tripsColumn(Heading heading) throws IOException {
        if (!source.column().isEmpty()) {
            return heading.names().require(source.path, source.column());
        }
        List<String> names = kind.equals("origin")
                ? List.of("trips", "origins", "productions", "supply")
                : List.of("trips", "destinations", "attractions", "demand");
        int[] columns = IntStream.range(0, heading.width())
                .filter(k -> !heading.isRowNumber(k))
                .toArray();
        for (String name : names) {
            int found = heading.names().find(source.path, name);
            if (found >= 0
                    && !heading.isWords(found)
                    && (found > columns[0] || name.equals("trips") || (found > 0 && !isZone(heading, found)))) {
                return found;
            }
        }
        int[] numeric = Arrays.stream(columns).filter(k -> !heading.isWords(k)).toArray();
        if (columns.length > 2 && (numeric.length != 1 || !heading.hasHeader())) {
            throw new FileException(
                    source.path,
                    heading.hasHeader()
                            ? heading.names().line()
                            : heading.rows().get(0).line(),
                    "margins need two columns, a label and trips; of more, one must be called "
                            + String.join(" or ", names) + ", or be named after a colon, as in FILE:column");
        }
        boolean zoneLast = numeric.length == 2 && isZone(heading, numeric[1]) && !isZone(heading, numeric[0]);
        return numeric.length == 0 ? heading.width() - 1 : numeric[zoneLast ? 0 : numeric.length - 1];
    }

    private static boolean isZone(Heading heading, int column) {
        return ZONE.matcher(Words.key(heading.names().cell(column))).matches();
    }

    private ZoneTrips readRows(Table table, Heading heading, int tripsAt, boolean inDoubt) throws IOException {
        int[] labelsAt = IntStream.range(0, heading.width())
                .filter(k -> k != tripsAt && (k < 2 || isZone(heading, k) || heading.isWords(k)))
                .boxed()
                .sorted(Comparator.comparing(k -> isZone(heading, k)
                        ? 0
                        : heading.isRowNumber(k) && Heading.countsRows(heading.rows(), k) ? 2 : 1))
                .mapToInt(k -> k)
                .limit(4)
                .toArray();
        List<Labels> labellings =
                Stream.generate(Labels::new).limit(labelsAt.length).toList();
        Doubles trips = new Doubles(0);
        NumberColumn numbers = new NumberColumn(source.path, "the number of trips", allowed);
        table.keepRecords(row -> row.isNumber(tripsAt)
                ? !Heading.isProse(row)
                        && !row.cell(labelsAt[0]).isBlank()
                        && !(Table.saysTotal(row)
                                && !keepsTotal
                                && numbers.isSum(row.cell(tripsAt), trips.toArray(), 0, 1))
                : freeBlanks
                        && row.width() == 1
                        && row.cells().size() >= heading.width()
                        && !Heading.isRemark(row.cell(0)));
        for (Row row = table.next(); row != null; row = table.next()) {
            if (table.skipsEmpty(row.width(), row.line())) {
                continue;
            }
            table.checkWidth(row, heading.width());
            String label = row.cell(labelsAt[0]);
            if (label.isBlank() || !labellings.get(0).add(label)) {
                String fault = label.isBlank() ? " has no label" : " " + Faults.quote(label) + " appears twice";
                throw new FileException(source.path, row.line(), "the " + kind + fault);
            }
            if (trips.size() == 4L * Limits.LEVELS) {
                throw new FileException(source.path, row.line(), Limits.passed("there are more zones", trips.size()));
            }
            for (int k = 1; k < labelsAt.length; k++) {
                labellings.get(k).add(row.cell(labelsAt[k]));
            }
            if (!freeBlanks && Row.isMissing(row.cell(tripsAt))) {
                throw new FileException(
                        source.path,
                        row.line(),
                        "the number of trips is missing; give 0, or leave the zone free with --free-blanks");
            }
            trips.add(Row.isMissing(row.cell(tripsAt)) ? numbers.skip() : numbers.read(row, tripsAt));
        }
        double[] values = trips.toArray();
        table.settle(numbers, values);

        source.reading.note(
                "the labels from column " + (labelsAt[0] + 1) + " and the trips from column " + (tripsAt + 1));
        List<String> labels = labellings.get(0).list();
        return new ZoneTrips(
                source.path,
                kind,
                values,
                labellings.stream().filter(one -> one.size() == values.length).toList(),
                labelsAt[0] == 0 && heading.indexed() && Zones.count(labels),
                inDoubt ? doubt(heading.rows(), labels) : "");
    }

    /** Labels that run from 1 to n are no accident, unless they are few and could all be thousands. */
    private static String doubt(List<Row> rows, List<String> labels) {
        boolean thousands = rows.stream().allMatch(row -> row.cell(1).matches("\\d{3}"));
        if (Zones.count(Zones.inNaturalOrder(labels)) && (!thousands || labels.size() > 4)) {
            return "";
        }
        Row row = rows.get(0);
        return "it is ambiguous: line " + row.line() + " could be the zone " + row.cell(0) + " with " + row.cell(1)
                + " trips, or the one number " + row.cell(0) + (thousands ? "" : ".") + row.cell(1)
                + "; add the header zone,trips, or write the numbers with points and without separators";
    }
}
