package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyMatrix;
import java.nio.file.Path;
import java.util.Arrays;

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

    /** Reads the costs from so many bins, in any form that transport takes. */
    public static double[][] readCost(Source source, Path histograms, int bins) throws FileException {
        CostTable table = CostFiles.read(
                source,
                "",
                Content.COST,
                Margins.bare(histograms, "bin", new double[bins]),
                Margins.absent("destination"));
        CostTable.Pairs list = table.pairs();
        if (list == null) {
            return table.rows();
        }
        Memory.requireMatrix(
                source.path,
                table.origins().size(),
                table.destinations().size(),
                (double) table.origins().size() * table.destinations().size(),
                Double.BYTES);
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
