package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyMatrix;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.Row;
import dev.elpis.io.internal.table.Table;
import dev.elpis.solvers.internal.text.Labels;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** Reads the tables of a barycentre. */
public final class Histograms {
    private Histograms() {}

    /** Reads a histogram a row. */
    public static double[][] read(Source source) throws FileException {
        double[][] rows = Faults.naming(source.path, () -> AnyMatrix.readRows(source));
        if (rows.length == 0) {
            throw new FileException(source.path, "there are no histograms");
        }
        return rows;
    }

    /**
     * Reads the costs from this many bins, in any form that transport takes. If the histograms' header names the same
     * bins, the rows take its order.
     */
    public static double[][] readCost(Source source, Source histograms, int bins) throws FileException {
        ZoneTrips origins = ZoneTrips.bare(histograms.path, "bin", new double[bins]);
        CostTable table = CostFiles.read(source, "", Content.COST, origins, ZoneTrips.absent("destination"));
        double[][] rows = dense(source, table);
        Labels known = Zones.of(source.path, "bin", table.origins());
        int[] places = Faults.naming(histograms.path, () -> header(histograms, bins)).stream()
                .mapToInt(known::find)
                .toArray();
        boolean named = table.form() != Shape.BARE
                && places.length == rows.length
                && Arrays.stream(places).filter(place -> place >= 0).distinct().count() == rows.length;
        return named ? Arrays.stream(places).mapToObj(place -> rows[place]).toArray(double[][]::new) : rows;
    }

    /** Returns the names of the last columns, or none. */
    private static List<String> header(Source histograms, int bins) throws IOException {
        if (!histograms.isTable()) {
            return List.of();
        }
        histograms.reading.settle();
        try (Table table = new Table(histograms, List.of(), false)) {
            Row names = Heading.read(table).names();
            return names.width() < bins ? List.of() : names.cells().subList(names.width() - bins, names.width());
        }
    }

    private static double[][] dense(Source source, CostTable table) throws FileException {
        CostTable.Pairs list = table.pairs();
        if (list == null) {
            return table.rows();
        }
        int height = table.origins().size();
        int width = table.destinations().size();
        Memory.requireMatrix(source.path, height, width, (double) height * width, Double.BYTES);
        double[][] rows =
                new double[table.origins().size()][table.destinations().size()];
        for (double[] row : rows) {
            Arrays.fill(row, Double.POSITIVE_INFINITY);
        }
        for (int k = 0; k < list.cost().length; k++) {
            rows[list.origin()[k]][list.destination()[k]] = list.cost()[k];
        }
        return rows;
    }
}
