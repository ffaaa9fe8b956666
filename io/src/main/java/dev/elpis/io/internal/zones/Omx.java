package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.text.TableWriter;
import dev.elpis.solvers.TransportPlan;
import dev.elpis.solvers.internal.text.Words;
import io.jhdf.HdfFile;
import io.jhdf.WritableHdfFile;
import io.jhdf.api.Dataset;
import io.jhdf.api.DatasetCreationOptions;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.WritableGroup;
import io.jhdf.api.dataset.ContiguousDataset;
import java.io.IOException;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Open Matrix files: HDF5 with matrices under /data and zone labels under /lookup. */
public final class Omx {
    private static final int MAX_CHUNKED_CELLS = 1 << 22;
    private static final int CHUNK_CELLS = 1 << 16;

    private Omx() {}

    /** {@code name} may be empty if the file has one matrix. */
    static CostTable read(Path file, String name, Margins origins, Margins destinations) throws FileException {
        try (HdfFile hdf = new HdfFile(file)) {
            double[][] rows = rows(file, matrix(file, datasets(hdf, "data"), name));
            Map<String, Dataset> lookups = datasets(hdf, "lookup");
            List<String> from = labels(file, lookups, rows.length, origins);
            List<String> to = labels(file, lookups, rows[0].length, destinations);
            return new CostTable(Shape.LABELLED, TableWriter.Dialect.PLAIN, List.of("zone"), from, to, rows, null);
        } catch (RuntimeException e) {
            // jHDF reports damage through exceptions of many kinds.
            throw new FileException(
                    file, "the HDF5 file is damaged or uses a feature that cannot be read (" + e.getMessage() + ")");
        }
    }

    private static Map<String, Dataset> datasets(HdfFile hdf, String group) {
        Map<String, Dataset> found = new TreeMap<>();
        if (hdf.getChildren().get(group) instanceof Group folder) {
            for (Node node : folder.getChildren().values()) {
                if (node instanceof Dataset dataset) {
                    found.put(dataset.getName(), dataset);
                }
            }
        }
        return found;
    }

    private static Dataset matrix(Path file, Map<String, Dataset> matrices, String name) throws FileException {
        List<String> names = matrices.containsKey(name)
                ? List.of(name)
                : matrices.keySet().stream()
                        .filter(key -> name.isEmpty() || key.equalsIgnoreCase(name))
                        .toList();
        if (names.size() == 1) {
            return Objects.requireNonNull(matrices.get(names.get(0)));
        }
        String choice = matrices.isEmpty()
                ? "it has no matrices"
                : "name one of its matrices after a colon: " + String.join(", ", matrices.keySet());
        throw new FileException(
                file, name.isEmpty() ? choice : "it has no matrix " + Faults.quote(name) + "; " + choice);
    }

    private static double[][] rows(Path file, Dataset matrix) throws FileException {
        long[] shape = matrix.getDimensionsAsLong();
        if (shape.length != 2
                || shape[0] * shape[1] == 0
                || !matrix.getJavaType().isPrimitive()) {
            throw new FileException(file, Faults.quote(matrix.getName()) + " is not a matrix of numbers");
        }
        Memory.requireMatrix(file, shape[0], shape[1], (double) shape[0] * shape[1], 16);
        Object data = matrix.getData();
        if (data instanceof double[][] doubles) {
            return doubles;
        }
        double[][] rows = new double[(int) shape[0]][];
        for (int i = 0; i < rows.length; i++) {
            Object row = Array.get(data, i);
            rows[i] = new double[(int) shape[1]];
            Arrays.setAll(rows[i], j -> row instanceof float[] floats ? floats[j] : Array.getDouble(row, j));
            Array.set(data, i, null);
        }
        return rows;
    }

    /** Of several lookups, the one that has most of the margins' labels, or that is named for this side. */
    private static List<String> labels(Path file, Map<String, Dataset> lookups, int count, Margins margins)
            throws FileException {
        List<String> best = null;
        long bestScore = -1;
        for (Dataset lookup : lookups.values()) {
            if (!Arrays.equals(lookup.getDimensionsAsLong(), new long[] {count})) {
                continue;
            }
            Object data = lookup.getData();
            List<String> labels = IntStream.range(0, count)
                    .mapToObj(k -> Array.get(data, k))
                    .map(label ->
                            label instanceof Number number ? Words.number(number.doubleValue(), 17) : label.toString())
                    .toList();
            Zones zones = margins.zones();
            long known = labels.stream()
                    .distinct()
                    .filter(label -> zones == null || zones.find(label) >= 0)
                    .count();
            long score = 2 * known + (lookup.getName().startsWith(margins.kind()) ? 1 : 0);
            if (score > bestScore) {
                best = labels;
                bestScore = score;
            }
        }
        if (best != null) {
            return Zones.of(file, margins.kind(), best).labels();
        }
        margins.checkCount(count, file);
        return margins.labelsByPosition();
    }

    /** Some readers list only chunked matrices, but jHDF holds those in memory twice, so large ones are streamed. */
    public static void write(Path file, String name, CostTable cost, TransportPlan plan) throws IOException {
        double[][] rows = new double[cost.origins().size()][];
        int width = cost.destinations().size();
        try {
            if ((long) rows.length * width > MAX_CHUNKED_CELLS) {
                Arrays.fill(rows, new double[width]);
                writeWhole(
                        file, name, cost, rows, DatasetCreationOptions.builder().build());
                overwriteRows(file, name, plan, rows.length, width);
                return;
            }
            Arrays.setAll(rows, plan::tripsFrom);
            int chunkRows = Math.max(1, Math.min(rows.length, CHUNK_CELLS / width));
            writeWhole(
                    file,
                    name,
                    cost,
                    rows,
                    DatasetCreationOptions.builder()
                            .chunkDimensions(chunkRows, width)
                            .deflate(1)
                            .build());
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
