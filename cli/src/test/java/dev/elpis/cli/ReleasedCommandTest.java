package dev.elpis.cli;

import static dev.elpis.cli.Ran.elpis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.io.Allowed;
import dev.elpis.io.TransportFiles;
import dev.elpis.io.VectorFiles;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.TransportPlan;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Every flag, JSON field, exit code and output file of release 0.1.0. Expectations here may be added, never changed.
 */
class ReleasedCommandTest {
    private static final Path EXAMPLES = Path.of("../examples");
    private static final Path WRITTEN = Path.of("src/test/resources/released");
    private static final String[] ALWAYS =
            "status method backend threads objective residual gap iterations passes seconds".split(" ");
    private static final double[] DIE = {0.0543532, 0.0787715, 0.1141600, 0.1654468, 0.2397744, 0.3474941};
    private static final String COMMUTE =
            "transport --origins ../examples/commute/origins.csv --destinations ../examples/commute/destinations.csv ";
    private static final String COST = "--cost ../examples/commute/cost.csv ";
    private static final String SURVEY = "calibrate --targets ../examples/survey/targets.csv ";

    @TempDir
    Path folder;

    private static Ran expect(int code, String status, String command, Path... paths) throws IOException {
        Ran ran = elpis(command + " --json", paths);
        assertThat(ran.code()).as("%s", ran).isEqualTo(code);
        assertThat(ran.json()).containsKeys(ALWAYS).containsEntry("status", status);
        return ran;
    }

    private Path file(String name, String... lines) throws IOException {
        return Files.write(folder.resolve(name), List.of(lines));
    }

    @ParameterizedTest
    @CsvSource({
        "'', 0, optimal, method, auto",
        "--tol 1e-6 --threads 3, 0, optimal, threads, 3",
        "--method theorem1 --eps 0.1 --eps-f 0.1, 0, optimal, budget, 3365",
        "--method theorem2 --eps 0.1 --eps-f 0.1 --radius 2 --full-budget, 0, optimal, iterations, 707",
        "--method restart, 0, optimal, method, restart",
        "--method fgm, 0, optimal, method, fgm",
        "--max-iterations 1, 1, iteration_limit, iterations, 1",
        "--time-limit 0, 1, time_limit, iterations, 0",
        "--total 2, 0, optimal, method, auto",
        "--total 0.5, 3, infeasible, distance, 1.5",
        "--total 4.6 --at-most, 0, optimal, method, auto"
    })
    void theSharedFlagsGiveTheirStatusAndExitCode(String flags, int code, String status, String field, String value)
            throws IOException {
        String found = expect(code, status, "solve @ " + flags, EXAMPLES.resolve("die"))
                .json()
                .get(field);
        if (field.equals("distance")) {
            assertThat(Double.parseDouble(found)).isCloseTo(Double.parseDouble(value), within(1e-12));
        } else {
            assertThat(found).isEqualTo(value);
        }
    }

    @Test
    void solveTakesEachInputAndWritesEachOutput() throws IOException {
        Path x = folder.resolve("x.txt");
        Path duals = folder.resolve("duals.txt");
        Path matrix = EXAMPLES.resolve("die/A.mtx");
        Ran ran = expect(
                0,
                "optimal",
                "solve --matrix @ --rhs @ --prior @ --out @ --duals @ --trace @ --plot @",
                matrix,
                file("b", "4.5"),
                file("p", "1 1 1 1 1 1"),
                x,
                duals,
                folder.resolve("t.csv"),
                folder.resolve("p.svg"));
        assertThat(ran.number("objective")).isCloseTo(-1.613581098, within(1e-8));
        assertThat(Math.abs(ran.number("gap")) + ran.number("residual")).isLessThan(1e-7);
        assertThat(ran.number("passes")).isGreaterThan(ran.number("iterations"));
        assertThat(ran.number("seconds")).isPositive();
        assertThat(ran.json().get("backend")).isIn("vector", "scalar");
        assertThat(Ran.numbers(x)).containsExactly(DIE, within(1e-7));
        assertThat(Ran.numbers(duals)).containsExactly(new double[] {0.371049}, within(1e-6));
        assertThat(Files.readString(folder.resolve("t.csv"))).startsWith("iteration,passes,residual,seconds");
        assertThat(Files.readString(folder.resolve("p.svg"))).contains("<svg");
        expect(
                0,
                "optimal",
                "solve --matrix @ --lower @ --upper @ --log-prior @ --out @",
                matrix,
                file("lo", "4.5"),
                file("hi", "inf"),
                file("lp", "2 2 2 2 2 2"),
                x);
        assertThat(Ran.numbers(x)).containsExactly(DIE, within(1e-7));
    }

