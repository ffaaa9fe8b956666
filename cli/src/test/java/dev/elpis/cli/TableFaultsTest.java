package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables as other tools write them are read as they were meant, or refused. */
class TableFaultsTest {
    private static final String SOLVE = "solve --matrix A.csv --rhs b.txt --prior p.csv";
    private static final String TRANSPORT = "transport --alpha 1 --cost c.csv --origins o.csv --destinations d.csv";
    private static final String CALIBRATE = "calibrate --sample s.csv --targets t.csv";
    private Folder folder;

    @BeforeEach
    void cleanFiles(@TempDir Path path) throws IOException {
        folder = new Folder(path)
                .with("A.csv", "1,1")
                .with("b.txt", "1")
                .with("p.csv", "30 / 50")
                .with("c.csv", "zone,1,2,3 / 1,1,2,4 / 2,3,1,2 / 3,5,2,1")
                .with("o.csv", "zone,trips / 1,40 / 2,60 / 3,500")
                .with("d.csv", "zone,trips / 1,100 / 2,200 / 3,300")
                .with("s.csv", "sex / m / f / f")
                .with("t.csv", "variable,level,total / sex,m,4 / sex,f,6");
    }

    private void assertSamePlan(String file, String text, String command) throws IOException {
        double[][] clean = folder.output(TRANSPORT + " --out-form long --min-trips 0", 9, 1);
        double[][] found = folder.with(file, text).output(command + " --out-form long --min-trips 0", 9, 1);
        assertThat(Arrays.stream(found).mapToDouble(row -> row[0]).toArray())
                .containsExactly(Arrays.stream(clean).mapToDouble(row -> row[0]).toArray(), within(1e-6));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                ",0 / 0,30 / 1,50",
                "id,prior / 1,180 / 2,300",
                "kind,prior / white,180 / black,300",
                "\"\",\"x\" / \"1\",30 / \"2\",50",
                "$30 / $50",
                "37.5% / 62.5%",
                "prior / 30 / 50 /  / Source: a census, 2020",
                "\"x\" / \"1\" 30 / \"2\" 50"
            })
    void vectors(String text) throws IOException {
        assertThat(folder.with("p.csv", text).column(SOLVE, 2))
                .containsExactly(new double[] {0.375, 0.625}, within(1e-12));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"\",\"V1\",\"V2\" / \"1\",1,2 / \"2\",1,1",
                ",0,1 / 0,1,2 / 1,1,1",
                "\"V1\" \"V2\" / \"1\" 1 2 / \"2\" 1 1",
                "target,a,b / mean,1,2 / sum,1,1"
            })
    void matrices(String text) throws IOException {
        assertThat(folder.with("A.csv", text).with("b.txt", "1.25 / 1").column(SOLVE, 2))
                .containsExactly(new double[] {0.75, 0.25}, within(1e-8));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"\",\"zone\",\"trips\" / \"1\",3,500 / \"2\",1,40 / \"3\",2,60",
                "id,zone,trips / 1,3,500 / 2,1,40 / 3,2,60",
                ",zone,workers / 0,3,500 / 1,1,40 / 2,2,60",
                "zone,trips / 03,500 / 01,40 / 02,60",
                "zone,trips / 3.0,500 / 1.0,40 / 2.0,60",
                ",0 / 0,40 / 1,60 / 2,500",
                "trips / 40,0 / 60,0 / 500,0",
                "zone,trips / 1,40 / 2,60 / 3,500 / Total,600 / Source: a count",
                "id,name,trips / 3,c,500 / 1,a,40 / 2,b,60"
            })
    void marginsBesideLabelledAndBareCosts(String text) throws IOException {
        assertSamePlan("o.csv", text, TRANSPORT);
        if (!text.contains("name")) {
            assertSamePlan("c.csv", "1,2,4 / 3,1,2 / 5,2,1", TRANSPORT);
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "\"\",\"V1\",\"V2\",\"V3\" / \"1\",1,2,4 / \"2\",3,1,2 / \"3\",5,2,1",
                ",0,1,2 / 0,1,2,4 / 1,3,1,2 / 2,5,2,1",
                "0,1,2 / 1,2,4 / 3,1,2 / 5,2,1",
                "zone,X1,X2,X3 / 1,1,2,4 / 2,3,1,2 / 3,5,2,1",
                "zone,1,2,3,Total / 1,1,2,4,7 / 2,3,1,2,6 / 3,5,2,1,8 / Total,9,5,7,21",
                ",zone,1,2,3 / 0,1,1,2,4 / 1,2,3,1,2 / 2,3,5,2,1"
            })
    void wideCosts(String text) throws IOException {
        assertSamePlan("c.csv", text, TRANSPORT);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "dest_code,orig_code,cost | J,I,C | c.csv",
                "to_node,from_node,cost | J,I,C | c.csv",
                ",origin,destination,minutes | K,I,J,C | c.csv",
                "origin,destination,km,minutes | I,J,7,C | c.csv:minutes"
            })
    void longCosts(String header, String layout, String name) throws IOException {
        int[] costs = {1, 2, 4, 3, 1, 2, 5, 2, 1};
        assertSamePlan(
                "c.csv",
                header
                        + IntStream.range(0, 9)
                                .mapToObj(k -> " / "
                                        + layout.replace("I", "" + (1 + k / 3))
                                                .replace("J", "" + (1 + k % 3))
                                                .replace("K", "" + k)
                                                .replace("C", "" + costs[k]))
                                .collect(Collectors.joining()),
                TRANSPORT.replace("c.csv", name));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "o.csv | 120,5 / 80,5 / 399,5 | ambiguous",
                "o.csv | trips / 1,200 / 2,800 / 3,100 | ambiguous",
                "o.csv | zone,trips / 1,40 / 2,60 / 3,500 / Total,900 | looks like a total",
                "o.csv | zone,trips / 1, / 2,60 / 3,500 | --free-blanks",
                "c.csv | 1,1,None / 1,2,3 / 2,1,3 / 3,3,1 | line 1",
                "c.csv | 1,1,8 min / 1,2,3 / 2,1,3 / 3,3,1 | line 1",
                "c.csv | origin,destination,minutes,km / 1,1,2,3 | FILE:column"
            })
    void transportRefusals(String file, String text, String words) throws IOException {
        folder.with(file, text).refuses(TRANSPORT, file, words);
    }

    @Test
    void aFirstPairWithoutItsNumberIsNoHeader() throws IOException {
        folder.with("o.csv", "zone,trips / A,1 / B,1").with("d.csv", "zone,trips / X,1 / Y,1");
        for (String cost : List.of("None", "8 min")) {
            folder.with("c.csv", "A,X," + cost + " / A,Y,1 / B,X,2 / B,Y,3").refuses(TRANSPORT, "line 1", cost);
        }
        folder.with("c.csv", "1,2 / 3,4")
                .with("o.csv", "1,200 / 2,800")
                .refuses(TRANSPORT, "ambiguous", "zone 1 with 200 trips", "1200");
    }

    @Test
    void aMatrixThatLacksItsFirstEntryHasNoHeader() throws IOException {
        folder.with("A.csv", ",2,3 / 4,1,1").refuses(SOLVE, "line 1", "the first entry is missing");
    }

    @Test
    void whatFitsOnlyWhenTransposedIsToldSo() throws IOException {
        folder.with("A.csv", "1 / 2").refuses(SOLVE, "transposed");
        folder.with("d.csv", "100 / 500")
                .with("o.csv", "1 / 2 / 597")
                .with("c.csv", "1,2,3 / 4,5,6")
                .refuses(TRANSPORT, "transposed");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "id,sex,uses / 1,m,books;wifi / 2,f,books / 3,f,wifi;cafe | sex,m,4 / sex,f,6",
                "age / 18 to 24 / 25 to 99 / 25 to 99 | age,18 to 24,4 / age,25 to 99,6",
                "sex / 1.0 / 2.0 / 2 | sex,1,4 / sex,2,6",
                "sex,loans / m,1 / f,2 / f,2 / Total,5 | sex,m,4 / sex,f,6 / loans,NA,16",
                "sex,pay / m,$10 / f,$20 / f,$20 / Source: a panel | sex,m,$4 / sex,f,$6 / pay,,160"
            })
    void samples(String sample, String targets) throws IOException {
        folder.with("s.csv", sample).with("t.csv", "variable,level,total / " + targets);
        assertThat(folder.column(CALIBRATE, 3)).containsExactly(new double[] {4, 3, 3}, within(1e-7));
    }

    @Test
    void theReportSaysWhatWasLeftOutAndStrayQuotesGetAWarning() throws IOException {
        Ran ran = folder.with("s.csv", "A survey /  / sex;x / m;1,82 / f;1,70 / Total;3,52")
                .run(CALIBRATE + " --out out.csv");
        assertThat(ran.out())
                .contains(
                        "s.csv: UTF-8, semicolons, a header in line 3",
                        "decimal commas",
                        "the title above line 3",
                        "the totals in line 6");
        assertThat(folder.read("out.csv")).matches("sex;x;calibrated_weight\nm;1,82;\\d,\\d+\nf;1,70;\\d,\\d+\n");
        assertThat(folder.with("s.csv", "sex\tnote / m\t\"tall / f\tx / f\tsays\" / f\ty")
                        .run(CALIBRATE)
                        .err())
                .contains("warning", "line 2", "line 4");
    }

    @ParameterizedTest
    @CsvSource({
        "s.sav, $FL2@(#) SPSS, SPSS",
        "s.dta, <stata_dta><header>, Stata",
        "s.sas7bdat, ~~~~~~~~~~~~, SAS",
        "s.xls, \u00d0\u00cf\u0011\u00e0\u00a1\u00b1\u001a\u00e1, .xlsx"
    })
    void otherFormatsAreNamed(String name, String start, String words) throws IOException {
        Files.writeString(
                folder.path().resolve(name),
                start.replace('~', '\0') + "\0\0\0\1".repeat(9),
                StandardCharsets.ISO_8859_1);
        folder.refuses(CALIBRATE.replace("s.csv", name), words);
    }

    /** Each of these took minutes in patterns that backtrack. */
    @Test
    @Timeout(60)
    void hugeCellsAndLinesAreRefused() throws IOException {
        for (String text : List.of(
                "1234.567,".repeat(5000) + "1 / " + "1234.567,".repeat(5000) + "1",
                "1".repeat(100_000) + "x",
                "1" + " ".repeat(200_000) + "x y")) {
            folder.with("b.txt", text).refuses(SOLVE, "b.txt");
            folder.with("o.csv", text).refuses(TRANSPORT, ".csv");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"p.xlsx", "p.h5", "p.mtx", "p.parquet", "p.npy", "p.csv.gz"})
    void aPlanHasTheFormatOfItsNameAndReadsBackAsASeed(String name) throws IOException {
        double[][] plan = folder.output(TRANSPORT, 3, 3);
        assertThat(folder.run(TRANSPORT + " --out " + name).code()).isZero();
        assertThat(new String(Files.readAllBytes(folder.path().resolve(name)), StandardCharsets.ISO_8859_1))
                .doesNotStartWith("zone");
        double[][] again =
                folder.output("transport --origins o.csv --destinations d.csv --out-form bare --seed " + name, 3, 3);
        IntStream.range(0, 3).forEach(i -> assertThat(again[i]).containsExactly(plan[i], within(1e-5)));
    }

    @Test
    void outputsThatCannotBeAreRefusedBeforeTheSolve() throws IOException {
        for (String name : List.of("p.npz", "p.omx.gz", "p.sav")) {
            folder.refuses(TRANSPORT + " --out " + name, name);
        }
        folder.with("g.txt", "1 / ".repeat(129 * 129 - 1) + "1")
                .refuses("transport --grid 129x129 --alpha 1 --origins g.txt --out p.xlsx", "a sheet holds");
        assertThat(folder.run(TRANSPORT + " --out skims.omx:time").code()).isZero();
        folder.refuses(TRANSPORT + " --out skims.omx", "would lose", "time");
        folder.refuses(
                TRANSPORT.replace("c.csv", "skims.omx:time") + " --out skims.omx:time", "would replace the input");
    }

    @ParameterizedTest
    @ValueSource(strings = {"xlsx", "parquet"})
    void aWeightedSampleKeepsItsCells(String format) throws IOException {
        folder.with("s.csv", "sex,zip,note,pay / m,01234,=1+1,1.5 / f,99999,,2 / f,00001,x,");
        assertThat(folder.run(CALIBRATE + " --out w." + format).code()).isZero();
        folder.refuses(CALIBRATE.replace("s.csv", "w." + format) + " --out out.csv", "calibrated_weight already");
        folder.with("t.csv", "variable,level,total / zip,01234,1 / zip,99999,2 / zip,00001,3");
        assertThat(folder.run(CALIBRATE.replace("s.csv", "w." + format) + " --weight calibrated_weight")
                        .out())
                .containsPattern("zip=00001 +3 +3 +3");
    }
}
