package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Bands as they are printed, on numbers as files write them. */
class BandsTest {
    private static final String COMMAND = "calibrate --sample sample.csv --targets targets.csv";
    private static final String HEAD = "variable,level,total / ";
    private static final String SEMICOLONS = "variable;level;total / ";

    @TempDir
    Path path;

    private Folder files(String sample, String targets) throws IOException {
        return new Folder(path).with("sample.csv", sample).with("targets.csv", targets);
    }

    private void assertWeights(String sample, String targets, double... expected) throws IOException {
        Ran ran = files(sample, targets).run(COMMAND + " --out out.csv");
        assertThat(ran.code()).as(ran.err()).isZero();
        assertThat(Ran.weights(path.resolve("out.csv"))).containsExactly(expected, within(1e-5));
    }

    @Test
    void anotherColumnSettlesThousandsPoints() throws IOException {
        String sample = "rent;h / 450;1,5 / 900;1,6 / 1.200;1,7 / 2.500;1,8";
        assertWeights(sample, SEMICOLONS + "rent;<800;10 / rent;800+;90", 10, 30, 30, 30);
        assertWeights(sample, SEMICOLONS + "rent;;5050", 1, 1, 1, 1);
    }

    @Test
    void thousandsPointsThatNothingSettlesAreRefused() throws IOException {
        files("rent;k / 450;1 / 900;1 / 1.200;1", SEMICOLONS + "rent;<800;10 / rent;800+;90")
                .refuses(COMMAND, "sample.csv", "1.200");
    }

    @Test
    void decimalCommasAreBanded() throws IOException {
        assertWeights("h;pay / 1;10 / 1,5;10 / 2,5;10 / 4;10", SEMICOLONS + "h*pay;<3*;60", 2, 2, 2, 1);
        assertWeights("h;sex / 1,55;f / 1,85;m", SEMICOLONS + "h;<1.7;10 / h;1.7+;90", 10, 90);
    }

    @Test
    void thousandsCommasAreBanded() throws IOException {
        assertWeights(
                "rent,pay / 450,10 / 900,10 / \"1,200\",10 / \"12,500.5\",10", HEAD + "rent*pay,800+*,60", 1, 2, 2, 2);
    }

    /** The values lie on the ends of the bands. */
    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            24 25 49 50                 | Under 25           | 25 to 49                   | 50 and over
            24 25 49 50                 | 18-24 years        | 25–49 years                | 50 years or older
            24 25 49 50                 | Aged 24 and under  | 25 — 49                    | over 49
            24.9 25 49.9 50             | less than 25       | 25 to under 50             | at least 50
            24.9 25 49.9 50             | unter 25 Jahre     | 25 bis unter 50 Jahre      | 50 und mehr
            24 25 49 50                 | moins de 25 ans    | de 25 à 49 ans             | 50 ans ou plus
            25 25.1 50 50.1             | ≤25                | (25, 50]                   | (50, inf)
            19999 20000 49999 50000     | Less than $20,000  | $20,000 to $49,999         | $50,000 or more
            19999 20000 49999 50000     | <20,000            | 20,000-49,999              | 50,000+
            19999 20000 49999 50000     | < 20 000 €         | 20 000 - 49 999 €          | 50 000 €+
            -5.5 -5 -1 0                | below -5           | -5--1                      | 0+
            1 2 3 4                     | 1 person           | between 2 and 3 persons    | 4 or more persons
            0.09 0.1 0.19 0.2           | <10%               | 10-19%                     | 20%+
            1.249 1.25 2.499 2.5        | <1.250             | [1.250,2.500)              | 2.500+
            """)
    void printedBandsAreRead(String values, String low, String middle, String high) throws IOException {
        String sample = "k,v / 1," + String.join(" / 1,", List.of(values.split(" ")));
        assertWeights(sample, HEAD + "v,\"%s\",1 / v,\"%s\",4 / v,\"%s\",3".formatted(low, middle, high), 1, 2, 2, 3);
    }

    @Test
    void theTargetsDecimalCommaSettlesALimit() throws IOException {
        assertWeights("k;v / 1;15000 / 1;25000", SEMICOLONS + "v;<20.000;1,5 / v;20.000+;2,5", 1.5, 2.5);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            15000 25000 | <20.000           | 20.000+       | the band <20.000 of v is ambiguous
            1.1 2.2     | <1,500            | 1,500+        | the band <1,500 of v is ambiguous
            5 25        | <10%              | 10%+          | the band <10% of v is ambiguous
            15000 25000 | under 20 thousand | 20000+        | 'under 20 thousand' cannot be read as a band
            15 25       | teens             | twenties      | 'teens', 'twenties' cannot be read as a band
            6 25        | under 12 months   | 13-60 years   | mix months and years
            15 25       | up to 20          | 20 and over   | overlap
            """)
    void aBandInDoubtIsNamed(String values, String low, String high, String words) throws IOException {
        files("k,v / 1," + values.replace(" ", " / 1,"), HEAD + "v,\"%s\",1 / v,\"%s\",2".formatted(low, high))
                .refuses(COMMAND, words);
    }

    @Test
    void aBandThatIsNotUnderstoodIsNoEmptyLevel() throws IOException {
        files("h,pay / 1,10 / 4,10", HEAD + "h*pay,roughly 3*,60").refuses(COMMAND, "'roughly 3' cannot be read");
    }

    @Test
    void anUnusedStatisticIsNamed() throws IOException {
        Ran ran = files("pay / 10 / 20 / 40 / 30", "variable,level,total,sd / pay,,110,9")
                .run(COMMAND + " --statistics sd");
        assertThat(ran.code()).isZero();
        assertThat(ran.err()).contains("sd", "line 2", "beside a mean");
    }

    @Test
    void aBlankBoundGetsARemedyThatWorks() throws IOException {
        Ran ran = files("sex,most / m,50 / f,", HEAD + "sex,m,40 / sex,f,60").run(COMMAND + " --max-ratio most");
        assertThat(ran.err()).contains("line 3", "too wide to matter").doesNotContain("--missing");
    }
}
