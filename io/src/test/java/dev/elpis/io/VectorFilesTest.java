package dev.elpis.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.elpis.io.internal.AtomicFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VectorFilesTest {
    @TempDir
    Path folder;

    private double[] read(String text, int length, Allowed allowed) throws IOException {
        return VectorFiles.read(Files.writeString(folder.resolve("b.txt"), text.replace("~", "\n")), length, allowed);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "1.5~-2~1234",
                "\ufeffTargets, 2024~b~~ 1,5 \r~-2\r1.234~~",
                "# note~1.5 # first~\u22122~\"1,234\"",
                "1.5,-2,1234",
                "1,5;-2;1.234,0~",
                "0.15D1 -2 1234.",
                "1.5,,~-2,,~1'234,,",
                "2024 totals~1.5~-2~1\u00a0234",
                "%%MatrixMarket matrix array real general~3 1~1.5~-2~1234"
            })
    void readsNumbersAsPeopleWriteThem(String text) throws IOException {
        assertThat(read(text, 3, Allowed.FINITE)).containsExactly(1.5, -2, 1234);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ':',
            value = {
                "1~nan~3 : line 2",
                "NaN~1~2~3 : line 1",
                "1~2 : 2 numbers",
                "1~-2~3 : not negative",
                "1~inf~3 : finite",
                "1,234~2~3 : ambiguous",
                "1.5~2,5~3 : decimal comma",
                "1~2 3~4 : line 2",
                "1~5%~2 : line 2",
                "1~#N/A~2~3 : line 2"
            })
    void namesTheFault(String text, String cause) {
        assertThatThrownBy(() -> read(text, 3, Allowed.NON_NEGATIVE))
                .isInstanceOf(FileException.class)
                .hasMessageContainingAll("b.txt", cause);
    }

    @Test
    void theLengthSettlesALoneComma() throws IOException {
        assertThat(read("4,5", 1, Allowed.FINITE)).containsExactly(4.5);
        assertThat(read("4,5", 2, Allowed.FINITE)).containsExactly(4, 5);
        assertThat(read("-inf~-Infinity", 2, Allowed.FINITE_OR_MINUS_INFINITY)).containsOnly(Double.NEGATIVE_INFINITY);
    }

    @ParameterizedTest
    @ValueSource(strings = {"x.txt", "x.npy", "x.mtx", "x.txt.gz"})
    void everyDoubleRoundTrips(String name) throws IOException {
        double[] values = DoubleStream.concat(
                        DoubleStream.of(1.234, 0, Double.MIN_VALUE),
                        new Random(1)
                                .longs(20_000)
                                .mapToDouble(Double::longBitsToDouble)
                                .filter(Double::isFinite))
                .toArray();
        VectorFiles.write(folder.resolve(name), values);
        assertThat(VectorFiles.read(folder.resolve(name), values.length, Allowed.FINITE))
                .isEqualTo(values);
    }

    @Test
    void aFailedWriteLeavesTheOldFileAlone() throws IOException {
        Path file = Files.writeString(folder.resolve("x.txt"), "old");
        assertThatThrownBy(() -> AtomicFile.write(file, out -> {
                    out.write(new byte[1 << 20]);
                    throw new IOException("disk full");
                }))
                .hasMessageContainingAll("x.txt", "disk full");
        assertThat(file).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("x.txt");
    }
}
