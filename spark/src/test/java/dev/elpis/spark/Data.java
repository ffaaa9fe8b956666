package dev.elpis.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** One problem, for Spark and for a single machine. */
record Data(double[][] a, double[] prior, double[] b) {
    static final StructType SCHEMA = new StructType()
            .add("id", DataTypes.StringType)
            .add("features", SQLDataTypes.VectorType())
            .add("prior", DataTypes.DoubleType);

    static Data random(int m, int n) {
        Random random = new Random(1);
        double[][] a = Stream.generate(() ->
                        random.doubles(n).map(value -> value < 0.7 ? 0 : value).toArray())
                .limit(m)
                .toArray(double[][]::new);
        double[] prior =
                random.doubles(n).map(value -> value < 0.05 ? 0 : value).toArray();
        double[] x = IntStream.range(0, n)
                .mapToDouble(j -> a[0][j] > 0 ? 0 : prior[j] * (1 + 3 * a[1][j]))
                .toArray();
        double sum = Arrays.stream(x).sum();
        return new Data(
                a,
                prior,
                Arrays.stream(a)
                        .mapToDouble(row -> IntStream.range(0, n)
                                .mapToDouble(j -> row[j] * x[j] / sum)
                                .sum())
                        .toArray());
    }

    static SparkSession.Builder loopback(String master) {
        return SparkSession.builder()
                .master(master)
                .config("spark.ui.enabled", false)
                .config("spark.driver.host", "127.0.0.1")
                .config("spark.driver.bindAddress", "127.0.0.1");
    }

    Dataset<Row> frame(SparkSession spark, int partitions) {
        List<Row> rows = IntStream.range(0, prior.length)
                .mapToObj(j -> {
                    Vector features = Vectors.dense(
                            Arrays.stream(a).mapToDouble(row -> row[j]).toArray());
                    return RowFactory.create("c" + j, j % 2 == 0 ? features : features.toSparse(), prior[j]);
                })
                .toList();
        // The rows travel in a closure, which Kryo never sees.
        MapFunction<Long, Row> pick = place -> rows.get(place.intValue());
        return spark.range(0, rows.size(), 1, partitions).map(pick, Encoders.row(SCHEMA));
    }

    Problem.Builder local() {
        return Problem.builder(Matrix.fromRows(a)).prior(prior).equalTo(b);
    }

    static void assertSame(SparkSolution solution, Solution expected) {
        assertThat(solution.status()).isEqualTo(Status.OPTIMAL).isEqualTo(expected.status());
        assertThat(solution.result().objective()).isCloseTo(expected.objective(), within(1e-7));
        double[] x = new double[expected.x().length];
        Arrays.fill(x, -1);
        solution.x()
                .collectAsList()
                .forEach(row -> x[Integer.parseInt(row.<String>getAs("id").substring(1))] = row.<Double>getAs("x"));
        assertThat(x).containsExactly(expected.x(), within(1e-8));
        IntStream.range(0, x.length).forEach(j -> assertThat(x[j] == 0).isEqualTo(expected.x(j) == 0));
    }

    static SparkSession.Builder withStrictKryo(SparkSession.Builder builder) {
        return builder.config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
                .config("spark.kryo.registrationRequired", true);
    }

    /** Columns of ten entries, most of them in the first rows. */
    static Dataset<Row> sparse(SparkSession spark, int targets, long columns, int partitions) {
        MapFunction<Long, Row> make = id ->
                RowFactory.create(id, column(targets, id), Math.exp(2 * new SplittableRandom(~id).nextGaussian()));
        return spark.range(0, columns, 1, partitions)
                .map(
                        make,
                        Encoders.row(new StructType()
                                .add("id", DataTypes.LongType)
                                .add("features", SQLDataTypes.VectorType())
                                .add("prior", DataTypes.DoubleType)));
    }

    private static SparseVector column(int targets, long id) {
        SplittableRandom random = new SplittableRandom(id);
        int[] rows = IntStream.concat(
                        IntStream.of((int) (id % targets)), random.doubles(9).mapToInt(u -> (int) (u * u * targets)))
                .distinct()
                .sorted()
                .toArray();
        return new SparseVector(targets, rows, random.doubles(rows.length).toArray());
    }

    /** Returns the targets that equal weights on those columns meet. */
    static double[] means(int targets, long columns) {
        double[] means = new double[targets];
        for (long id = 0; id < columns; id++) {
            SparseVector features = column(targets, id);
            IntStream.range(0, features.indices().length)
                    .forEach(k -> means[features.indices()[k]] += features.values()[k] / columns);
        }
        return means;
    }
}
