package dev.elpis.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.Npy;
import dev.elpis.io.internal.survey.SampleFile;
import dev.elpis.io.internal.survey.SurveyInput;
import dev.elpis.io.internal.survey.SurveyRequest;
import dev.elpis.io.internal.zones.Content;
import dev.elpis.io.internal.zones.TransportInput;
import dev.elpis.solvers.Transport;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.LongSupplier;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Spoils good files at random. Every reader must give a result or a plain refusal, quickly. By default it takes a few
 * thousand turns; docs/files.md has the command for a long run.
 */
class FuzzTest {
    private static final int SECONDS = Integer.getInteger("fuzz.seconds", 0);
    private static final String[] PIECES = {
        ",",
        ";",
        "\t",
        " ",
        "\"",
        "\n",
        "\r\n",
        "\n\n",
        "-",
        ".",
        "e",
        "%",
        "$",
        "*",
        "=",
        "#",
        "0",
        "1",
        "999999999",
        "1e308",
        "1e-320",
        "inf",
        "NA",
        "Total",
        "Source: x",
        "\0",
        "\u00ff",
        "(",
        ")",
        "'"
    };

    private interface Reader {
        void read(Path file) throws IOException;
    }

    @TempDir
    Path folder;

    private byte[] written(String name) throws IOException {
        VectorFiles.write(folder.resolve(name), new double[] {1, 2.5, 3});
        return Files.readAllBytes(folder.resolve(name));
    }

    private static List<byte[]> texts(String... texts) {
        return Arrays.stream(texts)
                .map(text -> text.replace("|", "\n").getBytes(StandardCharsets.ISO_8859_1))
                .toList();
    }

    private Path file(String name, String text) throws IOException {
        return Files.write(folder.resolve(name), texts(text).get(0));
    }

    private List<byte[]> seeds(String parser) throws IOException {
        return switch (parser) {
            case "vector" -> texts("1|2.5|3", ",0|0,30|1,50|2,7", "Title||kind;prior|a;1,5|b;2|c;1.000,5", "1 2 3");
            case "matrix" ->
                texts(
                        "%%MatrixMarket matrix coordinate real symmetric|% note|3 3 2|1 1 2.5|3 2 1",
                        "%%MatrixMarket matrix array real general|2 1|1|2",
                        "\"\",\"V1\",\"V2\"|\"1\",1,2|\"2\",1,0",
                        "name,lon,lat|a,10,50|b,11.5,48");
            case "binary" -> List.of(written("v.npy"), written("v.xlsx"), written("v.parquet"), written("v.txt.gz"));
            case "packed" -> List.of(written("v.xlsx"), sparse("csr"), sparse("csc"), sparse("coo"));
            case "cost" ->
                texts("zone,X,Y|A,1,2|B,inf,3|Total,1,5", "to,from,cost|X,A,1|Y,B,2", "1,2|3,4", "A,X,1|B,Y,2|A,Y,3");
            case "margin" ->
                texts(
                        "zone,trips|A,1|B,2",
                        "\"\",\"zone\",\"trips\"|\"1\",B,2|\"2\",A,1",
                        "1|2",
                        "zone,trips|A,|B,2|Total,3");
            case "sample" ->
                texts("id,sex,pay,w|1,f,\"1,000.5\",1|2,m,$3,2|Total,,,3", "Panel||sex;pay;w|f;1,5;1|m;NA;2");
            default ->
                texts(
                        "ward,variable,level,total,min,max|N,sex,f,1,,|N,sex,m,,1,2|N,sex*pay,f*,9,,",
                        "variable,level,percent,mean|sex,f,50%,|sex,m,50%,|pay,NA,,3",
                        "ward,f,sex=m,pay|N,1,2,3|S,2,1,4");
        };
    }

