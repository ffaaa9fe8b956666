package dev.elpis.solvers.soak;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A JVM of its own in which some of Elpis's source has been changed. */
final class Patched {
    /** Replaces the one match of a regular expression in the file of a class. */
    record Patch(String type, String pattern, String replacement) {}

    private final String classPath;

    Patched(Path folder, Patch... patches) throws IOException {
        String own = Stream.concat(
                        Stream.of(Elpis.class, Matrix.class, Patched.class, Nullable.class)
                                .map(type -> type.getProtectionDomain()
                                        .getCodeSource()
                                        .getLocation())
                                .map(place ->
                                        Path.of(URI.create(place.toString())).toString()),
                        Stream.of("jdk.module.path", "java.class.path")
                                .map(System::getProperty)
                                .filter(Objects::nonNull))
                .collect(Collectors.joining(File.pathSeparator));
        classPath = folder + File.pathSeparator + own;
        List<String> command = new ArrayList<>(List.of(
                "-proc:none",
                "-encoding",
                "UTF-8",
                "-implicit:none",
                "-sourcepath",
                folder.toString(),
                "-cp",
                own,
                "-d",
                folder.toString()));
        for (Patch patch : patches) {
            String source = Files.readString(source(patch.type));
            assertThat(Pattern.compile(patch.pattern).matcher(source).results())
                    .as(patch.toString())
                    .hasSize(1);
            command.add(Files.writeString(
                            folder.resolve(patch.type + ".java"), source.replaceFirst(patch.pattern, patch.replacement))
                    .toString());
        }
        if (patches.length > 0) {
            assertThat(ToolProvider.findFirst("javac")
                            .orElseThrow()
                            .run(System.out, System.err, command.toArray(new String[0])))
                    .isZero();
        }
    }

    private static Path source(String type) throws IOException {
        try (Stream<Path> files =
                Stream.concat(Files.walk(Path.of("src/main")), Files.walk(Path.of("../kernel/src/main")))) {
            return files.filter(file -> file.endsWith(type + ".java"))
                    .findFirst()
                    .orElseThrow();
        }
    }

    /** Returns the lines that a program prints. */
    List<String> run(String heap, Class<?> main, String... arguments) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--add-modules=jdk.incubator.vector",
                "-Xmx" + heap,
                "-cp",
                classPath,
                main.getName()));
        command.addAll(List.of(arguments));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        List<String> lines = process.inputReader()
                .lines()
                .filter(line -> !line.contains("incubator"))
                .toList();
        assertThat(process.waitFor()).as(String.join("\n", lines)).isZero();
        return lines;
    }
}
