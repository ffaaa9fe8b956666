package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.util.Checks;
import java.util.List;

/** What the rows of a transport problem are called. A list of names is empty if the zones are only numbered. */
public record ZoneNames(int origins, int destinations, List<String> ofOrigins, List<String> ofDestinations) {
    String origin(int zone) {
        return "origin " + (ofOrigins.isEmpty() ? zone : ofOrigins.get(zone));
    }

    String destination(int zone) {
        return "destination " + (ofDestinations.isEmpty() ? zone : ofDestinations.get(zone));
    }

    /** {@code later} names the rows that follow the zones. */
    String row(int row, List<String> later) {
        Checks.index("row", row, origins + destinations + later.size());
        return row < origins
                ? origin(row)
                : row < origins + destinations ? destination(row - origins) : later.get(row - origins - destinations);
    }
}
