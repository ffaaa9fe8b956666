package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.solvers.internal.text.Words;
import io.jhdf.HdfFile;
import io.jhdf.api.Attribute;
import io.jhdf.api.Dataset;
import io.jhdf.api.Group;
import io.jhdf.api.Node;
import io.jhdf.api.dataset.ChunkedDataset;
import io.jhdf.dataset.DatasetBase;
import io.jhdf.exceptions.HdfException;
import io.jhdf.object.datatype.StringData;
import java.lang.reflect.Array;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads Open Matrix files: HDF5 with matrices under /data and zone labels under /lookup. */
final class OmxReader {
    private OmxReader() {}

    /**
     * {@code name} may be empty if the file has one matrix. The source's further parts name the lookup of the origins,
     * and then that of the destinations.
     */
    static CostTable read(Source source, String name, Content content, ZoneTrips origins, ZoneTrips destinations)
            throws FileException {
        Path file = source.path;
        source.refuseParts(3);
        try (HdfFile hdf = new HdfFile(file)) {
            Dataset matrix = matrix(file, datasets(hdf, "data"), name);
            source.reading.note("the matrix " + Faults.quote(matrix.getName()));
            double[][] rows = rows(file, matrix);
            fillUnwritten(matrix, rows);
            Attribute missing = matrix.getAttribute("NA") != null ? matrix.getAttribute("NA") : hdf.getAttribute("NA");
            markMissing(source, missing, matrix, rows, content);
            Map<String, Dataset> lookups = datasets(hdf, "lookup");
            if (lookups.isEmpty() || !origins.isLabelled()) {
                CostTable.refuseTransposed(file, rows.length, rows[0].length, origins, destinations);
            }
            List<String> from = labels(source, lookups, 0, rows.length, origins);
            List<String> to = labels(source, lookups, 1, rows[0].length, destinations);
            return new CostTable(Shape.LABELLED, Dialect.PLAIN, List.of("zone"), from, to, rows, null);
        } catch (RuntimeException e) {
            // jHDF reports damage through exceptions of many kinds.
            throw new FileException(
                    file, "the HDF5 file is damaged or uses a feature that cannot be read (" + e.getMessage() + ")");
        }
    }

