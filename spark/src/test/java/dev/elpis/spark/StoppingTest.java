package dev.elpis.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.solvers.Options;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Targets;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.apache.spark.SparkContext;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A stop ends our jobs, and only ours. The input here would take minutes, so a test that ends has cancelled it. */
@Tag("slow")
@Timeout(60)
class StoppingTest {
    private static final CountDownLatch NEVER = new CountDownLatch(1);
    private static final AtomicInteger WAITING = new AtomicInteger();
    private static SparkSession spark;

    @BeforeAll
    static void start() {
        spark = Data.loopback("local[3]").getOrCreate();
    }

    @AfterAll
    static void stop() {
        spark.stop();
    }

    private static Dataset<Row> endless() {
        Column prior = functions
                .udf(
                        () -> {
                            WAITING.incrementAndGet();
                            try {
                                return NEVER.await(10, TimeUnit.MINUTES) ? 1.0 : 2.0;
                            } finally {
                                WAITING.decrementAndGet();
                            }
                        },
                        DataTypes.DoubleType)
                .apply();
        return spark.range(0, 4, 1, 1)
                .selectExpr("id", "array(double(id)) as features")
                .withColumn("prior", prior);
    }

    private static void await(int tasks) {
        while (WAITING.get() != tasks) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    @ParameterizedTest
    @CsvSource({"time, false", "interrupt, false", "interrupt, true", "stop, true", "host, false", "host, true"})
    void aStopDuringTheRead(String way, boolean shuffled) throws Exception {
        SparkContext context = spark.sparkContext();
        CompletableFuture<?> other = CompletableFuture.runAsync(() -> {
            context.setJobGroup("other", "", true);
            endless().collectAsList();
        });
        await(1);
        Thread solver = Thread.currentThread();
        context.setJobGroup("host", "", false);
        CompletableFuture<?> stopper = CompletableFuture.runAsync(
                () -> {
                    if (way.equals("interrupt") || way.equals("host")) {
                        await(2);
                        if (way.equals("host")) {
                            context.cancelJobGroup("host");
                        } else {
                            solver.interrupt();
                        }
                    }
                },
                task -> new Thread(task).start());
        Options options = Options.builder()
                .timeLimit(Duration.ofSeconds(way.equals("time") ? 1 : 1000))
                .stopWhen(() -> way.equals("stop") && WAITING.get() == 2)
                .build();
        SparkSolution solution = SparkProblem.builder(shuffled ? endless().repartition(2) : endless())
                .equalTo(1)
                .build()
                .solve(options);
        assertThat(Thread.interrupted()).isEqualTo(way.equals("interrupt"));
        stopper.join();
        assertThat(solution.status()).isEqualTo(way.equals("time") ? Status.TIME_LIMIT : Status.CANCELLED);
        assertThatThrownBy(solution::x).hasMessageContaining("no weights");
        await(1);
        assertThat(other).isNotDone();
        assertThat(context.getPersistentRDDs().isEmpty()).isTrue();
        context.clearJobGroup();
        context.cancelJobGroup("other");
        await(0);
    }

    @Test
    void aJobThatTheHostCancelsLeavesTheBestPoint() {
        SparkContext context = spark.sparkContext();
        Data data = Data.random(4, 100);
        context.setJobGroup("doomed", "", false);
        SparkSolution solution = SparkProblem.builder(data.frame(spark, 2))
                .targets(Targets.equalTo(0.2, 0.3, 0.2, 0.3))
                .total(1)
                .build()
                .solve(Options.builder()
                        .listener(progress -> {
                            if (progress.iterations() == 1) {
                                context.cancelJobGroupAndFutureJobs("doomed");
                            }
                        })
                        .build());
        context.clearJobGroup();
        assertThat(solution.status()).isEqualTo(Status.CANCELLED);
        assertThat(solution.result().residual()).isLessThan(0.05);
        assertThat(solution.x().groupBy().sum("x").first().getDouble(0)).isCloseTo(1, within(1e-12));
    }
}
