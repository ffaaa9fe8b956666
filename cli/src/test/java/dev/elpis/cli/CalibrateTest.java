package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Calibration as people state it: the flags together, their refusals and their reports. */
class CalibrateTest {
    private static final String RUN = "calibrate --sample s.csv --targets t.csv";
    private Folder folder;

    @BeforeEach
    void sample(@TempDir Path path) throws IOException {
        folder = new Folder(path)
                .with(
                        "s.csv",
                        "sex,age,pay,home,land,rep1 / f,old,10,1,A,2 / f,young,20,2,A,1 / m,old,30,1,A,1 / m,young,40,3,A,1 / f,old,50,4,B,1 / m,old,60,5,B,3");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "total / sex,f,6 / sex,m,6 / age,old,5 / age,young,5 | 3 | --rescale",
                "total / sex,f,6 / sex,m,6 / pay,,5000 | 3 | --nearest",
                "percent / sex,f,50 / sex,m,40 | 2 | 90 %",
                "total,notes / sex,f,6,x / sex,m,6,y | 0 | 'notes' is not used",
                "percent / sex,f,50.5 / sex,m,50.5 | 0 | scaled to 100 %"
            })
    void nothingIsChangedSilentlyAndEachRefusalHasItsRemedy(String targets, int code, String words) throws IOException {
        Ran ran = folder.with("t.csv", "variable,level," + targets).run(RUN);
        assertThat(ran.code()).as(ran.err()).isEqualTo(code);
        assertThat(ran.err()).contains(words);
    }

    @Test
    void combinationsWithoutAMeaningAreRefusedByName() throws IOException {
        folder.with("t.csv", "variable,level,total / sex,f,6 / sex,m,6");
        folder.refuses(RUN + " --like s.csv --match sex", "--targets", "--like");
        folder.refuses(RUN + " --by land", "--by");
        folder.refuses(RUN + " --replicates z*", "--replicates");
        folder.refuses(RUN + " --replicates rep* --trace h.csv", "--trace");
        folder.refuses("calibrate --sample s.csv --like s.csv --match sex --soft sd", "--soft");
        folder.with("s.csv", "sex,x / f,1 / NA,2 / m,3").refuses(RUN, "line 3", "--missing");
    }

    /**
     * Two people of 10 and 12 in all, with one weight each: the least squares of the relative misses have a closed
     * form.
     */
    @Test
    void theNearestWeightsAreWrittenWithTheirMisses() throws IOException {
        Ran ran = folder.with("s.csv", "sex,age / f,old / f,old")
                .with("t.csv", "variable,level,total / sex,f,10 / age,old,12")
                .run(RUN + " --nearest --out out.csv");
        assertThat(ran.code()).isEqualTo(3);
        double total = (1 / 10.0 + 1 / 12.0) / (1 / 100.0 + 1 / 144.0);
        assertThat(Ran.corner(folder.path().resolve("out.csv"), 1, 1)[0][0]).isCloseTo(total / 2, within(1e-6));
        assertThat(ran.out()).contains("infeasible", "miss").containsPattern("sex=f .* 0.8196");
    }

    @Test
    void theReportShowsSharesQuantilesAndBounds() throws IOException {
        Ran ran = folder.with("t.csv", "variable,level,share,mean / sex,f,0.6, / sex,m,0.4, / pay,,,41")
                .run(RUN + " --population 60 --max-weight 17");
        assertThat(ran.out())
                .as(ran.err())
                .containsPattern("sex=f +60 % +50 % +60 %")
                .contains("mean pay", "50 %: ", "2 weights on a bound");
    }

    @Test
    void oneGroupsFailureLeavesTheOthersWhole() throws IOException {
        folder.with("t.csv", "land,variable,level,total / A,age,old,6 / A,age,young,2 / B,age,old,6 / B,age,young,2");
        Ran ran = folder.run(RUN + " --by land --replicates rep? --out out.csv --json");
        assertThat(ran.code()).isEqualTo(3);
        assertThat(ran.out())
                .contains(
                        "\"group\":\"A\",\"replicate\":\"rep1\",\"status\":\"optimal\"",
                        "\"group\":\"B\",\"status\":\"infeasible\"");
        double[][] weights = Ran.corner(folder.path().resolve("out.csv"), 6, 2);
        assertThat(weights[0]).containsExactly(new double[] {3, 4}, within(1e-7));
        assertThat(weights[5]).containsOnly(Double.NaN);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ward,f,m / N,3,6 / S,9,3",
                "ward,name,sex=f,sex_m / N,North,3,6 / S,South,9,3 / Total,,12,9",
                "ward,population,f,m / N,9,33.33333333%,66.66666667% / S,12,75%,25%",
                "ward,variable,level,total / N,sex,f,3 / S,sex,f,9 / N,sex,m,6 / S,sex,m,3"
            })
    void areasLaidOutWideOrLong(String targets) throws IOException {
        assertThat(folder.with("t.csv", targets).column(RUN + " --by ward", 12))
                .containsExactly(new double[] {1, 1, 2, 2, 1, 2, 3, 3, 1, 1, 3, 1}, within(1e-7));
        assertThat(folder.read("out.csv"))
                .startsWith("sex,age,pay,home,land,rep1,ward,calibrated_weight\nf,old,10,1,A,2,N,");
        for (String name : List.of("w.xlsx", "w.parquet")) {
            assertThat(folder.run(RUN + " --by ward --out " + name).code()).isZero();
        }
        folder.refuses(RUN + " --by ward --out s.csv", "would replace the input");
    }

    @Test
    void solveHasBoundsChiSquareAndSoftTargets() throws IOException {
        String die = "solve --matrix A.csv --rhs b.txt ";
        folder.with("A.csv", "1,2,3,4,5,6").with("b.txt", "4").with("high.txt", "1 / 1 / 1 / 1 / 1 / 0.2");
        assertThat(folder.column(die + "--chi-square", 6)[5]).isCloseTo(1.0 / 6 + 2.5 / 35, within(1e-9));
        assertThat(folder.column(die + "--max-x high.txt --min-x 0.11", 6))
                .startsWith(0.11)
                .endsWith(0.2);
        double[] x = folder.column(die + "--soft 0.5", 6);
        assertThat(4 - IntStream.range(0, 6).mapToDouble(i -> (i + 1) * x[i]).sum())
                .isCloseTo(0.25 * Math.log(x[1] / x[0]), within(1e-8));
    }

    /** Each example has its targets in a block of text, and then its command. */
    @Test
    void theExamplesOfTheManualRun() throws IOException {
        for (String name : new String[] {"people.csv", "members.csv", "table.csv"}) {
            Files.copy(Path.of("../examples/village", name), folder.path().resolve(name));
        }
        Matcher block = Pattern.compile("(?s)```(text|sh)\n(.*?)```")
                .matcher(Files.readString(Path.of("../docs/calibration.md")));
        int run = 0;
        while (block.find()) {
            String text = block.group(2).strip();
            if (block.group(1).equals("text")) {
                folder.with("targets.csv", text);
            } else {
                for (String command : text.lines().toList()) {
                    Ran ran = folder.run(command.substring("elpis ".length()));
                    assertThat(ran.code())
                            .as("%s: %s", command, ran.err())
                            .isEqualTo(command.contains("--nearest") ? 3 : 0);
                    run++;
                }
            }
        }
        assertThat(run).isGreaterThan(10);
    }

    /** The weights are spelled in runs, on several threads. */
    @Test
    void aLongSampleKeepsItsOrder() throws IOException {
        int rows = 70_000;
        folder.with(
                        "s.csv",
                        "w,sex"
                                + IntStream.rangeClosed(1, rows)
                                        .mapToObj(i -> " / " + i + ",f")
                                        .collect(Collectors.joining()))
                .with("t.csv", "variable,level,total / sex,f," + rows * (rows + 1L));
        double[][] written = folder.output(RUN + " --weight w", rows, 1);
        assertThat(IntStream.range(0, rows)).allMatch(i -> Math.abs(written[i][0] / (i + 1) - 2) < 1e-9);
        assertThat(folder.read("out.csv").lines().skip(rows))
                .singleElement()
                .asString()
                .startsWith(rows + ",f,");
    }
}
