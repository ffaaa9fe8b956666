package dev.elpis.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.elpis.kernel.Matrix;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MatrixFilesTest {
    private static final String BANNER = "%%MatrixMarket matrix ";

    @TempDir
    Path folder;

    private Path file(String text) throws IOException {
        return Files.writeString(folder.resolve("A"), text.replace("|", "\n"));
    }

    private static double[] byRows(Matrix matrix) {
        return IntStream.range(0, matrix.rows())
                .boxed()
                .flatMapToDouble(i -> {
                    double[] unit = new double[matrix.rows()];
                    double[] row = new double[matrix.columns()];
                    unit[i] = 1;
                    matrix.multiplyTranspose(unit, row);
                    return Arrays.stream(row);
                })
                .toArray();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ':',
            value = {
                "coordinate real general|% note||2 2 3|1 1 1.5|2 1 -2e0|1 1 .5 : 2 0 -2 0",
                "coordinate real general|2 2 3|1 1 1.5D+01|2 2 2,5|1 2 1.0+002 : 15 100 0 2.5",
                "coordinate integer symmetric|2 2 2|1 1 3|2 1 4 : 3 4 4 0",
                "coordinate pattern general|2 2 2|1 2|1 2 : 0 2 0 0",
                "COORDINATE Real Skew-Symmetric|2 2 1|2 1 7 : 0 -7 7 0",
                "array real general|2 2|1|2|3|4 : 1 3 2 4",
                "array real symmetric|2 2|1|2|3 : 1 2 2 3",
                "array integer skew-symmetric|3 3|1|2|3 : 0 -1 -2 1 0 -3 2 3 0"
            })
    void readsEveryFlavourHoweverItIsSaved(String body, String entries) throws IOException {
        double[] expected = Arrays.stream(entries.split(" "))
                .mapToDouble(Double::parseDouble)
                .toArray();
        String text = (BANNER + body).replace("|", "\n");
        ByteArrayOutputStream zipped = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(zipped)) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        }
        for (byte[] bytes : List.of(
                text.getBytes(StandardCharsets.UTF_8),
                zipped.toByteArray(),
                text.replace("\n", "\r\n").getBytes(StandardCharsets.UTF_16),
                ("\ufeff" + text.replace("\n", " \r").replace(" ", "\t")).getBytes(StandardCharsets.UTF_8),
                text.getBytes(StandardCharsets.UTF_16LE))) {
            assertThat(byRows(MatrixFiles.read(Files.write(folder.resolve("A"), bytes))))
                    .containsExactly(expected);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ':',
            value = {
                "coordinate complex general|1 1 0 : complex",
                "coordinate real general|2 2 2|1 1 1 : truncated",
                "coordinate real general|2 2 1|3 1 1 : line 3",
                "coordinate real general|2 2 1|1 0 1 : column index 0 is out of the range",
                "coordinate real general|2 2 1|1 1 NaN : not a number",
                "coordinate real general|2 2 1|1 1 1e999 : not a number",
                "coordinate real general|2 2 1|1 1 2f : not a number",
                "coordinate real general|2 2 1|1 1 1,234 : ambiguous",
                "coordinate real general|2 2 1|1 1 : value is missing",
                "coordinate pattern general|2 2 1|1 1 5 : more on the line",
                "coordinate real general|2 2 1|1 1 1|2 2 2 : more than the 1 entries",
                "coordinate real symmetric|2 3 0 : square",
                "coordinate real general|9 9 999999999999 : memory limit",
                "array real general|2000000000 2000000000 : memory limit"
            })
    void namesTheFault(String body, String cause) {
        assertThatThrownBy(() -> MatrixFiles.read(file(BANNER + body)))
                .isInstanceOf(FileException.class)
                .hasMessageContainingAll(folder.toString(), cause);
    }

    @Test
    void missingEmptyAndCutFilesAreNamed() throws IOException {
        assertThatThrownBy(() -> MatrixFiles.read(folder.resolve("none"))).hasMessageContaining("no such file");
        assertThatThrownBy(() -> MatrixFiles.read(file(""))).hasMessageContaining("empty");
        Path cut = Files.write(folder.resolve("cut"), Arrays.copyOf(npy("<f8", false, "2, 2", 1, 2, 3, 4), 90));
        assertThatThrownBy(() -> MatrixFiles.read(cut)).hasMessageContaining("truncated");
        Path huge = Files.write(folder.resolve("huge"), npy("<f8", false, "1000000, 1000000"));
        assertThatThrownBy(() -> MatrixFiles.read(huge)).hasMessageContaining("memory limit");
    }

    @Test
    void readsTablesAndArrays() throws IOException {
        for (String table : List.of("1,2.5|3,4", "Title|a;b|1;2,5|3;4|", "# by NumPy|1.0e0 2.5|  3   4")) {
            assertThat(byRows(MatrixFiles.read(file(table)))).containsExactly(1, 2.5, 3, 4);
        }
        for (String type : List.of("<f8", ">f8", "<f4", "<i8", ">i4", "|u1")) {
            assertThat(byRows(
                            MatrixFiles.read(Files.write(folder.resolve("c"), npy(type, false, "2, 2", 1, 2, 3, 200)))))
                    .containsExactly(1, 2, 3, 200);
            assertThat(byRows(
                            MatrixFiles.read(Files.write(folder.resolve("f"), npy(type, true, "2, 2", 1, 2, 3, 200)))))
                    .containsExactly(1, 3, 2, 200);
        }
    }

    @ParameterizedTest
    @CsvSource({"csr, <i4", "csc, <i8", "coo, <i4"})
    void readsSparseArchives(String format, String indexType) throws IOException {
        Map<String, byte[]> arrays = new HashMap<>(Map.of(
                "shape",
                npy("<i8", false, "2,", 2, 2),
                "data",
                npy("<f8", false, "3,", 5, 6, 7),
                format.equals("coo") ? "col" : "indices",
                npy(indexType, false, "3,", 0, 1, 1),
                format.equals("coo") ? "row" : "indptr",
                format.equals("coo") ? npy(indexType, false, "3,", 0, 0, 1) : npy(indexType, false, "3,", 0, 2, 3)));
        arrays.put(
                "format",
                (new String(npy("|S3", false, ""), StandardCharsets.ISO_8859_1) + format)
                        .getBytes(StandardCharsets.ISO_8859_1));
        assertThat(byRows(MatrixFiles.read(zip(arrays))))
                .containsExactly(format.equals("csc") ? new double[] {5, 0, 6, 7} : new double[] {5, 6, 0, 7});
        arrays.put("shape", npy("<i8", false, "2,", format.equals("csc") ? 1 : 2, format.equals("csc") ? 2 : 1));
        assertThatThrownBy(() -> MatrixFiles.read(zip(arrays)))
                .isInstanceOf(FileException.class)
                .hasMessageContaining("index 1");
    }

    private Path zip(Map<String, byte[]> arrays) throws IOException {
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(folder.resolve("A.npz")))) {
            for (Map.Entry<String, byte[]> array : arrays.entrySet()) {
                out.putNextEntry(new ZipEntry(array.getKey() + ".npy"));
                out.write(array.getValue());
            }
        }
        return folder.resolve("A.npz");
    }

    private static byte[] npy(String type, boolean byColumns, String shape, double... values) {
        String header = "{'descr': '" + type + "', 'fortran_order': " + (byColumns ? "True" : "False") + ", 'shape': ("
                + shape + "), }\n";
        ByteBuffer bytes = ByteBuffer.allocate(999)
                .put(("\u0093NUMPY\1\0" + (char) header.length() + "\0" + header)
                        .getBytes(StandardCharsets.ISO_8859_1));
        bytes.order(type.startsWith(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
        for (double value : values) {
            switch (type.substring(1)) {
                case "f8" -> bytes.putDouble(value);
                case "f4" -> bytes.putFloat((float) value);
                case "i8" -> bytes.putLong((long) value);
                case "i4" -> bytes.putInt((int) value);
                default -> bytes.put((byte) (int) value);
            }
        }
        return Arrays.copyOf(bytes.array(), bytes.position());
    }

    @Test
    void everyReferenceFileGivesItsProbe() throws IOException {
        assumeTrue(!System.getProperty("elpis.data", "").isEmpty(), "the reference data are not at hand");
        Path data = Path.of(System.getProperty("elpis.data"), "mtx");
        for (String[] row : Files.readAllLines(data.resolve("expected.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t"))
                .toList()) {
            if (row[3].startsWith("refused")) {
                assertThatThrownBy(() -> MatrixFiles.read(data.resolve(row[0]))).hasMessageContaining("complex");
                continue;
            }
            double[] product = new double[Integer.parseInt(row[1])];
            MatrixFiles.read(data.resolve(row[0]))
                    .multiply(
                            IntStream.rangeClosed(1, Integer.parseInt(row[2]))
                                    .mapToDouble(Math::sin)
                                    .toArray(),
                            product);
            assertThat(IntStream.range(0, product.length)
                            .mapToDouble(i -> Math.cos(i) * product[i])
                            .sum())
                    .as(row[0])
                    .isCloseTo(Double.parseDouble(row[3]), withinPercentage(1e-8));
        }
    }
}