    private Reader reader(String parser) throws IOException {
        Path cost = file("cost", "zone,X,Y|A,1,2|B,3,4");
        Path origins = file("origins", "zone,trips|A,1|B,2");
        Path destinations = file("destinations", "zone,trips|X,1|Y,2");
        Path sample = file("sample", "sex,pay,ward|f,1,N|m,2,N");
        Path targets = file("targets", "variable,level,total|sex,f,1|sex,m,2|pay,,5");
        SurveyRequest request = new SurveyRequest();
        request.by = "ward";
        return switch (parser) {
            case "vector", "binary" -> file -> VectorFiles.read(file, 3, Allowed.FINITE);
            case "packed" -> MatrixFiles::read;
            case "matrix" ->
                file -> {
                    if (Files.size(file) % 2 == 0) {
                        MatrixFiles.read(file);
                    } else {
                        TransportInput.ofPoints(
                                        Source.open(file),
                                        Source.open(file),
                                        Transport.Metric.HAVERSINE,
                                        TransportInput.margin(null, "origin", false, false),
                                        TransportInput.margin(null, "destination", false, false))
                                .builder();
                    }
                };
            case "cost" ->
                file -> TransportFiles.read(file, origins, destinations).builder();
            case "margin" ->
                file -> TransportInput.ofTable(
                        new Source(cost),
                        "",
                        Content.COST,
                        TransportInput.margin(Source.open(file), "origin", true, Files.size(file) % 2 == 0),
                        TransportInput.margin(null, "destination", false, false));
            case "sample" -> file -> SurveyFiles.read(file, targets, "w");
            default -> file -> SurveyInput.of(new SampleFile(new Source(sample)), Source.open(file), request);
        };
    }

    private static byte[] sparse(String format) throws IOException {
        Map<String, byte[]> parts = new TreeMap<>();
        parts.put(
                "format.npy",
                ("\u0093NUMPY\1\0\42\0{'descr': '|S3', 'shape': (), }  \n" + format)
                        .getBytes(StandardCharsets.ISO_8859_1));
        for (String name : List.of("shape", "data", "indices", "indptr", "row", "col")) {
            double[] values = name.equals("shape")
                    ? new double[] {2, 2}
                    : name.equals("indptr") ? new double[] {0, 1, 2} : new double[] {1, 0};
            ByteArrayOutputStream array = new ByteArrayOutputStream();
            Npy.writeHeader(array, values.length);
            Npy.writeValues(array, values);
            parts.put(name + ".npy", array.toByteArray());
        }
        return zip(parts);
    }

