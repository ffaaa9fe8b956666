package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyMatrix;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.solvers.Transport;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The tables of a transport problem, matched by their zones. */
public final class TransportInput {
    /** The zones, and the layout that the plan takes after. */
    public final CostTable zones;

    /** The margins in the zones' order; null if left out. */
    public final double @Nullable [] origins;

    public final double @Nullable [] destinations;

    private final Path file;
    private final Supplier<Transport.Builder> start;

    private TransportInput(Path file, CostTable zones, ZoneTrips from, ZoneTrips to, Supplier<Transport.Builder> start)
            throws FileException {
        this.file = file;
        this.zones = zones;
        this.start = start;
        origins = from.isAbsent() ? null : from.alignedWith(zones.origins(), file);
        destinations = to.isAbsent() ? null : to.alignedWith(zones.destinations(), file);
    }

    public static ZoneTrips margin(@Nullable Source source, String kind, boolean signed, boolean freeBlanks)
            throws FileException {
        return source == null ? ZoneTrips.absent(kind) : MarginTable.read(source, kind, signed, freeBlanks);
    }

    /** Reads the margins of the origins and of the destinations. */
    public static List<ZoneTrips> margins(
            @Nullable Source sent, @Nullable Source received, boolean signed, boolean freeBlanks) throws FileException {
        ZoneTrips from = margin(sent, "origin", signed, freeBlanks);
        ZoneTrips to = margin(received, "destination", signed, freeBlanks);
        return sent == null || received == null
                ? List.of(from, to)
                : List.of(MarginTable.besideOther(sent, from, to), MarginTable.besideOther(received, to, from));
    }

    /** A margin of a grid may also be an image: a table of the grid's shape. */
    public static ZoneTrips gridMargin(@Nullable Source source, String kind, int rows, int columns, boolean freeBlanks)
            throws FileException {
        double[][] image;
        try {
            image = source == null ? new double[0][] : AnyMatrix.readRows(source);
        } catch (IOException | IllegalArgumentException notAnImage) {
            image = new double[0][];
        }
        if (source == null || image.length != rows || image[0].length != columns) {
            return margin(source, kind, false, freeBlanks);
        }
        return ZoneTrips.bare(
                source.path,
                kind,
                Arrays.stream(image).flatMapToDouble(Arrays::stream).toArray());
    }

    public static TransportInput ofTable(Source source, String matrix, Content content, ZoneTrips from, ZoneTrips to)
            throws FileException {
        CostTable table = CostFiles.read(source, matrix, content, from, to);
        CostTable.Pairs list = table.pairs();
        int height = table.origins().size();
        int width = table.destinations().size();
        return new TransportInput(
                source.path,
                table,
                from,
                to,
                () -> list == null
                        ? (content == Content.COST ? Transport.builder(table.rows()) : Transport.fromSeed(table.rows()))
                        : content == Content.COST
                                ? Transport.builder(height, width, list.origin(), list.destination(), list.cost())
                                : Transport.fromSeed(height, width, list.origin(), list.destination(), list.cost()));
    }

    /** Without any margin, every point of a side has the same share of a total of 1. */
    public static TransportInput ofPoints(
            Source first, Source second, Transport.Metric metric, ZoneTrips from, ZoneTrips to) throws FileException {
        boolean geographic = metric == Transport.Metric.HAVERSINE;
        PointTable starts = Faults.naming(first.path, () -> PointTable.read(first, geographic));
        PointTable ends = Faults.naming(second.path, () -> PointTable.read(second, geographic))
                .inOrderOf(starts.axes());
        boolean uniform = from.isAbsent() && to.isAbsent();
        Shape form = starts.labels().isEmpty() && ends.labels().isEmpty() ? Shape.BARE : Shape.LABELLED;
        List<String> own = labels(starts, first, from);
        CostTable zones = new CostTable(
                form, Dialect.PLAIN, List.of("zone"), own, labels(ends, second, to), new double[0][], null);
        return new TransportInput(
                first.path,
                zones,
                uniform ? uniform(first, "origin", starts) : from,
                uniform ? uniform(second, "destination", ends) : to,
                () -> Transport.fromPoints(starts.points(), ends.points(), metric));
    }

    private static List<String> labels(PointTable cloud, Source source, ZoneTrips margins) throws FileException {
        return cloud.labels().isEmpty()
                ? margins.labelsByPosition(cloud.points().length, source.path)
                : Zones.of(source.path, margins.kind(), cloud.labels()).list();
    }

    private static ZoneTrips uniform(Source source, String kind, PointTable cloud) {
        source.reading.note("each with the same mass");
        double[] shares = new double[cloud.points().length];
        Arrays.fill(shares, 1.0 / shares.length);
        return ZoneTrips.bare(source.path, kind, shares);
    }

    public static TransportInput ofGrid(int rows, int columns, ZoneTrips from, ZoneTrips to) throws FileException {
        Path name = Path.of("the grid");
        CostTable zones = CostTable.bare(name, rows * columns, rows * columns, from, to);
        return new TransportInput(name, zones, from, to, () -> Transport.onGrid(rows, columns));
    }

    /** Returns a builder with the costs or the seed, and the zones' names. */
    public Transport.Builder builder() throws FileException {
        return Faults.naming(file, () -> start.get().names(zones.origins(), zones.destinations()));
    }

    /**
     * Reads a seed, and gives it to the builder in the order of the cost's zones. A seed without labels has that order
     * already.
     */
    public void addSeed(Transport.Builder builder, Source source) throws FileException {
        ZoneTrips from = asMargin("origin", zones.origins());
        ZoneTrips to = asMargin("destination", zones.destinations());
        CostTable seed = CostFiles.read(source, "", Content.SEED, from, to);
        int[] row = places(seed.form() == Shape.BARE ? zones.origins() : seed.origins(), from, source);
        int[] column = places(seed.form() == Shape.BARE ? zones.destinations() : seed.destinations(), to, source);
        CostTable.Pairs list = seed.pairs();
        Faults.naming(source.path, () -> {
            if (list != null) {
                return builder.seed(
                        Arrays.stream(list.origin()).map(i -> row[i]).toArray(),
                        Arrays.stream(list.destination()).map(j -> column[j]).toArray(),
                        list.cost());
            }
            double[][] cells = new double[row.length][];
            for (int i = 0; i < row.length; i++) {
                double[] own = seed.rows()[i].clone();
                for (int j = 0; j < column.length; j++) {
                    seed.rows()[i][column[j]] = own[j];
                }
                cells[row[i]] = seed.rows()[i];
            }
            return builder.seed(cells);
        });
    }

    private ZoneTrips asMargin(String kind, List<String> labels) throws FileException {
        return new ZoneTrips(file, kind, new double[labels.size()], List.of(Zones.of(file, kind, labels)), false, "");
    }

    private int[] places(List<String> labels, ZoneTrips side, Source source) throws FileException {
        int[] places = labels.stream().mapToInt(side.labellings().get(0)::find).toArray();
        for (int k = 0; k < places.length; k++) {
            if (places[k] < 0) {
                throw new FileException(
                        source.path, "its " + side.kind() + " " + Faults.quote(labels.get(k)) + " is not in " + file);
            }
        }
        side.checkCount((int) Arrays.stream(places).distinct().count(), source.path);
        side.checkCount(places.length, source.path);
        return places;
    }
}
