package dev.elpis.io;

import dev.elpis.io.internal.AtomicFile;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.matrix.Npy;
import dev.elpis.io.internal.zones.CostFiles;
import dev.elpis.io.internal.zones.CostTable;
import dev.elpis.io.internal.zones.Margins;
import dev.elpis.io.internal.zones.Omx;
import dev.elpis.io.internal.zones.PlanText;
import dev.elpis.io.internal.zones.Shape;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.nio.file.Path;
import java.util.Locale;

/**
 * A cost matrix and its two margins, matched by label, and the way back to a file for the plan.
 *
 * <p>The cost is a labelled, bare or long table, a {@code .npy} array, or a matrix of an Open Matrix file. A margin is a
 * table of labels and trips, or a bare vector that is matched by position.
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

    private final Path file;
    private final CostTable cost;
    private final double[] origins;
    private final double[] destinations;

    private TransportFiles(Path file, CostTable cost, double[] origins, double[] destinations) {
        this.file = file;
        this.cost = cost;
        this.origins = origins;
        this.destinations = destinations;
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
        Margins from = Margins.read(origins, "origin");
        Margins to = Margins.read(destinations, "destination");
        CostTable table = CostFiles.read(cost, matrix, from, to);
        return new TransportFiles(
                cost, table, from.alignedWith(table.origins(), cost), to.alignedWith(table.destinations(), cost));
    }

    /** Returns a builder with the costs, the margins and the zones' names. It lacks α or a mean cost. */
    public Transport.Builder builder() throws FileException {
        return Faults.naming(file, () -> cost.toBuilder().origins(origins).destinations(destinations));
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
        return Form.valueOf(cost.form().name());
    }

    /**
     * Writes a plan of this problem without holding it in memory: as {@code .npy} or as the matrix "trips" of an {@code
     * .omx} file if the name ends so, and else as a table of the given shape, spelled as the cost's was.
     */
    public void write(Path out, TransportPlan plan, Form form) throws FileException {
        if (out.toString().toLowerCase(Locale.ROOT).endsWith(".omx")) {
            writeOpenMatrix(out, "trips", plan);
        } else if (AtomicFile.hasExtension(out, ".npy")) {
            AtomicFile.write(out, stream -> {
                Npy.writeHeader(stream, origins.length, destinations.length);
                for (int origin = 0; origin < origins.length; origin++) {
                    Npy.writeValues(stream, plan.tripsFrom(origin));
                }
            });
        } else {
            AtomicFile.write(out, stream -> PlanText.write(stream, Shape.valueOf(form.name()), cost, plan));
        }
    }

    /** Replaces the file by an Open Matrix file that holds the plan under this name, and the zones' labels. */
    public void writeOpenMatrix(Path out, String matrix, TransportPlan plan) throws FileException {
        if (matrix.isBlank() || matrix.contains("/")) {
            throw new FileException(out, Faults.quote(matrix) + " cannot be the name of a matrix");
        }
        AtomicFile.replace(out, path -> Omx.write(path, matrix, cost, plan));
    }
}
