package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.AtomicFile;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.OutputFormat;
import dev.elpis.io.internal.matrix.MatrixMarket;
import dev.elpis.io.internal.matrix.Npy;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.io.internal.table.RowSink;
import dev.elpis.io.internal.table.TableWriter;
import dev.elpis.io.internal.table.Tables;
import dev.elpis.solvers.TransportPlan;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Writes a plan, an origin at a time, in the format that the output's name asks for. */
public final class PlanWriter {
    private final Location out;
    private final OutputFormat format;
    private final CostTable zones;
    private final Shape form;
    private final double minTrips;
    private final int height;
    private final int width;

    /**
     * Checks that the plan can be written.
     *
     * @param asked the shape of a table, or null for that of the cost
     * @param minTrips a long table leaves out the pairs below this; NaN if it was not given
     */
    public PlanWriter(Location out, CostTable zones, @Nullable Shape asked, double minTrips) throws FileException {
        this.out = out;
        this.zones = zones;
        this.minTrips = minTrips;
        height = zones.origins().size();
        width = zones.destinations().size();
        format = out.parts().isEmpty() || AtomicFile.hasExtension(out.file(), ".xlsx")
                ? OutputFormat.of(out.file(), OutputFormat.MATRICES)
                : OutputFormat.OPEN_MATRIX;
        form = asked != null
                ? asked
                : !Double.isNaN(minTrips) || format == OutputFormat.PARQUET ? Shape.LONG : zones.form();
        boolean table = OutputFormat.TABLES.contains(format);
        if (!Double.isNaN(minTrips) && !(table && form == Shape.LONG)) {
            throw new FileException(
                    out.file(), "--min-trips leaves pairs out, so it needs a table with a pair a row: --out-form long");
        }
        if (format == OutputFormat.OPEN_MATRIX) {
            OmxWriter.check(out.file(), matrixName());
        }
        if (table && form == Shape.LONG) {
            Tables.check(out, Double.isNaN(minTrips) ? 1 + pairs() : 1, 3);
        } else if (table) {
            Tables.check(out, height + (form == Shape.LABELLED ? 1L : 0), width + (form == Shape.LABELLED ? 1L : 0));
        }
    }

    private long pairs() {
        CostTable.Pairs list = zones.pairs();
        return list != null
                ? list.cost().length
                : zones.rows().length == 0
                        ? (long) height * width
                        : Arrays.stream(zones.rows())
                                .flatMapToDouble(Arrays::stream)
                                .filter(Double::isFinite)
                                .count();
    }

    private String matrixName() {
        return out.parts().isEmpty() ? "trips" : out.part(0);
    }

    /** Returns what the user should know of the file, if anything. */
    public Optional<String> warning() {
        return format != OutputFormat.OPEN_MATRIX || OmxWriter.canChunk((long) height * width)
                ? Optional.empty()
                : Optional.of(
                        out.file()
                                + ": the plan is too large to be chunked in this heap, so the openmatrix package will not list it; h5py and PyTables read it by name");
    }

    public void write(TransportPlan plan) throws FileException {
        switch (format) {
            case OPEN_MATRIX ->
                AtomicFile.replace(out.file(), path -> OmxWriter.write(path, matrixName(), zones, plan));
            case NPY ->
                AtomicFile.write(out.file(), stream -> {
                    Npy.writeHeader(stream, height, width);
                    for (int origin = 0; origin < height; origin++) {
                        Npy.writeValues(stream, plan.tripsFrom(origin));
                    }
                });
            case MATRIX_MARKET -> AtomicFile.write(out.file(), stream -> writeByColumn(stream, plan));
            default -> Tables.write(out, zones.dialect(), sink -> preview(sink, plan), sink -> writeTable(sink, plan));
        }
    }

    private void writeByColumn(OutputStream stream, TransportPlan plan) throws IOException {
        MatrixMarket.writeHeader(stream, height, width);
        RowSink lines = new TableWriter(stream, Dialect.PLAIN);
        for (int j = 0; j < width; j++) {
            for (int i = 0; i < height; i++) {
                lines.number(plan.trips(i, j)).endRow();
            }
        }
    }

    private void preview(RowSink sink, TransportPlan plan) throws IOException {
        if (form != Shape.LONG) {
            writeTable(sink, plan);
            return;
        }
        writeHeader(sink);
        for (int k = 0; k < Math.max(height, width); k++) {
            sink.label(zones.origins().get(k % height))
                    .label(zones.destinations().get(k % width))
                    .number(0)
                    .endRow();
        }
    }

    private void writeHeader(RowSink sink) throws IOException {
        boolean needed = format == OutputFormat.PARQUET;
        List<String> header = switch (form) {
            case LONG ->
                zones.form() == form && !(needed && zones.heading().isEmpty())
                        ? zones.heading()
                        : List.of("origin", "destination", "trips");
            case LABELLED ->
                Stream.concat(
                                Stream.of(zones.form() == form ? zones.heading().get(0) : "zone"),
                                zones.destinations().stream())
                        .toList();
            case BARE -> needed ? zones.destinations() : List.of();
        };
        header.forEach(sink::label);
        if (!header.isEmpty()) {
            sink.endRow();
        }
    }

    /** A list gets its own pairs back, in their order; any other long plan a row for each allowed pair. */
    private void writeTable(RowSink sink, TransportPlan plan) throws IOException {
        writeHeader(sink);
        CostTable.Pairs list = form == Shape.LONG ? zones.pairs() : null;
        for (int k = 0; list != null && k < list.cost().length; k++) {
            writePair(
                    sink, list.origin()[k], list.destination()[k], plan.trips(list.origin()[k], list.destination()[k]));
        }
        double[] trips = new double[width];
        for (int origin = 0; origin < height && list == null; origin++) {
            plan.copyInto(origin, trips);
            if (form == Shape.LABELLED) {
                sink.label(zones.origins().get(origin));
            }
            for (int j = 0; j < width; j++) {
                if (form != Shape.LONG) {
                    sink.number(trips[j]);
                } else if (zones.rows().length == 0 || zones.rows()[origin][j] < Double.POSITIVE_INFINITY) {
                    writePair(sink, origin, j, trips[j]);
                }
            }
            if (form != Shape.LONG) {
                sink.endRow();
            }
        }
    }

    private void writePair(RowSink sink, int origin, int destination, double trips) throws IOException {
        if (!(Math.abs(trips) < minTrips)) {
            sink.label(zones.origins().get(origin))
                    .label(zones.destinations().get(destination))
                    .number(trips)
                    .endRow();
        }
    }
}
