package dev.elpis.io;

import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.zones.Content;
import dev.elpis.io.internal.zones.PlanWriter;
import dev.elpis.io.internal.zones.Shape;
import dev.elpis.io.internal.zones.TransportInput;
import dev.elpis.io.internal.zones.ZoneTrips;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;

/**
 * A cost matrix and its two margins, matched by label, and the way back to a file for the plan.
 *
 * <p>The cost is a labelled, bare or long table, a {@code .npy} array, or a matrix of an Open Matrix file. A margin is
 * a table of labels and trips, or a bare vector that is matched by position.
 */
public final class TransportFiles {
    /** The shapes of a table of pairs. */
    public enum Form {
        /** An origin a row, with the origins' labels in the first column and the destinations' in the first row. */
        LABELLED,
        /** An origin a row, without labels. */
        BARE,
        /** A pair a row: origin, destination, value. */
        LONG
    }

    private final TransportInput input;
    private final double[] origins;
    private final double[] destinations;

    private TransportFiles(TransportInput input) {
        this.input = input;
        origins = Objects.requireNonNull(input.origins);
        destinations = Objects.requireNonNull(input.destinations);
    }

    /** Reads the three files. An Open Matrix file with several matrices needs the other {@code read}. */
    public static TransportFiles read(Path cost, Path origins, Path destinations) throws FileException {
        return read(cost, "", origins, destinations);
    }

    /**
     * Reads the three files, with the name of the matrix in an Open Matrix file, or "" for its only one.
     *
     * @throws FileException if a file cannot be read, or if the zones of the three do not match
     */
    public static TransportFiles read(Path cost, String matrix, Path origins, Path destinations) throws FileException {
        List<ZoneTrips> margins = TransportInput.margins(Source.open(origins), Source.open(destinations), false, false);
        return new TransportFiles(
                TransportInput.ofTable(Source.open(cost), matrix, Content.COST, margins.get(0), margins.get(1)));
    }

    /** Returns a builder with the costs, the margins and the zones' names. It lacks α or a mean cost. */
    public Transport.Builder builder() throws FileException {
        return input.builder().origins(origins).destinations(destinations);
    }

    /** Returns a copy of the trips from each origin, in the order of the problem. */
    public double[] origins() {
        return origins.clone();
    }

    /** Returns a copy of the trips to each destination, in the order of the problem. */
    public double[] destinations() {
        return destinations.clone();
    }

    /** Returns the shape of the cost's table. */
    public Form form() {
        return Form.valueOf(input.zones.form().name());
    }

    /**
     * Writes a plan of this problem without holding it in memory: as {@code .npy}, as {@code .mtx} or as the matrix
     * "trips" of an {@code .omx} file if the name ends so. Otherwise it is a table of the given shape: {@code .xlsx},
     * {@code .parquet}, or text that is spelled as the cost's was.
     */
    public void write(Path out, TransportPlan plan, Form form) throws FileException {
        new PlanWriter(Location.ofOutput(out), input.zones, Shape.valueOf(form.name()), Double.NaN).write(plan);
    }

    /**
     * Replaces the file by an Open Matrix file that holds the plan under this name, and the zones' labels.
     *
     * @throws FileException if the file holds other matrices, which would be lost
     */
    public void writeOpenMatrix(Path out, String matrix, TransportPlan plan) throws FileException {
        new PlanWriter(new Location(out, List.of(matrix)), input.zones, null, Double.NaN).write(plan);
    }
}