    private static byte[] zip(Map<String, byte[]> parts) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> part : parts.entrySet()) {
                zip.putNextEntry(new ZipEntry(part.getKey()));
                zip.write(part.getValue());
            }
        }
        return bytes.toByteArray();
    }

    private Map<String, byte[]> unzip(byte[] good) throws IOException {
        Map<String, byte[]> parts = new TreeMap<>();
        try (ZipFile zip = new ZipFile(Files.write(folder.resolve("good"), good).toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                parts.put(entry.getName(), zip.getInputStream(entry).readAllBytes());
            }
        }
        return parts;
    }

    /** Spoils a part of a zip file and packs it again, so that the damage gets past the checksums. */
    private byte[] spoilPart(byte[] good, SplittableRandom random) throws IOException {
        Map<String, byte[]> parts = unzip(good);
        parts.compute(
                List.copyOf(parts.keySet()).get(random.nextInt(parts.size())), (name, part) -> spoil(part, random));
        return zip(parts);
    }

    private static byte[] spoil(byte[] good, SplittableRandom random) {
        StringBuilder text = new StringBuilder(new String(good, StandardCharsets.ISO_8859_1));
        for (int edits = random.nextInt(1, 6); edits > 0 && !text.isEmpty(); edits--) {
            int at = random.nextInt(text.length());
            int end = Math.min(text.length(), at + random.nextInt(1, 12));
            String piece = PIECES[random.nextInt(PIECES.length)];
            switch (random.nextInt(6)) {
                case 0 -> text.delete(at, end);
                case 1 -> text.insert(at, piece);
                case 2 -> text.replace(at, end, piece);
                case 3 -> text.insert(at, text.substring(at, end).repeat(random.nextInt(50) == 0 ? 3000 : 1));
                default -> text.setCharAt(at, (char) random.nextInt(256));
            }
        }
        return text.toString().getBytes(StandardCharsets.ISO_8859_1);
    }

    @ParameterizedTest
    @ValueSource(strings = {"vector", "matrix", "binary", "packed", "cost", "margin", "sample", "targets"})
    void anyInputGivesAResultOrAPlainRefusal(String parser) throws IOException {
        List<byte[]> seeds = seeds(parser);
        Reader reader = reader(parser);
        if (parser.equals("packed")) {
            reader.read(Files.write(folder.resolve("input"), seeds.get(1)));
        }
        Map<String, String> findings = new TreeMap<>();
        // The clock is this thread's own time, so that a busy machine does not shorten the run.
        LongSupplier clock = ManagementFactory.getThreadMXBean()::getCurrentThreadCpuTime;
        long end = clock.getAsLong() + SECONDS * 1_000_000_000L;
        int turn = 0;
        for (; turn < 400 || clock.getAsLong() < end; turn++) {
            byte[] good = seeds.get(turn % seeds.size());
            byte[] input = parser.equals("packed")
                    ? spoilPart(good, new SplittableRandom(turn))
                    : spoil(good, new SplittableRandom(turn));
            long began = clock.getAsLong();
            String fault = faultOf(reader, Files.write(folder.resolve("input"), input));
            fault = fault.isEmpty() && SECONDS > 0 && clock.getAsLong() - began > 10e9
                    ? "it took over ten seconds"
                    : fault;
            if (!fault.isEmpty()) {
                findings.putIfAbsent(
                        fault,
                        "turn " + turn + ": "
                                + new String(input, 0, Math.min(120, input.length), StandardCharsets.ISO_8859_1)
                                        .replace('\n', '|'));
            }
        }
        if (SECONDS > 0) {
            System.out.println(parser + ": " + turn + " inputs");
        }
        assertThat(findings).as("after %d turns", turn).isEmpty();
    }

    private static String faultOf(Reader reader, Path file) {
        try {
            reader.read(file);
            return "";
        } catch (FileException refusal) {
            return refusal.getMessage().endsWith(": null") ? "a refusal without a cause: " + refusal.getCause() : "";
        } catch (IOException | RuntimeException | StackOverflowError | OutOfMemoryError e) {
            return e.getClass().getName() + " at "
                    + Arrays.stream(e.getStackTrace())
                            .filter(frame -> frame.getClassName().startsWith("dev.elpis"))
                            .findFirst()
                            .orElse(null);
        }
    }

    @Test
    void aFirstRowThatEndsAmongItsNamesIsRefused() {
        assertThatThrownBy(() -> MatrixFiles.read(file("short.csv", "name,lo,lat|a,,|b,1..5,48")))
                .isInstanceOf(FileException.class)
                .hasMessageContaining("line 2");
    }

    @Test
    void aCellBeyondTheLastColumnIsRefused() throws IOException {
        Map<String, byte[]> parts = unzip(written("v.xlsx"));
        parts.replaceAll((name, part) -> new String(part, StandardCharsets.UTF_8)
                .replace("\"A2\"", "\"ZZZZZZ2\"")
                .getBytes(StandardCharsets.UTF_8));
        assertThatThrownBy(() -> MatrixFiles.read(Files.write(folder.resolve("far.xlsx"), zip(parts))))
                .hasMessageContaining("beyond the last column");
    }

    /** These turns make a Parquet file declare arrays of gigabytes. */
    @ParameterizedTest
    @ValueSource(ints = {69_442, 89_994})
    void sizesThatAreFalseAreRefused(int turn) throws IOException {
        Path file = Files.write(folder.resolve("input"), spoil(written("v.parquet"), new SplittableRandom(turn)));
        assertThatThrownBy(() -> VectorFiles.read(file, 3, Allowed.FINITE))
                .isInstanceOf(FileException.class)
                .hasMessageContaining("damaged");
    }
}
