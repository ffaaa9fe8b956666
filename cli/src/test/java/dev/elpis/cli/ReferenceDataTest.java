package dev.elpis.cli;

import static dev.elpis.cli.Ran.elpis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.elpis.kernel.Backend;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Real problems against other solvers' answers. */
class ReferenceDataTest {
    @TempDir
    Path folder;

    private static Path data(String name) {
        assumeTrue(!System.getProperty("elpis.data", "").isEmpty(), "the reference data are not at hand");
        return Path.of(System.getProperty("elpis.data"), name);
    }

    private static List<String[]> table(Path file, String delimiter) throws IOException {
        return Files.readAllLines(file).stream()
                .skip(1)
                .map(line -> line.split(delimiter))
                .toList();
    }

    @Test
    void everyProblemIsSolvedWithDefaults() throws IOException {
        for (String[] row : table(data("problems/expected.tsv"), "\t")) {
            Ran ran = elpis("solve @ --json", data("problems/" + row[0]));
            assertThat(ran.json()).as(row[0]).containsEntry("status", "optimal");
            assertThat(ran.number("objective")).as(row[0]).isCloseTo(Double.parseDouble(row[4]), within(1e-6));
            if (Set.of("chicago-trips", "winnipeg-trips", "chem97").contains(row[0])) {
                assertThat(ran.number("passes")).as(row[0]).isLessThanOrEqualTo(50);
            }
        }
    }

    /** Thousands of bounds bind at once here, many of them dependent. */
    @ParameterizedTest
    @CsvSource({"chem97, --lower", "winnipeg-counts, --upper"})
    void oneSidedTargetsTakeTensOfSteps(String name, String side) throws IOException {
        Path problem = data("problems/" + name);
        Ran ran = elpis(
                "solve --matrix @ --log-prior @ " + side + " @ --json",
                problem.resolve("A.mtx.gz"),
                problem.resolve("log_prior.txt"),
                problem.resolve("b.txt"));
        assertThat(ran.json()).containsEntry("status", "optimal");
        assertThat(ran.number("iterations")).isLessThan(100);
    }

    @ParameterizedTest
    @ValueSource(strings = {"paper-30", "siouxfalls-trips", "chicago-trips"})
    void theRestartsWriteAnXThatMeetsBothBounds(String name) throws IOException {
        Path problem = data("problems/" + name);
        Ran ran =
                elpis("solve @ --method restart --eps 1e-4 --eps-f 1e-3 --json --out @", problem, folder.resolve("x"));
        assertThat(ran.json())
                .containsEntry("status", "optimal")
                .containsEntry("backend", Backend.current().toString());
        double[] x = Ran.numbers(folder.resolve("x"));
        double[] logPrior = Ran.numbers(problem.resolve("log_prior.txt"));
        double[] miss = Ran.numbers(problem.resolve("b.txt"));
        try (BufferedReader lines = new BufferedReader(new InputStreamReader(
                new GZIPInputStream(Files.newInputStream(problem.resolve("A.mtx.gz"))), StandardCharsets.UTF_8))) {
            lines.lines()
                    .filter(line -> !line.startsWith("%"))
                    .skip(1)
                    .map(line -> line.split(" "))
                    .forEach(entry -> miss[Integer.parseInt(entry[0]) - 1] -=
                            Double.parseDouble(entry[2]) * x[Integer.parseInt(entry[1]) - 1]);
        }
        double optimum = table(data("problems/expected.tsv"), "\t").stream()
                .filter(row -> row[0].equals(name))
                .mapToDouble(row -> Double.parseDouble(row[4]))
                .sum();
        assertThat(Math.sqrt(Arrays.stream(miss).map(r -> r * r).sum())).isLessThanOrEqualTo(1e-4);
        assertThat(IntStream.range(0, x.length)
                        .mapToDouble(i -> x[i] == 0 ? 0 : x[i] * (Math.log(x[i]) - logPrior[i]))
                        .sum())
                .isLessThanOrEqualTo(optimum + 1e-3);
    }

    @Test
    void everyCityHasItsMeanCost() throws IOException {
        for (String[] row : table(data("transport/expected.tsv"), "\t")) {
            Path city = data("transport/" + row[0]);
            for (String how :
                    List.of("--alpha " + row[1], "--method balancing --alpha " + row[1], "--mean-cost " + row[2])) {
                Ran ran = elpis(
                        "transport --json --cost @ --origins @ --destinations @ " + how,
                        city.resolve("cost.csv"),
                        city.resolve("origins.csv"),
                        city.resolve("destinations.csv"));
                assertThat(ran.code()).as(ran.toString()).isZero();
                assertThat(ran.number("mean_cost")).isCloseTo(Double.parseDouble(row[2]), withinPercentage(1e-4));
                assertThat(ran.number("alpha")).isCloseTo(Double.parseDouble(row[1]), withinPercentage(1e-3));
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "api, 0, ''",
        "api, 1, --min-ratio 0.6 --max-ratio 1.8",
        "api, 2, --distance linear",
        "eusilc, 0, ''",
        "eusilc, 1, --min-ratio 0.6 --max-ratio 1.7",
        "eusilc, 2, --distance linear"
    })
    void everySurveyHasItsWeights(String name, int variant, String flags) throws IOException {
        Path survey = data("survey/" + name);
        Ran ran = elpis(
                "calibrate --weight weight --sample @ --targets @ --out @ " + flags,
                survey.resolve("sample.csv"),
                survey.resolve("targets.csv"),
                folder.resolve("w.csv"));
        assertThat(ran.code()).as(ran.toString()).isZero();
        double[] expected = table(survey.resolve("expected.csv"), ",").stream()
                .mapToDouble(row -> Double.parseDouble(row[variant]))
                .toArray();
        assertThat(table(folder.resolve("w.csv"), ",").stream()
                        .mapToDouble(row -> Double.parseDouble(row[row.length - 1]))
                        .toArray())
                .containsExactly(
                        expected,
                        within(1e-6 * Arrays.stream(expected).average().orElseThrow()));
    }
}
