package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A row is left out only if it cannot be a record, and writing in place loses none. */
class RecordsTest {
    private static final String CALIBRATE = "calibrate --sample s.csv --targets t.csv";
    private static final String TRANSPORT = "transport --alpha 0 --cost c.csv --origins o.csv --destinations d.csv";

    private Folder folder;

    @BeforeEach
    void targets(@TempDir Path path) throws IOException {
        folder = new Folder(path).with("t.csv", "variable,level,total / sex,f,60 / sex,m,40");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "id,loss,sex / 1,partial,f / 2,partial,m / 3,partial,f / 4,total,f | sex,f,60 / sex,m,40",
                "loss,sex / partial,f / partial,m / partial,f / Total,f | sex,f,60 / sex,m,40",
                "sex,note / f,a / m,b / f,c /  / f, | sex,f,60 / sex,m,40",
                "medal,note / gold,a / silver,b / gold,c / bronze, | medal,gold,40 / medal,silver,40 / medal,bronze,20",
                "loss,n / none,1 / some,1 / none,1 / total,3 | loss,none,40 / loss,some,40 / loss,total,20"
            })
    void aLastRespondentStays(String sample, String targets) throws IOException {
        folder.with("s.csv", sample).with("t.csv", "variable,level,total / " + targets);
        assertThat(folder.run(CALIBRATE + " --json").out()).doesNotContain("left_out");
        assertThat(folder.run(CALIBRATE + " --out s.csv").code()).isZero();
        assertThat(folder.read("s.csv")
                        .lines()
                        .skip(1)
                        .filter(line -> !line.isBlank())
                        .mapToDouble(line -> Double.parseDouble(line.replaceAll(".*,", "")))
                        .toArray())
                .containsExactly(new double[] {20, 40, 20, 20}, within(1e-6));
    }

    @Test
    void withOnlyAmountsARowOfSumsIsNoRespondentAndAnyOtherIs() throws IOException {
        folder.with("t.csv", "variable,level,total / n,,60");
        assertThat(folder.with("s.csv", "loss,n / a,10 / b,10 / total,10").column(CALIBRATE, 3))
                .containsExactly(new double[] {2, 2, 2}, within(1e-6));
        assertThat(folder.with("s.csv", "loss,n / a,10 / b,10 / total,20").column(CALIBRATE, 2))
                .containsExactly(new double[] {3, 3}, within(1e-6));
    }

    @Test
    void theJsonNamesEachRowThatIsLeftOut() throws IOException {
        folder.with("s.csv", "A survey / sex,n / f,1 / , / m,2 / Total,3 / Source: a panel");
        assertThat(folder.run(CALIBRATE + " --json --missing ignore").out())
                .contains(
                        "\"line\":1,\"reason\":\"title\"",
                        "\"line\":4,\"reason\":\"empty\"",
                        "\"line\":6,\"reason\":\"totals\"",
                        "\"line\":7,\"reason\":\"note\"");
    }

    @Test
    void writingInPlaceKeepsEveryLine() throws IOException {
        String sample =
                "sep=, / A \"survey\"; 2024 /  / sex,\"two / lines\"# / f,\"a / b\"# / , / m,2# / Total,3 /  / Source: a panel, 2024";
        assertThat(folder.with("s.csv", sample.replace("#", ""))
                        .run(CALIBRATE + " --out s.csv")
                        .code())
                .isZero();
        assertThat(folder.read("s.csv")
                        .replaceAll(",(calibrated_weight|\\d\\d\\.\\d+)\n", "#\n")
                        .replace("\n", " / "))
                .isEqualTo(sample + " / ");
    }

    @ParameterizedTest
    @ValueSource(strings = {"Total,,100", "sex,Total,100", "sex,Total,100 / Total,,100"})
    void aRowOfTotalsInTheTargetsIsNoTarget(String last) throws IOException {
        folder.with("s.csv", "sex / f / m").with("t.csv", "variable,level,total / sex,f,60 / sex,m,40 / " + last);
        assertThat(folder.column(CALIBRATE, 2)).containsExactly(new double[] {60, 40}, within(1e-6));
        assertThat(folder.run(CALIBRATE).err()).contains("t.csv: line 4 was taken for a row of totals");
    }

    @Test
    void aLevelCalledTotalKeepsItsTargetThoughItEqualsTheRest() throws IOException {
        folder.with("s.csv", "loss,n / some,1 / some,1 / total,1")
                .with("t.csv", "variable,level,total / loss,some,50 / loss,total,50");
        assertThat(folder.column(CALIBRATE, 3)).containsExactly(new double[] {25, 25, 50}, within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(strings = {"zone,trips / A,1 / Total,3", "1 / 3"})
    void aZoneMayBeCalledTotal(String margin) throws IOException {
        folder.with("c.csv", "zone,A,Total / A,1,2 / Total,3,1")
                .with("o.csv", margin)
                .with("d.csv", margin);
        assertThat(folder.output(TRANSPORT, 1, 2)[0]).containsExactly(new double[] {0.75, 2.25}, within(1e-7));
    }

    @Test
    void aLastZoneWithoutTripsIsNoNote() throws IOException {
        folder.with("c.csv", "zone,X / Queens,1 / Bronx,1")
                .with("o.csv", "zone,trips / Queens,1 / Bronx,")
                .with("d.csv", "zone,trips / X,4");
        assertThat(folder.column(TRANSPORT + " --free-blanks", 2)).containsExactly(new double[] {1, 3}, within(1e-7));
    }

    @Test
    void pointsMayHaveTheirNamesLast() throws IOException {
        folder.with("p.csv", "x,y,town / 0,0,A / 3,4,B")
                .with("q.csv", "town,x,y / C,0,0")
                .with("o.csv", "zone,trips / B,3 / A,1");
        assertThat(folder.run("transport --from-points p.csv --to-points q.csv --origins o.csv --alpha 1 --json")
                        .number("mean_cost"))
                .isCloseTo(18.75, within(1e-7));
    }

    @Test
    void xMayReplaceAPriorThatHasNothingElse() throws IOException {
        String solve = "solve --matrix A.csv --rhs b.txt --prior x.txt --out x.txt";
        folder.with("A.csv", "1,1").with("b.txt", "1");
        assertThat(folder.with("x.txt", "1 / 3").run(solve).code()).isZero();
        assertThat(Ran.numbers(folder.path().resolve("x.txt")))
                .containsExactly(new double[] {0.25, 0.75}, within(1e-12));
        folder.with("x.txt", "kind,prior / a,1 / b,3").refuses(solve, "would replace the input");
    }

    @Test
    void aFolderMayHoldTheSourceOfAFile() throws IOException {
        folder.with("A.csv", "0,1").with("b.txt", "0.5");
        assertThat(folder.run("solve --matrix A.csv --rhs b.txt --duals b.xlsx").code())
                .isZero();
        Ran ran = Ran.elpis("solve @", folder.path());
        assertThat(ran.out()).contains("0.5 0.5");
        assertThat(ran.err()).contains("not b.xlsx");
    }
}
