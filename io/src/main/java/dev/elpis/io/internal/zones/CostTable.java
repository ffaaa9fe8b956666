package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.table.Dialect;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A number for pairs of zones, such as costs or a seed, and how its file was laid out.
 *
 * @param heading the corner of a labelled table, or the three headers of a long one
 * @param rows the numbers by origin; empty for a list of pairs, and for costs that are computed
 * @param pairs a list's entries; else null
 */
public record CostTable(
        Shape form,
        Dialect dialect,
        List<String> heading,
        List<String> origins,
        List<String> destinations,
        double[][] rows,
        @Nullable Pairs pairs) {
    /** The entries of a list, in the file's order. */
    public record Pairs(int[] origin, int[] destination, double[] cost) {}

    /** Returns a table of some shape whose zones are known from the margins alone. */
    static CostTable bare(Path file, int height, int width, ZoneTrips origins, ZoneTrips destinations)
            throws FileException {
        refuseTransposed(file, height, width, origins, destinations);
        List<String> from = origins.labelsByPosition(height, file);
        List<String> to = destinations.labelsByPosition(width, file);
        return new CostTable(Shape.BARE, Dialect.PLAIN, List.of(), from, to, new double[0][], null);
    }

    static void refuseTransposed(Path file, int height, int width, ZoneTrips origins, ZoneTrips destinations)
            throws FileException {
        if (height != width && height == destinations.trips().length && width == origins.trips().length) {
            throw new FileException(
                    file,
                    "it has " + height + " rows and " + width + " columns, which fits the " + width + " origins and "
                            + height + " destinations only when transposed; an origin must be a row");
        }
    }

    CostTable with(Dialect spelling, double[][] numbers, @Nullable Pairs list) {
        return new CostTable(form, spelling, heading, origins, destinations, numbers, list);
    }
}
