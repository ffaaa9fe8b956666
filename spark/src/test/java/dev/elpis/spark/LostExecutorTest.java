package dev.elpis.spark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.sql.SparkSession;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Tag("slow")
class LostExecutorTest {
    private static List<ProcessHandle> executors() {
        return ProcessHandle.current().children().filter(ProcessHandle::isAlive).toList();
    }

    @Test
    @Timeout(400)
    void theAnswerSurvivesTheLossOfAnExecutor() throws Exception {
        // Executors start from a Spark home; this one is empty, and they get the tests' class path.
        Path home = Path.of(System.getenv("SPARK_HOME"));
        Files.createDirectories(home.resolve("jars"));
        Files.writeString(home.resolve("RELEASE"), "");
        Data data = Data.random(12, 3000);
        SparkSession spark = Data.withStrictKryo(Data.loopback("local-cluster[2,1,1024]"))
                .config("spark.test.home", home.toString())
                .config("spark.executor.extraClassPath", System.getProperty("java.class.path"))
                .config("spark.executor.extraJavaOptions", "--add-modules=jdk.incubator.vector -Delpis.backend=vector")
                .getOrCreate();
        try {
            while (spark.sparkContext().getExecutorIds().size() < 2) {
                Thread.sleep(100);
            }
            SparkProblem problem =
                    SparkProblem.builder(data.frame(spark, 6)).equalTo(data.b()).build();
            List<ProcessHandle> killed = new ArrayList<>();
            SparkSolution solution = problem.solve(Options.builder()
                    .listener(progress -> {
                        if (progress.iterations() == 1) {
                            killed.add(executors().get(0));
                            killed.get(0).destroyForcibly();
                        }
                    })
                    .build());
            assertThat(killed).hasSize(1).noneMatch(ProcessHandle::isAlive);
            assertThat(solution.result().iterations()).isGreaterThan(2);
            Data.assertSame(solution, Elpis.solve(data.local().build()));
            assertThat(problem.solve().result().duals())
                    .isEqualTo(solution.result().duals());
        } finally {
            spark.stop();
        }
    }
}
