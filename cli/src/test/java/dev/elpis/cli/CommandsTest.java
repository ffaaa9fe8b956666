package dev.elpis.cli;

import static dev.elpis.cli.Ran.elpis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CommandsTest {
    private static final String COMMUTE =
            "transport --cost ../examples/commute/cost.csv --destinations ../examples/commute/destinations.csv --origins ";
    private static final String SURVEY =
            "calibrate --sample ../examples/survey/sample.csv --targets ../examples/survey/targets.csv --weight weight";

    @TempDir
    Path folder;

    @Test
    void solveKeepsTheContract() throws IOException {
        Path x = folder.resolve("x.txt");
        Path duals = folder.resolve("duals.npy");
        Ran ran = elpis("solve ../examples/die --json --threads 1 --out @ --duals @", x, duals);
        assertThat(ran.code()).isZero();
        assertThat(ran.err()).isEmpty();
        assertThat(ran.json())
                .containsOnlyKeys(
                        "status",
                        "reason",
                        "worst_target",
                        "relative_miss",
                        "method",
                        "objective",
                        "residual",
                        "gap",
                        "iterations",
                        "passes",
                        "seconds",
                        "backend",
                        "threads")
                .containsEntry("status", "optimal");
        assertThat(Ran.numbers(x)[5]).isCloseTo(0.34749, within(1e-5));
        assertThat(elpis("solve ../examples/die --json --warm-start @", duals).number("iterations"))
                .isZero();
        assertThat(elpis("solve ../examples/die --json --method theorem1").json())
                .containsKey("budget");
        assertThat(elpis("solve ../examples/dogs").out()).contains("optimal", "0.5 0.5");
        assertThat(elpis("solve ../examples/bakery --total 400").code()).isZero();
        assertThat(elpis("info").out()).contains("backend", "reason", "bits", "threads");
    }

    @Test
    void theTraceAndTheJsonShowThePapersFigures() throws IOException {
        Ran ran = elpis(
                "solve ../examples/die --method restart --radius 1e-4 --eps 0.01 --eps-f 1e-5 --json --trace @",
                folder.resolve("t.csv"));
        List<String> lines = Files.readAllLines(folder.resolve("t.csv"));
        double[] last = Arrays.stream(lines.get(lines.size() - 1).split(","))
                .mapToDouble(Double::parseDouble)
                .toArray();
        double lambda = last[6];
        double z = IntStream.rangeClosed(1, 6)
                .mapToDouble(pips -> Math.exp(lambda * pips))
                .sum();
        assertThat(last[4]).isCloseTo(4.5 * lambda - Math.log(z), within(1e-12));
        assertThat(last[5]).isCloseTo(ran.number("gap"), within(1e-12));
        assertThat(ran.number("lipschitz")).isEqualTo(36);
        assertThat(ran.number("restarts")).isPositive();
        assertThat(ran.number("radius")).isEqualTo(1e-4 * Math.pow(4, ran.number("restarts")));
        assertThat(ran.number("delta")).isCloseTo(1e-4 / (2e-5 + 0.04 * ran.number("radius")), within(1e-12));
        assertThat(elpis("solve ../examples/die --json").out()).doesNotContain("lipschitz");
    }

    @Test
    void stoppingShortStillWritesTheBestPoint() throws IOException {
        Ran ran = elpis(
                "solve ../examples/die --max-iterations 1 --out @ --trace @ --plot @",
                folder.resolve("x"),
                folder.resolve("t.csv"),
                folder.resolve("p.png"));
        assertThat(ran.code()).isEqualTo(1);
        assertThat(ran.err()).contains("warning", "iteration_limit");
        assertThat(Ran.numbers(folder.resolve("x"))).hasSize(6);
        assertThat(Files.readAllLines(folder.resolve("t.csv")))
                .hasSize(3)
                .first()
                .isEqualTo("iteration,passes,residual,seconds,dual,gap,lambda_norm");
        assertThat(javax.imageio.ImageIO.read(folder.resolve("p.png").toFile()).getWidth())
                .isEqualTo(800);
        assertThat(elpis("solve ../examples/dogs --plot @", folder.resolve("p.svg"))
                        .code())
                .isZero();
        assertThat(Files.readString(folder.resolve("p.svg"))).contains("<svg");
    }

    @Test
    void anInfeasibleProblemGivesItsProofAndNoFile() {
        Ran ran = elpis("solve ../examples/clash --json --out @", folder.resolve("x"));
        assertThat(ran.code()).isEqualTo(3);
        assertThat(ran.out()).contains("\"certificate\":[0.0,0.0,1.0,1.0]", "\"conflicts\":[3,4]");
        assertThat(ran.err()).contains("row 3, row 4");
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ':',
            value = {
                "'' : subcommand",
                "solve : --matrix",
                "solve nowhere : nowhere",
                "solve ../examples/die --rhs ../examples/clash/b.txt : 4 numbers",
                "solve ../examples/die --tol 0 : --tol",
                "solve ../examples/die --total -1 : --total",
                "solve ../examples/die --threads 0 : --threads",
                "solve ../examples/die --time-limit NaN : --time-limit",
                "solve ../examples/die --method balancing : use auto",
                "solve ../examples/die --method best : --method",
                "solve ../examples/die --full-budget : --full-budget",
                "solve ../examples/die --out nowhere/x : folder does not exist",
                "solve ../examples/die --plot p.gif : .png",
                "solve ../examples/die --bogus : --bogus",
                "solve ../examples/bakery --upper ../examples/bakery/prior.txt : prior.txt",
                "solve ../examples/bakery --rhs b --lower l : not both",
                "calibrate : --sample",
                COMMUTE + "../examples/commute/origins.csv : --alpha",
                SURVEY + " --min-ratio 2 --max-ratio 1 : --min-ratio"
            })
    void badUsageGivesTheCauseAndNoTrace(String command, String cause) {
        Ran ran = elpis(command);
        assertThat(ran.code()).isEqualTo(2);
        assertThat(ran.out()).isEmpty();
        assertThat(ran.err()).contains(cause).doesNotContain("Exception", "\tat ");
    }

    @Test
    void crossedBoundsAreRefused() throws IOException {
        Ran ran = elpis(
                "solve --matrix ../examples/die/A.mtx --lower ../examples/die/b.txt --upper @",
                Files.writeString(folder.resolve("u"), "4"));
        assertThat(ran.code()).isEqualTo(2);
        assertThat(ran.err()).contains("row 1 are crossed");
    }

    @Test
    void transportFindsAlphaAndRescalesOnlyWhenTold() throws IOException {
        double meanCost = elpis(COMMUTE + "../examples/commute/origins.csv --alpha 0.2 --json")
                .number("mean_cost");
        Path doubled = Files.writeString(folder.resolve("o"), "2400\n1600\n900\n1100\n");
        assertThat(elpis(COMMUTE + "@ --alpha 0.2", doubled).err()).contains("6000", "3000", "--rescale");
        Ran ran = elpis(
                COMMUTE + "@ --rescale origins --json --mean-cost " + meanCost + " --out @",
                doubled,
                folder.resolve("plan.omx:work"));
        assertThat(ran.number("alpha")).isCloseTo(0.2, within(1e-6));
        assertThat(elpis(
                                COMMUTE.replace("../examples/commute/cost.csv", "@")
                                        + "../examples/commute/origins.csv --alpha 0",
                                folder.resolve("plan.omx:work"))
                        .code())
                .isZero();
    }

    @Test
    void calibrateReportsItsTargetsOrTheBoundsThatRuleThemOut() {
        assertThat(elpis(SURVEY).out())
                .containsPattern("age=young +1900 +1515.8 +1900")
                .contains("weight ratios", "effective sample size", "design effect");
        Ran tight = elpis(SURVEY + " --max-ratio 1.05 --json");
        assertThat(tight.code()).isEqualTo(3);
        assertThat(tight.err()).contains("bounds");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "solve", "transport", "calibrate"})
    void helpHasExamples(String command) {
        assertThat(elpis(command + " --help").out()).contains("Examples:");
    }

    private Process start(String flag, String... arguments) throws IOException {
        Stream<String> jvm = Stream.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                flag,
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName());
        return new ProcessBuilder(Stream.concat(jvm, Stream.of(arguments)).toList()).start();
    }

    @Test
    @Timeout(60)
    void aSignalCancelsAndKeepsTheBestPoint() throws Exception {
        Path x = folder.resolve("x");
        Process process = start(
                "-Delpis.terminal=true",
                "solve",
                "../examples/die",
                "--method",
                "theorem1",
                "--eps",
                "1e-9",
                "--full-budget",
                "--json",
                "--plot",
                folder.resolve("plot.png").toString(),
                "--out",
                x.toString());
        // The first progress line shows that the solve is under way.
        for (int next = 0; next != '\r' && next >= 0; ) {
            next = process.getErrorStream().read();
        }
        process.toHandle().destroy();
        assertThat(new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8))
                .contains("\"cancelled\"");
        assertThat(process.waitFor()).isEqualTo(1);
        assertThat(Ran.numbers(x)[5]).isCloseTo(0.34749, within(1e-3));
        assertThat(folder.resolve("plot.png")).isNotEmptyFile();
    }

    @Test
    @Timeout(60)
    void aFullHeapGivesAPlainMessage() throws Exception {
        Path wide = Files.writeString(
                folder.resolve("A.mtx"), "%%MatrixMarket matrix coordinate real general\n1 2000000 0\n");
        Process process =
                start("-Xmx36m", "solve", "--matrix", wide.toString(), "--rhs", "../examples/die/b.txt", "--json");
        assertThat(new String(process.getErrorStream().readAllBytes(), StandardCharsets.UTF_8))
                .contains("out of memory", "MiB")
                .doesNotContain("\tat ");
        assertThat(process.waitFor()).isEqualTo(2);
    }
}
