package dev.elpis.cli;

import static dev.elpis.cli.Ran.elpis;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No output replaces an input or another output. */
class OutputsTest {
    @TempDir
    Path folder;

    private Path copy(String example) throws IOException {
        Path source = Path.of("../examples", example);
        return Files.copy(source, folder.resolve(source.getFileName()));
    }

    @ParameterizedTest
    @CsvSource({"--out, 0, name", "--out, 1, symbolic", "--trace, 2, hard", "--trace, 0, symbolic"})
    void transportKeepsItsInputs(String flag, int input, String link) throws IOException {
        Path[] files = {copy("commute/cost.csv"), copy("commute/origins.csv"), copy("commute/destinations.csv")};
        String before = Files.readString(files[input]);
        Path output = switch (link) {
            case "symbolic" -> Files.createSymbolicLink(folder.resolve("link.csv"), files[input]);
            case "hard" -> Files.createLink(folder.resolve("link.csv"), files[input]);
            default -> files[input];
        };
        Ran ran = elpis(
                "transport --alpha 1 --cost @ --origins @ --destinations @ " + flag + " @",
                files[0],
                files[1],
                files[2],
                output);
        assertThat(ran.code()).isEqualTo(2);
        assertThat(ran.err()).contains("would replace the input");
        assertThat(files[input]).hasContent(before);
    }

    @Test
    void onlyTheWeightsMayReplaceTheSample() throws IOException {
        Path sample = copy("survey/sample.csv");
        Path targets = copy("survey/targets.csv");
        String command = "calibrate --weight weight --sample @ --targets @ ";
        assertThat(elpis(command + "--out @", sample, targets, targets).code()).isEqualTo(2);
        assertThat(elpis(command + "--trace @", sample, targets, sample).code()).isEqualTo(2);
        assertThat(elpis(command + "--out @", sample, targets, sample).code()).isZero();
        assertThat(Files.readString(sample)).contains("district", "calibrated_weight");
    }

    @Test
    void onlyTheDualsMayReplaceTheWarmStart() throws IOException {
        Path duals = Files.writeString(folder.resolve("duals.txt"), "0");
        Path b = Files.writeString(folder.resolve("b.txt"), "4.5");
        assertThat(elpis("solve ../examples/die --rhs @ --duals @", b, b).code())
                .isEqualTo(2);
        assertThat(elpis("solve ../examples/die --warm-start @ --out @", duals, duals)
                        .code())
                .isEqualTo(2);
        assertThat(elpis("solve ../examples/die --warm-start @ --duals @", duals, duals)
                        .code())
                .isZero();
    }

    @Test
    void twoNewOutputsMayNotMeetThroughALinkedFolder() throws IOException {
        Path linked = Files.createSymbolicLink(folder.resolve("linked"), folder);
        Ran ran = elpis("solve ../examples/die --out @ --duals @", folder.resolve("x.txt"), linked.resolve("x.txt"));
        assertThat(ran.err()).contains("two outputs cannot go to one file");
    }
}