    @Test
    void failuresKeepTheirFieldsAndExitCodes() throws IOException {
        Ran clash = expect(3, "infeasible", "solve @", EXAMPLES.resolve("clash"));
        assertThat(clash.out()).contains("\"certificate\":[0.0,0.0,1.0,1.0]", "\"conflicts\":[3,4]");
        assertThat(clash.number("distance")).isCloseTo(0.01 / Math.sqrt(2), within(1e-12));
        assertThat(clash.json().get("message")).contains("row 3, row 4");
        // With a few whole numbers as targets, every miss can round to 0.
        Path amounts = Path.of("src/test/resources/users/skewed-amounts");
        expect(
                1,
                "stalled",
                "calibrate --sample @ --targets @ --weight weight --tol 1e-30",
                amounts.resolve("sample.csv"),
                amounts.resolve("targets.csv"));
        assertThat(elpis("solve @", folder.resolve("missing")).code()).isEqualTo(2);
        assertThat(elpis("solve --no-such-flag").code()).isEqualTo(2);
        for (String command : List.of("info", "--help", "--version", "solve -h", "transport -V")) {
            assertThat(elpis(command).code()).as(command).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "--alpha 0.15 --rescale origins --out-form labelled, 'minutes,Harbour,Mill,Quarry'",
        "--alpha 0.15 --rescale destinations --out-form bare --method balancing, 860.595",
        "--alpha 0.15 --out-form long --method balancing-simultaneous, 'origin,destination,trips'",
        "--mean-cost 10.073202395, minutes"
    })
    void transportKeepsItsFlagsAndFields(String flags, String start) throws IOException {
        Ran ran = expect(0, "optimal", COMMUTE + COST + flags + " --out @", folder.resolve("plan.csv"));
        assertThat(ran.number("alpha")).isCloseTo(0.15, within(1e-7));
        assertThat(ran.number("mean_cost")).isCloseTo(10.073202395, within(1e-6));
        assertThat(Files.readString(folder.resolve("plan.csv"))).startsWith(start);
    }

    @Test
    void calibrateKeepsItsFlagsAndFields() throws IOException {
        String command = SURVEY + "--sample ../examples/survey/sample.csv --weight weight ";
        Ran ran = expect(0, "optimal", command + "--distance entropy");
        assertThat(new double[] {
                    ran.number("min_ratio"),
                    ran.number("max_ratio"),
                    ran.number("effective_sample_size"),
                    ran.number("design_effect")
                })
                .containsExactly(new double[] {0.6400665, 1.4392977, 14.7296727, 1.0862427}, within(1e-6));
        assertThat(ran.out())
                .containsPattern(
                        "\"targets\":\\[\\{\"after\":1[01]\\d\\d\\.\\d+,\"before\":1263.0,\"level\":\"Old Town\",\"max\":1100.0,\"min\":1100.0,\"variable\":\"district\"");
        Path out = folder.resolve("w.csv");
        ran = expect(
                0,
                "optimal",
                command
                        + "--distance linear --min-ratio 0.7 --max-ratio 1.35 --min-weight 150 --max-weight 370 --out @",
                out);
        assertThat(ran.number("min_ratio")).isGreaterThanOrEqualTo(0.7);
        assertThat(ran.number("max_ratio")).isLessThanOrEqualTo(1.35);
        assertThat(Files.readAllLines(out).stream().skip(1).map(line -> Double.parseDouble(line.split(",")[5])))
                .hasSize(16)
                .allMatch(weight -> weight >= 150 && weight <= 370);
    }

    @ParameterizedTest
    @ValueSource(strings = {"txt", "npy", "mtx"})
    void vectorsThatTheReleaseWroteAreRead(String format) throws IOException {
        Path die = EXAMPLES.resolve("die");
        assertThat(VectorFiles.read(WRITTEN.resolve("x." + format), 6, Allowed.FINITE))
                .containsExactly(DIE, within(1e-7));
        assertThat(expect(0, "optimal", "solve @ --warm-start @", die, WRITTEN.resolve("duals." + format))
                        .number("iterations"))
                .isZero();
    }

    /** Read as a cost at α = 0, a plan gives a mean that depends on every cell: Σ tᵢⱼLᵢWⱼ / T². */
    @ParameterizedTest
    @ValueSource(strings = {"plan-labelled.csv", "plan-bare.csv", "plan-long.csv", "plan.npy", "plan.omx"})
    void plansThatTheReleaseWroteAreRead(String name) throws IOException {
        TransportFiles files = TransportFiles.read(
                WRITTEN.resolve(name),
                EXAMPLES.resolve("commute/origins.csv"),
                file("to.csv", "site,trips", "Harbour,1400", "Mill,1000", "Quarry,600"));
        TransportPlan plan = Elpis.solve(files.builder().alpha(0).build());
        double mean = 0;
        List<String> lines = Files.readAllLines(WRITTEN.resolve("plan-bare.csv"));
        for (int cell = 0; cell < 12; cell++) {
            mean += Double.parseDouble(lines.get(cell / 3).split(",")[cell % 3])
                    * plan.trips(cell / 3, cell % 3)
                    / 3000;
        }
        assertThat(plan.meanCost()).isCloseTo(mean, within(1e-9)).isGreaterThan(300);
    }

    @Test
    void aSampleThatTheReleaseWeightedIsRead() throws IOException {
        Ran ran =
                expect(0, "optimal", SURVEY + "--sample @ --weight calibrated_weight", WRITTEN.resolve("weighted.csv"));
        assertThat(new double[] {ran.number("min_ratio"), ran.number("max_ratio")})
                .containsExactly(new double[] {1, 1}, within(1e-8));
    }
}
