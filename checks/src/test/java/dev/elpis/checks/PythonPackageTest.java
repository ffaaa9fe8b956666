package dev.elpis.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Runs the Python package's tests on the jars of this build. */
class PythonPackageTest {
    private static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

    private static boolean hasModules(String python) {
        try {
            return new ProcessBuilder(python, "-c", "import jpype, ot, pandas, pytest, scipy")
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException noSuchProgram) {
            return false;
        }
    }

    @Test
    void pytestPasses() throws IOException, InterruptedException {
        String python = System.getProperty("elpis.python", "");
        Path dist = ROOT.resolve("cli/target/dist/elpis-" + System.getProperty("elpis.version"));
        if (python.isEmpty()) {
            python = Stream.of("python3", "/usr/bin/python3")
                    .filter(PythonPackageTest::hasModules)
                    .findFirst()
                    .orElse("");
            assumeTrue(
                    !python.isEmpty() && Files.isDirectory(dist),
                    "it needs mvn verify, and a python3 with JPype, POT, pandas and pytest");
        }
        ProcessBuilder pytest = new ProcessBuilder(
                        python,
                        "-B",
                        "-m",
                        "pytest",
                        "-q",
                        "-p",
                        "no:cacheprovider",
                        ROOT.resolve("python/tests").toString())
                .redirectErrorStream(true);
        pytest.environment().put("PYTHONPATH", ROOT.resolve("python/src").toString());
        pytest.environment().put("ELPIS_DIST", dist.toString());
        Process process = pytest.start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