    static Map<String, Dataset> datasets(HdfFile hdf, String group) {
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
                || !(matrix.getJavaType().isPrimitive() || matrix.getJavaType() == BigInteger.class)) {
            throw new FileException(file, Faults.quote(matrix.getName()) + " is not a matrix of numbers");
        }
        int bytesPerCell = matrix.getJavaType().isPrimitive() ? 16 : 80;
        Memory.requireMatrix(file, shape[0], shape[1], (double) shape[0] * shape[1], bytesPerCell);
        Object data = matrix.isEmpty() ? new double[(int) shape[0]][(int) shape[1]] : matrix.getData();
        if (data instanceof double[][] doubles) {
            return doubles;
        }
        double[][] rows = new double[(int) shape[0]][];
        for (int i = 0; i < rows.length; i++) {
            Object row = Array.get(data, i);
            rows[i] = new double[(int) shape[1]];
            Arrays.setAll(
                    rows[i],
                    j -> row instanceof float[] floats
                            ? floats[j]
                            : row instanceof Number[] large ? large[j].doubleValue() : Array.getDouble(row, j));
            Array.set(data, i, null);
        }
        return rows;
    }

    /** jHDF gives zeros for what was never written, where HDF5 means the fill value. */
    private static void fillUnwritten(Dataset matrix, double[][] rows) {
        double fill = matrix.getFillValue() instanceof Number number ? number.doubleValue() : 0;
        int[] chunk = matrix instanceof ChunkedDataset chunked ? chunked.getChunkDimensions() : matrix.getDimensions();
        for (int top = 0; top < rows.length && fill != 0; top += chunk[0]) {
            for (int left = 0; left < rows[0].length; left += chunk[1]) {
                boolean written = isWritten(matrix, top, left);
                for (int i = top; i < Math.min(rows.length, top + chunk[0]) && !written; i++) {
                    Arrays.fill(rows[i], left, Math.min(rows[0].length, left + chunk[1]), fill);
                }
            }
        }
    }

    private static boolean isWritten(Dataset matrix, int top, int left) {
        try {
            return !matrix.isEmpty()
                    && (!(matrix instanceof ChunkedDataset chunked)
                            || chunked.getRawChunkBuffer(new int[] {top, left}) != null);
        } catch (HdfException noSuchChunk) {
            return false;
        }
    }

    private static void markMissing(
            Source source, @Nullable Attribute attribute, Dataset matrix, double[][] rows, Content content) {
        Object data = attribute == null ? null : attribute.getData();
        Object stated =
                data != null && data.getClass().isArray() && Array.getLength(data) == 1 ? Array.get(data, 0) : data;
        if (stated instanceof Number number) {
            double missing = matrix.getJavaType() == float.class ? number.floatValue() : number.doubleValue();
            double meant = content == Content.COST ? Double.POSITIVE_INFINITY : 0;
            for (double[] row : rows) {
                Arrays.setAll(
                        row,
                        j -> row[j] == missing || (Double.isNaN(missing) && Double.isNaN(row[j])) ? meant : row[j]);
            }
            source.reading.note("its NA of " + Words.number(missing) + " as a pair without trips");
        }
    }

    /**
     * Of several lookups, the one that is named, or else the one that has most of the margins' labels or is meant for
     * this side.
     */
    private static List<String> labels(
            Source source, Map<String, Dataset> lookups, int side, int count, ZoneTrips margins) throws FileException {
        String named = source.part(1 + side).isEmpty() ? source.part(1) : source.part(1 + side);
        Map<List<String>, String> best = new LinkedHashMap<>();
        long bestScore = -1;
        for (Dataset lookup : lookups.values()) {
            int dimension = dimension(lookup);
            if (!Arrays.equals(lookup.getDimensionsAsLong(), new long[] {count})
                    || (named.isEmpty() ? dimension == 1 - side : !named.equals(lookup.getName()))) {
                continue;
            }
            List<String> labels = labelsOf(lookup, count);
            long known = labels.stream()
                    .distinct()
                    .filter(label -> !margins.isLabelled() || margins.knows(label))
                    .count();
            long score = 2 * known + (dimension == side || lookup.getName().startsWith(margins.kind()) ? 1 : 0);
            if (score > bestScore) {
                best.clear();
                bestScore = score;
            }
            if (score == bestScore) {
                best.putIfAbsent(labels, lookup.getName());
            }
        }
        if (best.isEmpty() && !named.isEmpty()) {
            throw new FileException(
                    source.path,
                    "it has no lookup " + Faults.quote(named) + " for " + count + " " + margins.kind() + "s; it has "
                            + String.join(", ", lookups.keySet()));
        }
        if (best.size() > 1 && margins.isLabelled() && bestScore > 1) {
            throw new FileException(
                    source.path,
                    "the lookups " + String.join(" and ", best.values()) + " match the " + margins.kind()
                            + "s equally well, in different orders; name one, as in FILE:matrix:lookup");
        }
        if (best.isEmpty()) {
            return margins.labelsByPosition(count, source.path);
        }
        source.reading.note("the " + margins.kind() + "s from the lookup "
                + Faults.quote(best.values().iterator().next()));
        return Zones.of(source.path, margins.kind(), best.keySet().iterator().next())
                .list();
    }

    /** Returns 0 for a lookup of the rows, 1 for one of the columns, and −1 if it does not say. */
    private static int dimension(Dataset lookup) {
        Attribute attribute =
                lookup.getAttribute("DIM") != null ? lookup.getAttribute("DIM") : lookup.getAttribute("dim");
        Object data = attribute == null ? null : attribute.getData();
        return (data != null && data.getClass().isArray() ? Array.get(data, 0) : data) instanceof Number number
                ? number.intValue()
                : -1;
    }

    private static List<String> labelsOf(Dataset lookup, int count) {
        if (lookup.getDataType() instanceof StringData type && lookup instanceof DatasetBase stored) {
            // NumPy's byte strings are declared as ASCII whatever they hold.
            ByteBuffer all = stored.getDataBuffer().rewind();
            return IntStream.range(0, count)
                    .mapToObj(k -> decode(all.slice(k * type.getSize(), type.getSize())))
                    .toList();
        }
        Object data = lookup.getData();
        return IntStream.range(0, count)
                .mapToObj(k -> Array.get(data, k))
                .map(label -> label instanceof Double || label instanceof Float
                        ? Words.number(((Number) label).doubleValue(), 17)
                        : label.toString())
                .toList();
    }

    private static String decode(ByteBuffer bytes) {
        String text;
        try {
            text = StandardCharsets.UTF_8.newDecoder().decode(bytes.duplicate()).toString();
        } catch (CharacterCodingException notUtf8) {
            text = Charset.forName("windows-1252").decode(bytes).toString();
        }
        return text.split("\0", -1)[0].strip();
    }
}
