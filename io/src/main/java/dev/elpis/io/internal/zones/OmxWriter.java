package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.AtomicFile;
import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.TransportPlan;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.DatasetCreationOptions;
import io.jhdf.api.WritableGroup;
import io.jhdf.api.dataset.ContiguousDataset;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;

/** Writes a plan as an Open Matrix file. */
final class OmxWriter {
    private static final int MAX_COMPRESSED_CELLS = 1 << 22;
    private static final int CHUNK_CELLS = 1 << 16;

    /** jHDF holds a chunked matrix in memory about this many times, and in arrays that end at 2 GB. */
    private static final double COPIES = 5;

    private static final long MAX_CHUNKED_CELLS = 1 << 27;

    private static final Set<String> OWN_LOOKUPS = Set.of("zone", "origin", "destination");

    private OmxWriter() {}

    /** Refuses a file that holds more than an earlier plan of this name. */
    static void check(Path file, String name) throws FileException {
        if (name.isBlank() || name.contains("/")) {
            throw new FileException(file, Faults.quote(name) + " cannot be the name of a matrix");
        }
        if (AtomicFile.isDevice(file)) {
            throw new FileException(file, "an Open Matrix file is written by seeking, so it must be a regular file");
        }
        if (!Files.isRegularFile(file)) {
            return;
        }
        List<String> others = new ArrayList<>();
        try (HdfFile hdf = new HdfFile(file)) {
            hdf.getChildren().keySet().stream()
                    .filter(group -> !group.equals("data") && !group.equals("lookup"))
                    .forEach(others::add);
            OmxReader.datasets(hdf, "data").keySet().stream()
                    .filter(matrix -> !matrix.equals(name))
                    .forEach(others::add);
            OmxReader.datasets(hdf, "lookup").keySet().stream()
                    .filter(lookup -> !OWN_LOOKUPS.contains(lookup))
                    .forEach(others::add);
        } catch (RuntimeException notHdf5) {
            return;
        }
        if (!others.isEmpty()) {
            throw new FileException(
                    file,
                    "writing it would lose what else it holds (" + String.join(", ", others)
                            + "); choose another file");
        }
    }

    /** Some readers list only chunked matrices, but jHDF cannot stream those. */
    static boolean canChunk(long cells) {
        return cells <= MAX_COMPRESSED_CELLS
                || (cells <= MAX_CHUNKED_CELLS
                        && COPIES * Double.BYTES * cells < Runtime.getRuntime().maxMemory());
    }

    static void write(Path file, String name, CostTable cost, TransportPlan plan) throws IOException {
        double[][] rows = new double[cost.origins().size()][];
        int width = cost.destinations().size();
        long cells = (long) rows.length * width;
        try {
            if (!canChunk(cells)) {
                Arrays.fill(rows, new double[width]);
                writeWhole(
                        file, name, cost, rows, DatasetCreationOptions.builder().build());
                overwriteRows(file, name, plan, rows.length, width);
                return;
            }
            Arrays.setAll(rows, plan::tripsFrom);
            DatasetCreationOptions.Builder storage = DatasetCreationOptions.builder()
                    .chunkDimensions(Math.max(1, Math.min(rows.length, CHUNK_CELLS / width)), width);
            writeWhole(file, name, cost, rows, (cells > MAX_COMPRESSED_CELLS ? storage : storage.deflate(1)).build());
        } catch (RuntimeException e) {
            throw new IOException("the Open Matrix file cannot be written (" + e.getMessage() + ")", e);
        }
    }

    /** jHDF wants a whole array, so it got one blank row many times over. */
    private static void overwriteRows(Path file, String name, TransportPlan plan, int height, int width)
            throws IOException {
        long address;
        try (HdfFile hdf = new HdfFile(file)) {
            address = ((ContiguousDataset) hdf.getDatasetByPath("data/" + name)).getDataAddress();
        }
        ByteBuffer row = ByteBuffer.allocate(Double.BYTES * width).order(ByteOrder.LITTLE_ENDIAN);
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.position(address);
            for (int origin = 0; origin < height; origin++) {
                row.clear().asDoubleBuffer().put(plan.tripsFrom(origin));
                while (row.hasRemaining()) {
                    channel.write(row);
                }
            }
        }
    }

    private static void writeWhole(
            Path file, String name, CostTable cost, double[][] rows, DatasetCreationOptions storage) {
        try (WritableHdfFile hdf = HdfFile.write(file)) {
            hdf.putAttribute("OMX_VERSION", "0.2");
            hdf.putAttribute("SHAPE", new int[] {rows.length, rows[0].length});
            hdf.putGroup("data").putDataset(name, rows, storage);
            WritableGroup lookup = hdf.putGroup("lookup");
            if (cost.origins().equals(cost.destinations())) {
                lookup.putDataset("zone", lookupOf(cost.origins()));
            } else {
                lookup.putDataset("origin", lookupOf(cost.origins()));
                lookup.putDataset("destination", lookupOf(cost.destinations()));
            }
        }
    }

    private static Object lookupOf(List<String> labels) {
        return labels.stream().allMatch(label -> label.matches("0|[1-9]\\d{0,8}"))
                ? labels.stream().mapToInt(Integer::parseInt).toArray()
                : labels.toArray(new String[0]);
    }
}
