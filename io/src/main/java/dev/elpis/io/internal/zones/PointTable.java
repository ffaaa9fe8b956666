package dev.elpis.io.internal.zones;

import dev.elpis.io.Allowed;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyMatrix;
import dev.elpis.io.internal.table.Grid;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.io.internal.table.Table;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;

/**
 * A cloud of points, a point a row.
 *
 * @param labels empty if the file has none
 * @param axes the names of the coordinates; empty if the file has none
 */
record PointTable(double[][] points, List<String> labels, List<String> axes) {

    /** With {@code geographic}, a header that has the longitude first is followed. */
    static PointTable read(Source source, boolean geographic) throws IOException {
        if (source.format() == Source.Format.NPY) {
            return new PointTable(AnyMatrix.readRows(source), List.of(), List.of());
        }
        try (Table table = new Table(source)) {
            Heading heading = Heading.read(table);
            int skipped = heading.leadingLabels();
            int last = heading.width() - 1;
            int end = last > skipped && (heading.isLabel(last) || heading.isWords(last)) ? last : heading.width();
            // A column of names at the end is a better label than the index before the coordinates.
            int labelsAt = end == last && (skipped == 0 || heading.isRowNumber(skipped - 1)) ? last : skipped - 1;
            List<String> labels = new ArrayList<>();
            NumberColumn numbers = new NumberColumn(source.path, "a coordinate", Allowed.FINITE);
            double[][] points = Grid.read(
                    table,
                    skipped,
                    end - skipped,
                    heading.width() - end,
                    numbers,
                    (row, above) -> !above.summed(),
                    row -> labels.add(row.cell(Math.max(0, labelsAt))));
            table.settle(numbers, points);
            source.reading.note(points.length + " points of " + (end - skipped) + " coordinates");
            boolean madeUp = labelsAt < 0 || (labelsAt == 0 && heading.indexed() && Zones.count(labels));
            List<String> axes = heading.hasHeader()
                    ? heading.names().cells().subList(skipped, end).stream()
                            .map(Words::key)
                            .toList()
                    : List.of();
            PointTable cloud = new PointTable(points, madeUp ? List.of() : labels, axes);
            return geographic && axes.size() == 2 && axes.get(1).startsWith("lat")
                    ? cloud.inOrderOf(List.of(axes.get(1), axes.get(0)))
                    : cloud;
        }
    }

    /** Returns the points with their coordinates in another order, if they have just those names. */
    PointTable inOrderOf(List<String> wanted) {
        if (wanted.equals(axes)
                || wanted.size() != axes.size()
                || !new HashSet<>(wanted).containsAll(axes)
                || new HashSet<>(axes).size() < axes.size()) {
            return this;
        }
        int[] places = wanted.stream().mapToInt(axes::indexOf).toArray();
        return new PointTable(
                Arrays.stream(points)
                        .map(point ->
                                Arrays.stream(places).mapToDouble(d -> point[d]).toArray())
                        .toArray(double[][]::new),
                labels,
                wanted);
    }
}
