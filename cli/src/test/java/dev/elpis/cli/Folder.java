package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;

/** A test's files, in which " / " separates lines. */
record Folder(Path path) {
    Folder with(String name, String text) throws IOException {
        Files.writeString(path.resolve(name), text.replace(" / ", "\n") + "\n");
        return this;
    }

    Ran run(String command) {
        return Ran.in(path, command);
    }

    /** Runs a command that must succeed, and returns the last columns of the last rows that it writes. */
    double[][] output(String command, int rows, int columns) throws IOException {
        Ran ran = run(command + " --out out.csv");
        assertThat(ran.code()).as(ran.err()).isZero();
        return Ran.corner(path.resolve("out.csv"), rows, columns);
    }

    double[] column(String command, int rows) throws IOException {
        return Arrays.stream(output(command, rows, 1))
                .mapToDouble(row -> row[0])
                .toArray();
    }

    void refuses(String command, String... words) {
        Ran ran = run(command);
        assertThat(ran.code()).as("%s", ran).isEqualTo(2);
        assertThat(ran.err()).contains(words).doesNotContain("internal error");
    }

    String read(String name) throws IOException {
        return Files.readString(path.resolve(name));
    }
}
