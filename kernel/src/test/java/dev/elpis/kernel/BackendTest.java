package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class BackendTest {
    @Test
    void isTheOneThatThisJvmShouldGet() {
        String expected = System.getProperty("test.backend", "");
        if (!expected.isEmpty()) {
            assertThat(Backend.current()).hasToString(expected);
        }
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            assertThat(Backend.reason()).contains("--add-modules");
        }
        assertThat(Backend.vectorBits() > 64).isEqualTo(Backend.current() == Backend.VECTOR);
        if (ManagementFactory.getRuntimeMXBean().getInputArguments().contains("-XX:UseAVX=2")) {
            assertThat(Backend.vectorBits()).isEqualTo(256);
        }
    }

    @Test
    void givesTheSameBitsInAColdAndAWarmJvm() throws Exception {
        String output =
                runJvm(Backend.current() == Backend.VECTOR ? "--add-modules=jdk.incubator.vector" : "-Dnothing");
        assertThat(output).contains("same bits");
    }

    @Test
    void fallsBackUnderC1AndSaysSoOnce() throws Exception {
        String output = runJvm("--add-modules=jdk.incubator.vector", "-XX:TieredStopAtLevel=1", "-Drounds=2");
        assertThat(output).containsOnlyOnce("scalar backend").contains("C2", "same bits");
    }

    @Test
    void failsLoudlyWhenForcedInVain() throws Exception {
        assertThat(runJvm("-Delpis.backend=vector"))
                .contains("cannot be honoured")
                .doesNotContain("same bits");
    }

    private static String runJvm(String... flags) throws Exception {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        command.addAll(List.of(flags));
        command.addAll(List.of("-cp", System.getProperty("java.class.path"), WarmUp.class.getName()));
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        return new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }

    static final class WarmUp {
        public static void main(String[] arguments) {
            Set<Integer> hashes = new HashSet<>();
            double[] logPrior = Dense.gaussians(3001, 1);
            List<DualOracle> oracles = Stream.of(Dense.Kind.FULL, Dense.Kind.UNEVEN)
                    .map(kind -> DualOracle.of(Dense.random(kind, 3001, 2).matrix(), logPrior, Team.single()))
                    .toList();
            for (int round = 0; round < Integer.getInteger("rounds", 8000); round++) {
                double[] few = new double[7];
                double[] many = new double[150];
                double first = oracles.get(0).evaluate(Dense.gaussians(7, 3), few);
                double second = oracles.get(1).evaluate(Dense.gaussians(150, 3), many);
                hashes.add(Objects.hash(
                        first, second, Arrays.hashCode(few), Arrays.hashCode(many), Softmax.logSumExp(logPrior)));
            }
            System.out.println(hashes.size() == 1 ? "same bits" : "other bits");
        }
    }
}
