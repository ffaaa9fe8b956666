package dev.elpis.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.oracle.SoftmaxOracle;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Targets;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.apache.spark.SparkEnv;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.storage.BlockId;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import scala.jdk.javaapi.CollectionConverters;

@Timeout(120)
class SparkProblemTest {
    private static final Data DATA = Data.random(8, 400);
    private static final Format FORMAT = new Format(8, false, false, false);
    private static SparkSession spark;

    private static Dataset<Row> narrowed(int partitions) {
        return DATA.frame(spark, partitions).selectExpr("id", "xxhash64(id)", "features", "prior");
    }

    @BeforeAll
    static void start() {
        spark = Data.loopback("local[2]").getOrCreate();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    @Test
    void matchesOneMachineInFewPassesAndReleasesWhatItHeld() throws InterruptedException {
        SparkProblem problem =
                SparkProblem.builder(DATA.frame(spark, 3)).equalTo(DATA.b()).build();
        SparkSolution solution = problem.solve();
        assertThat(spark.sparkContext().getPersistentRDDs().isEmpty()).isTrue();
        while (ownBroadcasts() > 0) {
            Thread.sleep(10);
        }
        Data.assertSame(solution, Elpis.solve(DATA.local().build()));
        assertThat(solution.result().passes()).isLessThan(25);
        assertThat(problem.solve().result().duals()).isEqualTo(solution.result().duals());
        assertThat(problem.solve(Options.builder()
                                .method(Method.RESTART)
                                .eps(0.1)
                                .epsF(0.1)
                                .build())
                        .status())
                .isEqualTo(Status.OPTIMAL);
    }

    /** Spark's own broadcasts of task code wait for its cleaner. */
    private static long ownBroadcasts() {
        var blocks = SparkEnv.get().blockManager();
        return CollectionConverters.asJava(blocks.getMatchingBlockIds(BlockId::isBroadcast)).stream()
                .filter(id -> !id.name().contains("piece"))
                .map(id -> blocks.memoryStore().getValues(id))
                .filter(values -> values.isDefined() && values.get().next() instanceof byte[] bytes && isPass(bytes))
                .count();
    }

    @Test
    void manyAndEmptyPartitionsMergeInATree() {
        Data few = Data.random(3, 30);
        double[] upper = Arrays.stream(few.b()).map(value -> value * 1.01).toArray();
        Targets ranges = Targets.between(few.b(), upper);
        Data.assertSame(
                SparkProblem.builder(few.frame(spark, 34))
                        .equalTo(few.b())
                        .build()
                        .solve(),
                Elpis.solve(few.local().build()));
        Data.assertSame(
                SparkProblem.builder(few.frame(spark, 2))
                        .targets(ranges)
                        .totalAtMost(3)
                        .build()
                        .solve(),
                Elpis.solve(few.local().targets(ranges).totalAtMost(3).build()));
    }

    @Test
    void secondOrderPassesMatchOneMachine() {

        Oracle local = new SoftmaxOracle(
                Layout.of(Matrix.fromRows(DATA.a())),
                LogPrior.of(Arrays.stream(DATA.prior()).map(Math::log).toArray()),
                Resources.of(Workers.SINGLE));
        double[][] results = new double[6][8];
        try (Jobs jobs = new Jobs(spark.sparkContext(), () -> null);
                Cluster cluster = new Cluster(narrowed(3), FORMAT, jobs)) {
            List<Oracle> oracles = List.of(local, new ClusterOracle(cluster, null, Visited.NOBODY));
            for (int k = 0; k < 2; k++) {
                oracles.get(k).tempering().orElseThrow().temper(0.5);
                oracles.get(k).evaluate(DATA.b(), results[k], results[2 + k]);
                oracles.get(k).curvature().orElseThrow().hessianProduct(DATA.b(), results[4 + k]);
            }
        }
        for (int k = 0; k < 6; k += 2) {
            assertThat(results[k + 1]).containsExactly(results[k], within(1e-14));
        }
    }

    @Test
    void anOutlierAnOffsetAndARareTargetAreMet() {
        Map<double[], Double> rows = Map.of(
                new double[] {1, 2, 3, 1e10},
                2.5,
                new double[] {1.7e9, 1.7e9 + 1, 1.7e9 + 2},
                1.7e9 + 1.5,
                new double[] {1, 0},
                1e-10);
        rows.forEach((row, target) -> {
            Data data = new Data(
                    new double[][] {row}, Arrays.stream(row).map(entry -> 1).toArray(), new double[] {target});
            SparkSolution solution = SparkProblem.builder(data.frame(spark, 2))
                    .equalTo(target)
                    .build()
                    .solve()
                    .requireOptimal();
            double miss = 0;
            double size = 0;
            for (Row found : solution.x().collectAsList()) {
                double term = (row[Integer.parseInt(found.<String>getAs("id").substring(1))] - target)
                        * found.<Double>getAs("x");
                miss += term;
                size += Math.abs(term);
            }
            assertThat(Math.abs(miss)).as("target %s", target).isLessThan(1e-6 * size);
        });
    }

    @Test
    void provesInfeasibilityAndSurvivesAnInterrupt() {
        SparkProblem.Builder builder = SparkProblem.builder(DATA.frame(spark, 2));
        double[] b = DATA.b().clone();
        b[5] = 2;
        assertThat(builder.equalTo(b)
                        .build()
                        .solve()
                        .result()
                        .infeasibility()
                        .orElseThrow()
                        .rows())
                .containsExactly(5);
        Thread solver = Thread.currentThread();
        SparkSolution cancelled = builder.equalTo(DATA.b())
                .build()
                .solve(Options.builder()
                        .listener(progress -> solver.interrupt())
                        .build());
        assertThat(Thread.interrupted()).isTrue();
        assertThat(cancelled.status()).isEqualTo(Status.CANCELLED);
        assertThat(cancelled.x().groupBy().sum("x").first().getDouble(0)).isCloseTo(1, within(1e-12));
    }

    @Test
    void faultyRowsAreNamedByTheirId() {
        Map<Row, String> faults = Map.of(
                RowFactory.create("bad", Vectors.dense(1, 2), 1.0),
                "id bad has 2 features",
                RowFactory.create("bad", null, 1.0),
                "id bad has null features",
                RowFactory.create("bad", Vectors.dense(Double.NaN), 1.0),
                "id bad has a feature that is NaN",
                RowFactory.create("bad", Vectors.dense(1), null),
                "id bad has a null prior",
                RowFactory.create("bad", Vectors.dense(1), -1.0),
                "id bad has the prior -1.0",
                RowFactory.create(null, Vectors.dense(1), 1.0),
                "null id");
        faults.forEach((row, cause) -> {
            SparkProblem problem = SparkProblem.builder(spark.createDataFrame(
                            List.of(RowFactory.create("good", Vectors.dense(0), 1.0), row), Data.SCHEMA))
                    .equalTo(0.5)
                    .build();
            assertThatThrownBy(problem::solve)
                    .isInstanceOf(IllegalArgumentException.class)
                    .hasMessageContaining(cause);
        });
        assertThatThrownBy(() -> SparkProblem.builder(spark.createDataFrame(List.<Row>of(), Data.SCHEMA))
                        .equalTo(1)
                        .build()
                        .solve())
                .hasMessageContaining("no row");
        assertThatThrownBy(() -> SparkProblem.builder(DATA.frame(spark, 1))
                        .featuresColumn("prior")
                        .equalTo(1)
                        .build())
                .hasMessageContaining("vectors");
        assertThat(spark.sparkContext().getPersistentRDDs().isEmpty()).isTrue();
    }

    @Test
    void aShippedChunkGivesTheSameBits() throws Exception {
        Chunk chunk =
                Chunk.read(0, narrowed(1).collectAsList().iterator(), FORMAT).next();
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new ObjectOutputStream(bytes).writeObject(chunk);
        Chunk shipped = (Chunk) new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
        LocalOracle.Position at = new LocalOracle.Position(DATA.b(), 1, 0);
        assertThat(LocalOracle.of(shipped, null).evaluate(at, false).mean())
                .isEqualTo(LocalOracle.of(chunk, null).evaluate(at, false).mean());
    }

    private static boolean isPass(byte[] bytes) {
        return new String(bytes, 0, Math.min(40, bytes.length), StandardCharsets.ISO_8859_1)
                .contains(Pass.class.getName());
    }
}
