package dev.elpis.cli;

import static dev.elpis.cli.Ran.elpis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Files on which a tolerance that only looks at each row's largest entry would accept a wrong answer. */
class EachTargetTest {
    @TempDir
    Path folder;

    @Test
    void aHugeCostForNoRouteKeepsTheMeanCost() throws IOException {
        Path commute = Path.of("../examples/commute");
        Path cost = Files.writeString(
                folder.resolve("cost.csv"),
                Files.readString(commute.resolve("cost.csv")).replace("inf", "9999999999"));
        String command = "transport --mean-cost 10 --cost @ --origins @ --destinations @";
        Path[] files = {cost, commute.resolve("origins.csv"), commute.resolve("destinations.csv")};
        Ran ran = elpis(command + " --json", files);
        assertThat(ran.json()).containsEntry("status", "optimal");
        assertThat(ran.number("mean_cost")).isCloseTo(10, within(1e-6));
        assertThat(ran.number("alpha")).isCloseTo(0.15499, within(1e-5));
        assertThat(ran.number("relative_miss")).isLessThan(1e-7);
        assertThat(elpis(command, files).out()).containsPattern("worst miss .*(origin|destination|cost)");
    }

    @Test
    void skewedAmountsAreMet() throws IOException {
        Path given = Path.of("src/test/resources/skewed-amounts");
        Path out = folder.resolve("out.csv");
        Ran ran = elpis(
                "calibrate --weight weight --sample @ --targets @ --out @",
                given.resolve("sample.csv"),
                given.resolve("targets.csv"),
                out);
        assertThat(ran.code()).isZero();
        double[] expected = lastColumn(given.resolve("expected.csv"));
        assertThat(lastColumn(out))
                .containsExactly(
                        expected,
                        within(1e-6 * Arrays.stream(expected).average().orElseThrow()));
    }

    private static double[] lastColumn(Path file) throws IOException {
        return Files.readAllLines(file).stream()
                .filter(line -> !line.matches("[a-z_,]*"))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)))
                .toArray();
    }
}
