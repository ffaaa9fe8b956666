package dev.elpis.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Elpis;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SurveyFilesTest {
    private static final String SAMPLE = "note,sex,age,w|=1+1,f,old,1.5|\"a,\"\"b\"\"\",f,young,0.5|-3.5,m,old,2";
    private static final String TARGETS = "variable,level,total|sex,f,4000|sex,m,1000";

    @TempDir
    Path folder;

    private SurveyFiles read(String sample, String targets) throws IOException {
        return SurveyFiles.read(
                Files.writeString(folder.resolve("sample.csv"), sample.replace("|", "\n")),
                Files.writeString(folder.resolve("targets.csv"), targets.replace("|", "\n")),
                "w");
    }

    private static double[] weights(SurveyFiles files) {
        return Elpis.solve(files.builder().build()).weights();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                TARGETS,
                "Census 2024|| Variable ;LEVEL;Total|SEX; F ;4.000,0|sex;m;1.000",
                "total\tlevel\tvariable|4,000.00\tf\tsex|1 000\tm\tsex",
                "variable,level,total,min,max|sex,f,,4000,|sex,m,1000,,",
                "variable,level,total|sex*age,f*old,3000|sex*age,f*young,1000|sex*age,m*old,1000",
                "variable,level,total|sex,f,4000|sex,m,1000|w,,7000"
            })
    void everyFormOfTargetsGivesTheWeights(String targets) throws IOException {
        assertThat(weights(read(SAMPLE, targets))).containsExactly(new double[] {3000, 1000, 1000}, within(1e-4));
    }

    /** The padding moves a spaced quote and a lone Windows-1252 letter across the edge of the reader's first buffer. */
    @ParameterizedTest
    @ValueSource(ints = {65_516, 65_517, 65_518, 65_519, 65_520, 65_521, 65_522, 65_523, 65_524, 150_000})
    void whatIsUnusualCountsWhereverItStands(int padding) throws IOException {
        Path targets = Files.writeString(folder.resolve("targets.csv"), "variable,level,total\nsex,f,3\nsex,é,4");
        for (String level : new String[] {" \"f\"", "\"f\" "}) {
            String sample = "note,sex,w\n" + "x".repeat(padding) + "," + level + ",1\n,é,1\n";
            Path file = Files.writeString(folder.resolve("sample.csv"), sample, StandardCharsets.ISO_8859_1);
            assertThat(weights(SurveyFiles.read(file, targets, "w")))
                    .containsExactly(new double[] {3, 4}, within(1e-7));
        }
    }

    @Test
    void levelsWithTheSameHashStayApart() throws IOException {
        SurveyFiles files = read("sex,w|Aa,1|BB,1|Aa,1|BB,3", "variable,level,total|sex,Aa,4|sex,BB,8");
        assertThat(weights(files)).containsExactly(new double[] {2, 2, 2, 6}, within(1e-7));
    }

    @Test
    void theSampleComesBackWithItsWeightsAndNoFormula() throws IOException {
        SurveyFiles files = read(SAMPLE, TARGETS);
        CalibratedWeights result = Elpis.solve(files.builder().build());
        double[] w = result.weights();
        files.write(folder.resolve("sample.csv"), result);
        assertThat(Files.readAllLines(folder.resolve("sample.csv")))
                .containsExactly(
                        "note,sex,age,w,calibrated_weight",
                        "'=1+1,f,old,1.5," + w[0],
                        "\"a,\"\"b\"\"\",f,young,0.5," + w[1],
                        "-3.5,m,old,2," + w[2]);
        SurveyFiles german = read("Stichprobe;|sex;w|f;1,5|;|m;2", TARGETS);
        german.write(folder.resolve("out.csv"), Elpis.solve(german.builder().build()));
        assertThat(Files.readString(folder.resolve("out.csv")))
                .matches("sex;w;calibrated_weight\nf;1,5;\\d+,\\d+\nm;2;\\d+,\\d+\n");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ':',
            value = {
                "sex,w|f,1|,2 : line 3 : sex is missing",
                "sex,w|f,1|NA,2 : line 3 : sex is missing",
                "sex,w|f,1|x,2 : line 3 : 'x' of sex has no target",
                "sex,w|f,one|m,2 : line 2 : not a number",
                "sex,w|f,-1|m,2 : line 2 : not negative",
                "sex,w|f,1,5|m,2 : line 2 : 3 cells",
                "gender,w|f,1 : line 1 : no column 'sex'",
                "sex,w : sample.csv : no respondents"
            })
    void namesTheFaultOfASample(String sample, String place, String cause) {
        assertThatThrownBy(() -> read(sample, TARGETS)).hasMessageContainingAll("sample.csv", place, cause);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ':',
            value = {
                "variable,level,total|sex,f, : total is missing",
                "variable,level,min,max|sex,f,5,4 : line 2",
                "name,total|f,4 : columns variable, level",
                "variable,level,total|sex,f,\"4,000\" : ambiguous"
            })
    void namesTheFaultOfTargets(String targets, String cause) {
        assertThatThrownBy(() -> read(SAMPLE, targets)).hasMessageContainingAll("targets.csv", cause);
    }
}
