package dev.elpis.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.solvers.Status;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.scheduler.SparkListener;
import org.apache.spark.scheduler.SparkListenerJobStart;
import org.apache.spark.scheduler.StageInfo;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.util.LongAccumulator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import scala.jdk.javaapi.CollectionConverters;

/** Partitions, spills and memory. These take too long for every build. */
@Tag("slow")
@Timeout(400)
class ScaleTest {
    /** Solves, and returns the number of tasks in the last job. */
    private static int tasksOf(SparkSession spark, Dataset<Row> frame, double[] b, List<double[]> duals)
            throws Exception {
        AtomicInteger tasks = new AtomicInteger();
        spark.sparkContext().addSparkListener(new SparkListener() {
            @Override
            public void onJobStart(SparkListenerJobStart job) {
                tasks.set(Collections.max(
                                CollectionConverters.asJava(job.stageInfos()),
                                Comparator.comparingInt(StageInfo::stageId))
                        .numTasks());
            }
        });
        duals.add(SparkProblem.builder(frame)
                .equalTo(b)
                .build()
                .solve()
                .requireOptimal()
                .result()
                .duals());
        spark.sparkContext().listenerBus().waitUntilEmpty();
        return tasks.get();
    }

    @ParameterizedTest
    @CsvSource({"200, 2000", "1, 300000", "7, 300000"})
    void tasksFitTheCoresAndTheBitsDoNotDependOnThem(int partitions, int columns) throws Exception {
        List<double[]> duals = new ArrayList<>();
        for (int cores : new int[] {1, 2, 3}) {
            try (SparkSession spark =
                    Data.withStrictKryo(Data.loopback("local[" + cores + "]")).getOrCreate()) {
                Dataset<Row> frame = Data.sparse(spark, 20, columns, partitions);
                assertThat(tasksOf(spark, frame, Data.means(20, columns), duals))
                        .isBetween(cores, 4 * cores);
                assertThat(spark.sparkContext().getPersistentRDDs().isEmpty()).isTrue();
            }
        }
        assertThat(duals).allMatch(own -> Arrays.equals(own, duals.get(0)));
    }

    @Test
    void chunksThatDoNotFitSpillAndTheInputIsReadOnce() throws IOException {
        try (SparkSession spark = Data.withStrictKryo(Data.loopback("local[2]"))
                .config("spark.memory.fraction", 0.01)
                .getOrCreate()) {
            Dataset<Row> frame = Data.sparse(spark, 20, 400_000, 2);
            double[] b = Data.means(20, 400_000);
            LongAccumulator reads = spark.sparkContext().longAccumulator();
            FilterFunction<Row> counted = row -> {
                reads.add(1);
                return true;
            };
            assertThat(SparkProblem.builder(frame.filter(counted))
                            .equalTo(b)
                            .build()
                            .solve()
                            .status())
                    .isEqualTo(Status.OPTIMAL);
            assertThat(reads.value()).isEqualTo(400_000);
        }
    }

    /**
     * The first is gathered on the driver. The second merges its Hessians on the executors, and the third cannot ship
     * any.
     */
    @ParameterizedTest
    @CsvSource({"7000, 20000, 1g", "300, 20000, 2m", "600, 20000, 1m"})
    void hessiansTakeAFormThatFits(int targets, int columns, String maxResult) throws IOException {
        try (SparkSession spark = Data.withStrictKryo(Data.loopback("local[8]"))
                .config("spark.driver.maxResultSize", maxResult)
                .getOrCreate()) {
            Dataset<Row> frame = Data.sparse(spark, targets, columns, 16);
            double[] b = Data.means(targets, columns);
            SparkSolution solution =
                    SparkProblem.builder(frame).equalTo(b).build().solve().requireOptimal();
            assertThat(solution.x().groupBy().sum("x").first().getDouble(0)).isCloseTo(1, within(1e-9));
        }
    }
}
