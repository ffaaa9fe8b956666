package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Parquet files that pandas 3 wrote. CI generates many more. */
class ParquetTest {
    private Folder folder;

    @BeforeEach
    void copyFiles(@TempDir Path path) throws IOException {
        try (Stream<Path> files = Files.list(Path.of("src/test/resources/parquet"))) {
            for (Path file : files.toList()) {
                Files.copy(file, path.resolve(file.getFileName()));
            }
        }
        folder = new Folder(path).with("t.csv", "variable,level,total / sex,f,6 / sex,m,3");
    }

    @Test
    void aRowOfNullsIsARecord() throws IOException {
        String command = "calibrate --sample null-row.parquet --targets t.csv";
        folder.refuses(command, "line 3", "missing");
        assertThat(folder.column(command + " --missing ignore", 4))
                .containsExactly(new double[] {2.25, 2.25, 2.25, 2.25}, within(1e-7));
    }

    @Test
    void idsFloatsDurationsAndZonesAreAsInPandasCsv() throws IOException {
        folder.with("t.csv", "variable,level,total / dose,0.1,5 / dose,0.7,4");
        assertThat(folder.column("calibrate --sample typed.parquet --targets t.csv", 3))
                .containsExactly(new double[] {5, 2, 2}, within(1e-7));
        assertThat(folder.read("out.csv"))
                .startsWith("id,dose,wait,seen,calibrated_weight\n7,0.1,0 days 00:05:00,2024-03-01 12:00:00+01:00,");
        assertThat(folder.run("calibrate --sample typed.parquet --targets t.csv --out w.parquet")
                        .code())
                .isZero();
        folder.with("t.csv", "variable,level,total / wait,0 days 00:05:00,1 / wait,0 days 00:00:00,1");
        assertThat(folder.run("calibrate --sample w.parquet --targets t.csv").code())
                .isZero();
    }

    @Test
    void anIndexLabelsZones() throws IOException {
        folder.with("d.csv", "200 / 200 / 200");
        double[][] plan = folder.output(
                "transport --alpha 0 --cost cost.parquet --origins margin.parquet --destinations d.csv", 3, 4);
        assertThat(plan[0]).containsExactly(new double[] {3, 500 / 3.0, 500 / 3.0, 500 / 3.0}, within(1e-5));
    }

    @Test
    void anIndexIsNoColumnOfAMatrixOrOfPoints() throws IOException {
        assertThat(folder.with("b.txt", "1.25 / 1").column("solve --matrix filtered.parquet --rhs b.txt", 2))
                .containsExactly(new double[] {0.75, 0.25}, within(1e-8));
        assertThat(folder.with("p.csv", "x,y / 1,1")
                        .run("transport --from-points filtered.parquet --to-points p.csv --alpha 1 --json")
                        .number("mean_cost"))
                .isCloseTo(0.5, within(1e-9));
    }

    @Test
    void aFolderOfPartsIsOneTable() throws IOException {
        Path parts = folder.path().resolve("s.parts");
        for (String sex : List.of("f", "m")) {
            Files.copy(
                    folder.path().resolve("filtered.parquet"),
                    Files.createDirectories(parts.resolve("sex=" + sex)).resolve("part-0"));
        }
        Files.createFile(parts.resolve("_SUCCESS"));
        String command = "calibrate --sample s.parts --targets t.csv";
        assertThat(folder.column(command, 4)).containsExactly(new double[] {3, 3, 1.5, 1.5}, within(1e-7));
        Files.copy(folder.path().resolve("margin.parquet"), parts.resolve("sex=m/part-1"));
        folder.refuses(command, "part-1", "not parts of one table");
    }

    @Test
    void onlyADamagedFileIsCalledSo() throws IOException {
        Path file = folder.path().resolve("null-row.parquet");
        String whole = Files.readString(file, StandardCharsets.ISO_8859_1);
        String command = "calibrate --sample null-row.parquet --targets t.csv";
        // In the footer the codec follows the column's name, and 2 stands for Snappy and 6 for LZO.
        Files.writeString(file, whole.replace("sex\u0015\u0002", "sex\u0015\u0006"), StandardCharsets.ISO_8859_1);
        folder.refuses(command, "unsupported", "LZO", "convert it");
        Files.writeString(file, whole.substring(0, whole.length() / 2), StandardCharsets.ISO_8859_1);
        folder.refuses(command, "damaged");
    }
}
