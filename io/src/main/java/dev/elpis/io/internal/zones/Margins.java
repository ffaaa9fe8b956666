package dev.elpis.io.internal.zones;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyVector;
import dev.elpis.io.internal.text.NumberColumn;
import dev.elpis.io.internal.text.NumberText;
import dev.elpis.io.internal.text.Row;
import dev.elpis.io.internal.text.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The trips of each zone, with labels unless the file is a bare vector. {@code kind} is "origin" or "destination". */
public record Margins(
        Path file, String kind, double[] trips, @Nullable Zones zones) {
    public static Margins read(Path file, String kind) throws FileException {
        return Faults.naming(file, () -> {
            Source source = new Source(file);
            Margins labelled = source.format() == Source.Format.TEXT ? readLabelled(source, kind) : null;
            return labelled != null
                    ? labelled
                    : new Margins(file, kind, AnyVector.read(source, -1, Allowed.NON_NEGATIVE), null);
        });
    }

    /** Null if the file is no table of labels and trips. */
    private static @Nullable Margins readLabelled(Source source, String kind) throws IOException {
        try (Table table = new Table(source)) {
            List<Row> start = table.peek(60);
            if (start.isEmpty()
                    || start.get(start.size() - 1).width() == 1
                            && start.get(start.size() - 1).isNumber(0)
                            && start.stream().filter(row -> row.width() > 1).count() * 2 <= start.size()) {
                return null;
            }
            table.skipTitles();
            List<Row> rows = table.peek(60);
            boolean header = IntStream.range(0, rows.get(0).width()).noneMatch(rows.get(0)::isValue)
                    || rows.get(0).cell(0).isBlank();
            if (isBare(table, rows, header)) {
                return null;
            }
            int tripsAt = tripsColumn(table, rows, header, kind);
            int width = Math.max(2, rows.get(0).width());
            if (header) {
                table.next();
            }
            Zones zones = new Zones();
            Doubles trips = new Doubles(0);
            NumberColumn numbers = new NumberColumn(source.path, "the number of trips", Allowed.NON_NEGATIVE);
            for (Row row = table.next(); row != null; row = table.next()) {
                table.checkWidth(row, width);
                String label = row.cell(tripsAt == 0 ? 1 : 0);
                if (label.isBlank() || !zones.add(label)) {
                    throw new FileException(
                            source.path,
                            row.line(),
                            "the " + kind
                                    + (label.isBlank()
                                            ? " has no label"
                                            : " " + Faults.quote(label) + " appears twice"));
                }
                trips.add(numbers.read(row.cell(tripsAt), row.line()));
            }
            double[] values = trips.toArray();
            numbers.settle(NumberText.Mark.NONE, table.delimiter, values);
            return new Margins(source.path, kind, values, zones);
        }
    }

    /** One line of numbers; or, below a header of one cell, numbers whose commas or spaces only looked like delimiters. */
    private static boolean isBare(Table table, List<Row> rows, boolean header) {
        Row first = rows.get(0);
        if (rows.size() == 1) {
            return IntStream.range(0, first.width()).allMatch(first::isNumber);
        }
        if (header || (table.delimiter != ',' && table.delimiter != ' ')) {
            return false;
        }
        String joint = String.valueOf(table.delimiter);
        boolean numbers = rows.stream()
                .allMatch(row -> NumberText.parse(String.join(joint, row.cells().subList(0, row.width()))) != null);
        List<String> labels = rows.stream().map(row -> row.cell(0).strip()).toList();
        boolean distinct = new HashSet<>(labels).size() == labels.size();
        return numbers
                && (!distinct
                        || rows.stream()
                                .anyMatch(row -> row.width() == 1 || row.cell(1).matches("0\\d+")));
    }

    /** The second of two columns, unless the header or the labels say otherwise. */
    private static int tripsColumn(Table table, List<Row> rows, boolean header, String kind) throws FileException {
        Row first = rows.get(0);
        List<String> names = kind.equals("origin")
                ? List.of("trips", "origins", "productions", "supply")
                : List.of("trips", "destinations", "attractions", "demand");
        for (String name : names) {
            int found = header ? first.find(table.file, name) : -1;
            if (found > 0 || (found == 0 && name.equals("trips") && first.width() == 2)) {
                return found;
            }
        }
        if (first.width() > 2) {
            throw new FileException(
                    table.file,
                    first.line(),
                    "margins need two columns, a label and trips; of more, one must be called "
                            + String.join(" or ", names));
        }
        return rows.stream().noneMatch(row -> row.isNumber(1)) ? 0 : 1;
    }

    /** The labels for a cost that has none. Zones that are numbered throughout go by their numbers. */
    List<String> labelsByPosition() {
        if (zones == null) {
            return Zones.numbered(1, trips.length);
        }
        List<String> sorted = zones.inNaturalOrder();
        return sorted.equals(Zones.numbered(0, trips.length)) || sorted.equals(Zones.numbered(1, trips.length))
                ? sorted
                : zones.labels();
    }

    /** The trips in the order of the cost's zones. */
    public double[] alignedWith(List<String> labels, Path cost) throws FileException {
        if (zones == null) {
            checkCount(labels.size(), cost);
            return trips;
        }
        double[] aligned = new double[labels.size()];
        boolean[] used = new boolean[trips.length];
        for (int k = 0; k < aligned.length; k++) {
            int index = zones.find(labels.get(k));
            if (index < 0) {
                throw new FileException(
                        file,
                        "the " + kind + " " + Faults.quote(labels.get(k)) + " of " + cost
                                + " is missing; give it 0 trips if it has none");
            }
            aligned[k] = trips[index];
            used[index] = true;
        }
        for (int index = 0; index < used.length; index++) {
            if (!used[index] && trips[index] > 0) {
                throw new FileException(
                        file,
                        "the " + kind + " " + Faults.quote(zones.labels().get(index)) + " has trips, but is not in "
                                + cost);
            }
        }
        return aligned;
    }

    void checkCount(int count, Path cost) throws FileException {
        if (trips.length != count) {
            throw new FileException(file, "it has " + trips.length + " " + kind + "s, but " + cost + " has " + count);
        }
    }
}
