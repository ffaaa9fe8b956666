package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.text.TableWriter;
import dev.elpis.solvers.Transport;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Costs with their zones, and how their file was laid out.
 *
 * @param heading the corner of a labelled table, or the three headers of a long one
 * @param rows the costs by origin; empty for a long table
 * @param pairs a long table's rows; else null
 */
public record CostTable(
        Shape form,
        TableWriter.Dialect dialect,
        List<String> heading,
        List<String> origins,
        List<String> destinations,
        double[][] rows,
        @Nullable Pairs pairs) {
    /** The rows of a long table, in the file's order. */
    public record Pairs(int[] origin, int[] destination, double[] cost) {}

    /** A matrix whose zones are known from the margins alone. */
    static CostTable bare(
            Path file, double[][] rows, TableWriter.Dialect dialect, Margins origins, Margins destinations)
            throws FileException {
        origins.checkCount(rows.length, file);
        destinations.checkCount(rows.length == 0 ? 0 : rows[0].length, file);
        return new CostTable(
                Shape.BARE,
                dialect,
                List.of(),
                origins.labelsByPosition(),
                destinations.labelsByPosition(),
                rows,
                null);
    }

    public Transport.Builder toBuilder() {
        Transport.Builder builder = pairs == null
                ? Transport.builder(rows)
                : Transport.builder(origins.size(), destinations.size(), pairs.origin, pairs.destination, pairs.cost);
        return builder.names(origins, destinations);
    }
}
