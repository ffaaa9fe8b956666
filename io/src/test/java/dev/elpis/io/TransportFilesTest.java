package dev.elpis.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.zones.Content;
import dev.elpis.io.internal.zones.CostFiles;
import dev.elpis.io.internal.zones.CostTable;
import dev.elpis.io.internal.zones.MarginTable;
import dev.elpis.io.internal.zones.ZoneTrips;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.TransportPlan;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TransportFilesTest {
    private static final String ORIGINS = "zone,trips|Côte,30|=B,70";
    private static final String DESTINATIONS = "zone,trips|z,50|x,20|y,30";
    private static final String COST = "min,x,y,z|Côte,1.5,2,inf|=B,4,1,3";

    @TempDir
    Path folder;

    private Path file(String name, String text) throws IOException {
        return Files.writeString(folder.resolve(name), text.replace("|", "\n"));
    }

    private TransportFiles read(String cost, String origins, String destinations) throws IOException {
        return TransportFiles.read(file("cost", cost), file("origins", origins), file("destinations", destinations));
    }

    private static TransportPlan solve(TransportFiles files) throws IOException {
        return Elpis.solve(files.builder().alpha(0.5).build());
    }

    /** With t trips from the first origin to x, the odds ratio t(t)/((30 − t)(20 − t)) is exp(0.5·3.5). */
    private static void assertRight(TransportFiles files) throws IOException {
        double k = Math.exp(1.75);
        double t = (50 * k - Math.sqrt(2500 * k * k - 2400 * k * (k - 1))) / (2 * (k - 1));
        assertThat(solve(files).meanCost())
                .isCloseTo((1.5 * t + 2 * (30 - t) + 4 * (20 - t) + t + 150) / 100, within(1e-7));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                COST,
                "Travel times;;;||min;X;y; z|  côte ;1,5;2;Inf|=B;4;1;3||",
                "\"x\",\"y\",\"z\"|\"Côte\",1.5,2,Inf|\"=B\",4,1,3",
                "sep=;|;z;x;y|=B;3;4;1|Côte;inf;1,5;2",
                "origin,destination,cost|=B,z,3|Côte,x,1.5|Côte,y,2|=B,x,4|=B,y,1",
                "Cost\tTo\tFrom|1.5\tx\tCôte|2\ty\tCôte|4\tx\t=B|1\ty\t=B|3\tz\t=B",
                "Côte,x,1.5|Côte,y,2|=B,x,4|=B,y,1|=B,z,3",
                "inf,1.5,2|3,4,1",
                "mode,origin,destination,cost|car,=B,z,3|car,Côte,x,1.5|car,Côte,y,2|car,=B,x,4|car,=B,y,1",
                "inf 1.5e0 2|3 4 1",
                "x,y,z|1.5,2,inf|4,1,3"
            })
    void everyFormOfCostGivesThePlan(String cost) throws IOException {
        assertRight(read(cost, ORIGINS, DESTINATIONS));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "30|70",
                "trips|30,0|70",
                "30,70",
                "=b,70|CÔTE,30",
                "Origins, 2024||Zone;Trips|=B;70,00|Côte;30",
                "trips,zone|70,=B|30,Côte",
                "zone,name,productions|=B,b,70|Côte,c,30|unused,u,0"
            })
    void everyFormOfMarginGivesThePlan(String origins) throws IOException {
        assertRight(read(COST, origins, DESTINATIONS));
    }

    @Test
    void numberedZonesAreMatchedByNumber() throws IOException {
        for (String cost :
                List.of("1.5,2,inf|4,1,3", "0,1,2,3|1,1.5,2,inf|2,4,1,3", "2,3,3|1,1,1.5|1,2,2|2,1,4|2,2,1")) {
            assertRight(read(cost, "2,70|1,30", "zone,trips|3,50|1,20|2,30"));
        }
        assertRight(read("o,d,c|2,3,3|1,1,1.5|1,2,2|2,1,4|2,2,1", "30|70", "20|30|50"));
    }

    @Test
    void legacyEncodingsKeepTheirLabels() throws IOException {
        for (Charset charset :
                List.of(Charset.forName("windows-1252"), StandardCharsets.UTF_16, StandardCharsets.UTF_16LE)) {
            assertRight(TransportFiles.read(
                    Files.writeString(folder.resolve("c"), COST.replace("|", "\r\n"), charset),
                    file("o", ORIGINS),
                    file("d", DESTINATIONS)));
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ':',
            value = {
                "min,x,y,z|Côte,1,,3|=B,4,1,3 : line 2",
                "min,x,y,z|Côte,1,5,2,3|=B,4,1,3 : line 2",
                "min,x,y,z|Côte,1,2,3|=B,4,NaN,3 : line 3",
                "min,x,y,w|Côte,1,2,3|=B,4,1,3 : destination 'w'",
                "min,x,y,z|Côte,1,2,3 : origin '=B' has trips",
                "min,x,x,z|Côte,1,2,3|=B,4,1,3 : twice",
                "o,d,c|=B,x,1|=B,x,2 : twice",
                "o,d,c|=B,y,NA|=B,x,2 : line 2",
                "o,d,c|=B,y,|=B,x,2 : line 2",
                "=B,y,n/a|=B,x,2 : line 1",
                "min;x;y;z|Côte;1.500;2;3|=B;4;1;3 : ambiguous",
                "min,x,y,z|Côte,1,2,3|\"=B,4,1,3 : quotes",
                "1,2,3,4,5|1,2,3,4,5 : 3 destinations"
            })
    void namesTheFault(String cost, String cause) {
        assertThatThrownBy(() -> read(cost, ORIGINS, DESTINATIONS))
                .isInstanceOf(FileException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void thePlanIsShapedLikeTheCostAndHoldsNoFormula() throws IOException {
        TransportFiles files = read(COST, ORIGINS, DESTINATIONS);
        TransportPlan plan = solve(files);
        Path out = folder.resolve("plan.csv");
        files.write(out, plan, files.form());
        assertThat(Files.readAllLines(out).stream().map(line -> line.replaceAll("\\d+\\.\\d\\d+", "t")))
                .startsWith("min,x,y,z", "Côte,t,t,0.0")
                .last()
                .asString()
                .startsWith("'=B,t,t,");
        files.write(out, plan, TransportFiles.Form.LONG);
        assertThat(Files.readAllLines(out))
                .hasSize(6)
                .startsWith("origin,destination,trips", "Côte,x," + plan.trips(0, 0));
    }

    @ParameterizedTest
    @ValueSource(strings = {"plan.omx", "plan.npy", "plan.csv"})
    void aPlanReadsBackExactly(String name) throws IOException {
        TransportFiles files = read(COST, ORIGINS, DESTINATIONS);
        TransportPlan plan = solve(files);
        files.write(folder.resolve(name), plan, TransportFiles.Form.BARE);
        CostTable back = CostFiles.read(
                new Source(folder.resolve(name)),
                "",
                Content.COST,
                MarginTable.read(new Source(folder.resolve("origins")), "origin", false, false),
                MarginTable.read(new Source(folder.resolve("destinations")), "destination", false, false));
        assertThat(back.rows()).isDeepEqualTo(new double[][] {plan.tripsFrom(0), plan.tripsFrom(1)});
        assertThat(back.origins()).containsExactly("Côte", "=B");
    }

    @ParameterizedTest
    @CsvSource({
        "SiouxFalls.omx, '', 24, 360600",
        "sfalls_skims.omx, distance, 24, 6712.336144281919",
        "sfalls_skims.omx, free_flow_time, 24, 13597.260089299232",
        "example.omx, IVT, 485, 80373220971.34674"
    })
    void referenceMatricesGiveTheirSums(String name, String matrix, int zones, double sum) throws IOException {
        assumeTrue(!System.getProperty("elpis.data", "").isEmpty(), "the reference data are not at hand");
        Path file = Path.of(System.getProperty("elpis.data"), "transport", "omx", name);
        ZoneTrips bare = ZoneTrips.bare(file, "origin", new double[zones]);
        assertThat(Arrays.stream(CostFiles.read(new Source(file), matrix, Content.COST, bare, bare)
                                .rows())
                        .flatMapToDouble(Arrays::stream)
                        .sum())
                .isCloseTo(sum, withinPercentage(1e-10));
        assertThatThrownBy(() -> CostFiles.read(new Source(file), "other", Content.COST, bare, bare))
                .hasMessageContainingAll("no matrix 'other'", matrix);
    }
}
