package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.report.Sample;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Result;
import dev.elpis.spark.SparkProblem;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The time of a pass on Spark and in the local kernel, on the same cores and the same columns. */
public final class SparkPoint {
    private static final int ROWS = 2000;
    private static final int LENGTH = 8;
    private static final int PASSES = 120;
    /** With fewer, the driver would fetch the columns and run no jobs. */
    private static final int FEW_COLUMNS = 300_000;

    private SparkPoint() {}

    private static Csc column(long id) {
        return Csc.random(ROWS, 1, column -> LENGTH, new SplittableRandom(id));
    }

    /**
     * Takes the columns and the turns; prints Spark's batches, the local ones, those of a job with next to no columns,
     * and whole solves in 2 and in 200 partitions.
     */
    public static void main(String[] arguments) {
        int columns = Integer.parseInt(arguments[0]);
        int cores = Runtime.getRuntime().availableProcessors();
        Matrix.Feed feed = Matrix.feed(ROWS);
        for (long id = 0; id < columns; id++) {
            Csc column = column(id);
            feed.addColumn(column.index(), column.values(), LENGTH);
        }
        Matrix matrix = feed.build();
        double[] b = new double[ROWS];
        DualOracle.of(matrix, new double[columns], Team.single())
                .evaluate(new SplittableRandom(2).doubles(b.length, -0.5, 0.5).toArray(), b);
        SparkSession spark = SparkSession.builder()
                .master("local[" + cores + "]")
                .config("spark.ui.enabled", false)
                .config("spark.log.level", "ERROR")
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.driver.bindAddress", "127.0.0.1")
                .getOrCreate();
        try {
            Sample idle = pace(options -> solve(frame(spark, FEW_COLUMNS, cores), b, options)).time;
            Sample distributed = Sample.MISSING;
            Sample local = Sample.MISSING;
            for (int turn = 0; turn < Integer.parseInt(arguments[1]); turn++) {
                Pace onSpark = pace(options -> solve(frame(spark, columns, cores), b, options));
                Pace inKernel = pace(options ->
                        Elpis.solve(Problem.builder(matrix).equalTo(b).build(), options));
                Lab.agree("Spark", onSpark.objective, inKernel.objective, 1e-9);
                distributed = distributed.fasterOf(onSpark.time);
                local = local.fasterOf(inKernel.time);
            }
            Stream.concat(Stream.of(distributed, local, idle), byPartitions(spark, b, Math.min(columns, 1_000_000)))
                    .forEach(time -> System.out.println(time.median() + " " + time.min() + " " + time.max()));
        } finally {
            spark.stop();
        }
    }

    /** Times whole solves of the same rows in few and in many partitions, in turns. The first turn warms up. */
    private static Stream<Sample> byPartitions(SparkSession spark, double[] b, int columns) {
        double[][] seconds = new double[2][4];
        for (int turn = 0; turn < 8; turn++) {
            Dataset<Row> frame = frame(spark, columns, turn % 2 == 0 ? 2 : 200);
            seconds[turn % 2][turn / 2] =
                    solve(frame, b, Options.defaults()).requireOptimal().seconds();
        }
        return Stream.of(seconds).map(own -> Sample.of(Arrays.copyOfRange(own, 1, own.length)));
    }

    private static Result solve(Dataset<Row> frame, double[] b, Options options) {
        return SparkProblem.builder(frame).equalTo(b).build().solve(options).result();
    }

    private static Dataset<Row> frame(SparkSession spark, int columns, int partitions) {
        MapFunction<Long, Row> generate = id -> {
            Csc column = column(id);
            return RowFactory.create(id, Vectors.sparse(ROWS, column.index(), column.entries()));
        };
        StructType schema = new StructType().add("id", DataTypes.LongType).add("features", SQLDataTypes.VectorType());
        return spark.range(0, columns, 1, partitions).map(generate, Encoders.row(schema));
    }

    private record Pace(Sample time, double objective) {}

    /** An iteration of the gradient method is one pass. The first half of them warm up. */
    private static Pace pace(Function<Options, Result> solve) {
        double[] clock = new double[PASSES + 1];
        Result result = solve.apply(Options.builder()
                .method(Method.FGM)
                .eps(1e-30)
                .maxIterations(PASSES)
                .listener(progress -> clock[(int) progress.iterations()] = progress.seconds())
                .build());
        return new Pace(
                Sample.ofBatches(IntStream.range(PASSES / 2 + 6, PASSES)
                        .mapToDouble(k -> 1e3 * (clock[k + 1] - clock[k]))
                        .toArray()),
                result.objective());
    }
}
