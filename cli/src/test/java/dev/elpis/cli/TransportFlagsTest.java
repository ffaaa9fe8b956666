package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Points, grids, duals and barycentres at the command line. */
class TransportFlagsTest {
    private static final String MARGINS = " --origins o.csv --destinations d.csv --alpha 0.7";
    private Folder folder;

    @BeforeEach
    void files(@TempDir Path path) throws IOException {
        folder = new Folder(path)
                .with("c.csv", "0,1,1,2 / 1,0,2,1 / 1,2,0,1 / 2,1,1,0")
                .with("o.csv", "1 / 2 / 3 / 4")
                .with("d.csv", "4 / 1 / 2 / 3");
    }

    private static void assertClose(double[][] found, double[][] expected) {
        IntStream.range(0, expected.length)
                .forEach(i -> assertThat(found[i]).containsExactly(expected[i], within(1e-7)));
    }

    @Test
    void pointsAndGridsAreTheirCosts() throws IOException {
        double[][] plan = folder.output("transport --cost c.csv" + MARGINS, 4, 4);
        folder.with("p.csv", "x,y / 0,0 / 0,1 / 1,0 / 1,1").with("q.csv", "name,y,x / a,0,0 / b,1,0 / c,0,1 / d,1,1");
        assertClose(folder.output("transport --from-points p.csv --to-points q.csv" + MARGINS, 4, 4), plan);
        assertClose(folder.with("o.csv", "1,2 / 3,4").output("transport --grid 2x2" + MARGINS, 4, 4), plan);
    }

    @Test
    void haversineFollowsTheHeader() throws IOException {
        folder.with("p.csv", "lon,lat / 10,0").with("q.csv", "lat,lon / 0,100");
        assertThat(folder.run("transport --from-points p.csv --to-points q.csv --metric haversine --alpha 1 --json")
                        .number("mean_cost"))
                .isCloseTo(6371 * Math.PI / 2, within(1e-8));
    }

    @ParameterizedTest
    @ValueSource(strings = {"--alpha 0.7", "--mean-cost 0.8", "--alpha 0.7 --partial 8", "--alpha 0.7 --unbalanced 3"})
    void theDualsGiveThePlanAndAWarmStart(String flags) throws IOException {
        String command = "transport --cost c.csv --origins o.csv --destinations d.csv " + flags;
        double[][] plan = folder.output(command + " --duals duals.txt", 4, 4);
        double[] duals = Ran.numbers(folder.path().resolve("duals.txt"));
        Ran warm = folder.run(command + " --warm-start duals.txt --json");
        assertThat(warm.number("iterations")).isLessThan(2);
        assertThat(plan[0][3]).isCloseTo(Math.exp(duals[0] + duals[7] - 2 * warm.number("alpha")), within(1e-7));
        assertThat(warm.number("intrazonal_share"))
                .isCloseTo(
                        IntStream.range(0, 4).mapToDouble(i -> plan[i][i]).sum() / warm.number("trips"), within(1e-7));
    }

    @Test
    void aSeedIsMatchedToTheCostByLabelAndSmallPairsCanBeLeftOut() throws IOException {
        folder.with("c.csv", "zone,X,Y / A,1,1 / B,1,1")
                .with("o.csv", "zone,trips / A,3 / B,7")
                .with("s.csv", "from,to,trips / B,Y,5 / A,Y,2 / A,X,1");
        String command = "transport --cost c.csv --seed s.csv --origins o.csv --alpha 1";
        assertClose(folder.output(command, 2, 2), new double[][] {{1, 2}, {0, 7}});
        folder.with("s.csv", "zone,Y,X / B,5,0 / A,2,1").output(command + " --min-trips 1.5", 2, 1);
        assertThat(folder.read("out.csv")).matches("origin,destination,trips\nA,Y,.*\nB,Y,.*\n");
    }

    @Test
    void refusalsNameTheirCause() {
        folder.refuses(
                "transport --cost c.csv --deterrence power" + MARGINS,
                "origin 1 to destination 1 is 0",
                "half the cost");
        folder.refuses("transport --cost c.csv --beta 1" + MARGINS, "--deterrence gamma");
        folder.refuses("transport --cost c.csv --unbalanced 1 --partial 1" + MARGINS, "--unbalanced", "--partial");
        folder.refuses("transport --cost c.csv --grid 2x2" + MARGINS, "one of --cost");
        assertThat(folder.run("transport --cost c.csv --partial 11" + MARGINS).err())
                .contains("infeasible", "less than the mass of 11");
    }

    /** Between two single bins, the barycentre is the weighted geometric mean of their rows of the kernel. */
    @ParameterizedTest
    @ValueSource(strings = {"--cost c.csv", "--grid 2x2"})
    void aBarycentreOfTwoPoints(String costs) throws IOException {
        folder.with("h.csv", "1,0,0,0 / 0,0,0,1").with("w.txt", "3 / 1");
        double[] kernel =
                DoubleStream.of(0.5, 1, 1, 1.5).map(cost -> Math.exp(-2 * cost)).toArray();
        assertThat(folder.column("barycentre --histograms h.csv --weights w.txt --alpha 2 " + costs, 4))
                .containsExactly(
                        Arrays.stream(kernel)
                                .map(mass -> mass / Arrays.stream(kernel).sum())
                                .toArray(),
                        within(1e-9));
    }

    @Test
    void theBinsOfHistogramsAreMatchedByName() throws IOException {
        folder.with("c.csv", "bin,A,B / A,0,2 / B,2,0").with("h.csv", "name,B,A / first,1,0 / second,1,0");
        assertThat(folder.column("barycentre --cost c.csv --histograms h.csv --alpha 1", 2)[0])
                .isCloseTo(1 / (1 + Math.exp(2)), within(1e-9));
    }

    @Test
    void theExamplesOfTheManualRun() throws IOException {
        for (String example : List.of("commute", "barycentre")) {
            try (Stream<Path> files = Files.list(Path.of("../examples", example))) {
                for (Path file : files.filter(Files::isRegularFile).toList()) {
                    Files.copy(file, folder.path().resolve(file.getFileName()));
                }
            }
        }
        List<String> commands = Files.readAllLines(Path.of("../docs/transport.md")).stream()
                .filter(line -> line.startsWith("elpis "))
                .toList();
        assertThat(commands).hasSizeGreaterThan(8).allSatisfy(command -> {
            Ran ran = folder.run(command.substring("elpis ".length()));
            assertThat(ran.code()).as(ran.err()).isZero();
        });
    }
}
