package dev.elpis.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Problems as users state them, with answers from NumPy. */
class UsersCasesTest {
    private static final Path CASES = Path.of("src/test/resources/users");

    static List<String> cases() throws IOException {
        try (Stream<Path> all = Files.list(CASES)) {
            return all.map(path -> path.getFileName().toString()).sorted().toList();
        }
    }

    @ParameterizedTest
    @MethodSource("cases")
    void runsAsItStands(String name, @TempDir Path folder) throws IOException {
        Path own = CASES.resolve(name);
        Path out = folder.resolve("out.csv");
        Ran ran = Ran.in(own, String.join(" ", Files.readAllLines(own.resolve("arguments.txt"))) + " --out " + out);
        assertThat(ran.code()).as(ran.err()).isZero();
        List<String> lines = Files.readAllLines(own.resolve("expected.csv"));
        int columns = lines.get(0).split(",").length;
        double[][] expected = Ran.corner(own.resolve("expected.csv"), lines.size(), columns);
        double[][] found = Ran.corner(out, lines.size(), columns);
        assertThat(Files.readAllLines(out)).hasSize(lines.size() + 1);
        for (int i = 0; i < expected.length; i++) {
            for (int j = 0; j < columns; j++) {
                assertThat(found[i][j]).isCloseTo(expected[i][j], within(1e-6 * Math.abs(expected[i][j])));
            }
        }
    }
}
