package dev.elpis.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import net.bytebuddy.ByteBuddy;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.objenesis.ObjenesisStd;

/**
 * The weights returned are the weights certified, whatever the input does. It runs on Kryo, which may meet no class of
 * ours.
 */
@Tag("slow")
@Timeout(120)
class InputTest {
    private static final Data DATA = Data.random(5, 200);
    private static SparkSession spark;

    @BeforeAll
    static void start(@TempDir Path folder) {
        spark = Data.withStrictKryo(Data.loopback("local[2]"))
                .config("spark.sql.warehouse.dir", folder.toString())
                .getOrCreate();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    private static Dataset<Row> faces(int count) {
        return spark.range(0, count, 1, 2).selectExpr("id", "array(double(id % 4)) as features");
    }

    private static double sum(SparkSolution solution) {
        return solution.requireOptimal().x().collectAsList().stream()
                .mapToDouble(row -> row.getDouble(1))
                .sum();
    }

    private static Dataset<Row> random() {
        return faces(200)
                .filter(functions
                        .udf(() -> Math.random() < 0.5, DataTypes.BooleanType)
                        .asNondeterministic()
                        .apply());
    }

    @Test
    void aSampleWithoutASeedAndATableThatGrows() {
        SparkSolution sampled = SparkProblem.builder(faces(200).sample(0.5))
                .equalTo(1.2)
                .build()
                .solve();
        assertThat(List.of(sum(sampled), sum(sampled))).allMatch(total -> Math.abs(total - 1) < 1e-9);
        faces(4).write().saveAsTable("growing");
        SparkProblem problem =
                SparkProblem.builder(spark.table("growing")).equalTo(1.2).build();
        SparkSolution before = problem.solve();
        faces(4).write().insertInto("growing");
        SparkSolution after = problem.solve();
        assertThat(List.of(before.x().count(), after.x().count())).containsExactly(4L, 8L);
        assertThat(List.of(sum(before), sum(after))).allMatch(total -> Math.abs(total - 1) < 1e-9);
    }

    @Test
    void randomRowsAreAnErrorUnlessTheyArePinned() {
        SparkProblem.Builder builder = SparkProblem.builder(random()).equalTo(1.2);
        assertThatThrownBy(() -> builder.build().solve().x().first()).hasStackTraceContaining("pinRows");
        Options evicting = Options.builder().listener(progress -> evict()).build();
        assertThatThrownBy(() -> builder.build().solve(evicting))
                .isInstanceOf(IllegalStateException.class)
                .hasMessageContainingAll("other rows", "pinRows");
        SparkSolution pinned = builder.pinRows().build().solve(evicting);
        assertThat(sum(pinned)).isCloseTo(1, within(1e-9));
        pinned.release();
        assertThat(spark.sparkContext().getPersistentRDDs().isEmpty()).isTrue();
    }

    private static void evict() {
        JavaSparkContext.fromSparkContext(spark.sparkContext()).getPersistentRDDs().values().stream()
                .filter(rdd -> "elpis columns".equals(rdd.name()))
                .forEach(rdd ->
                        spark.sparkContext().env().blockManager().master().removeRdd(rdd.id(), true));
    }

    @Test
    void aRowThatTurnsBadIsNamed() {
        Column spoilt = functions
                .udf(() -> Boolean.getBoolean("spoilt") ? -1.0 : 1.0, DataTypes.DoubleType)
                .apply();
        SparkProblem problem = SparkProblem.builder(faces(8).withColumn("prior", spoilt))
                .equalTo(1.2)
                .build();
        try {
            assertThatThrownBy(() -> problem.solve(Options.builder()
                            .listener(progress -> {
                                System.setProperty("spoilt", "true");
                                evict();
                            })
                            .build()))
                    .hasMessageContaining("has the prior -1.0");
        } finally {
            System.clearProperty("spoilt");
        }
    }

    @ParameterizedTest
    @CsvSource({"spark.sql.caseSensitive, W, w", "spark.sql.parser.quotedRegexColumnNames, axb, a.b"})
    void namesResolveAsSparkResolvesThem(String setting, String decoy, String name) {
        Dataset<Row> frame =
                faces(4).selectExpr("id", "features", "1", "id + 1").toDF("id", "features", decoy, name);
        spark.conf().set(setting, true);
        try {
            assertThat(SparkProblem.builder(frame)
                            .priorColumn(name)
                            .equalTo(2)
                            .build()
                            .solve()
                            .result()
                            .duals()[0])
                    .isCloseTo(0, within(1e-8));
        } finally {
            spark.conf().unset(setting);
        }
    }

    @Test
    void idsFeaturesAndTheOutputColumn() {
        Dataset<Row> frame = faces(4).selectExpr("map(1, id) as X", "cast(features as array<float>) as features");
        SparkSolution solution = SparkProblem.builder(frame)
                .idColumn("x")
                .outputColumn("weight")
                .equalTo(1.5)
                .build()
                .solve();
        assertThat(solution.x().columns()).containsExactly("X", "weight");
        assertThat(solution.x().select("weight").first().getDouble(0)).isCloseTo(0.25, within(1e-9));
        assertThatThrownBy(() -> SparkProblem.builder(
                                faces(1).selectExpr("unhex('CAFE') as id", "array(double(null)) as features"))
                        .equalTo(1)
                        .build()
                        .solve())
                .hasMessageContaining("id 0xcafe has a feature that is NaN or null");
        assertThatThrownBy(() -> SparkProblem.builder(faces(1).selectExpr("*", "id as ID"))
                        .equalTo(1)
                        .build())
                .hasMessageContaining("ambiguous");
    }

    @Test
    @SuppressWarnings("unchecked")
    void sparkConnectIsRefused() {
        Class<?> remote = new ByteBuddy()
                .subclass(Dataset.class)
                .name("org.apache.spark.sql.connect.Dataset")
                .make()
                .load(getClass().getClassLoader())
                .getLoaded();
        assertThatThrownBy(() -> SparkProblem.builder((Dataset<Row>) new ObjenesisStd().newInstance(remote)))
                .hasMessageContaining("Spark Connect");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void boundsAndChiSquareMatchOneMachine(boolean chiSquare) {
        double[] lower = Arrays.stream(DATA.prior()).map(prior -> 0).toArray();
        double[] upper = Arrays.stream(DATA.prior()).map(prior -> 0.028 * prior).toArray();
        Problem.Builder local = DATA.local().bounds(lower, upper);
        SparkProblem.Builder remote = SparkProblem.builder(
                        DATA.frame(spark, 3).selectExpr("*", "0 as low", "0.028D * prior as high"))
                .equalTo(DATA.b())
                .boundColumns("low", "high");
        Solution expected = Elpis.solve((chiSquare ? local.chiSquare() : local).build());
        assertThat(IntStream.range(0, upper.length)).anyMatch(i -> upper[i] > 0 && expected.x(i) == upper[i]);
        Data.assertSame((chiSquare ? remote.chiSquare() : remote).build().solve(), expected);
        assertThat(remote.bounds(0, 1e-3).build().solve().result().reason())
                .contains("the bounds let the total reach only");
        double[] beyond = DATA.b().clone();
        beyond[1] = 0.99;
        assertThat(remote.bounds(0, 0.05).equalTo(beyond).build().solve().status())
                .isEqualTo(Status.INFEASIBLE);
    }
}
