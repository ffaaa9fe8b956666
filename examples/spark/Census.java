import dev.elpis.kernel.Backend;
import dev.elpis.spark.SparkProblem;
import dev.elpis.spark.SparkSolution;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/** Weights 200,000 made-up people to a million, of whom 52 % are women, in three regions of known size. */
public final class Census {
    private Census() {}

    public static void main(String[] arguments) {
        SparkSession spark = SparkSession.builder().appName("census").getOrCreate();
        try {
            Dataset<Row> people = spark.range(200_000)
                    .selectExpr(
                            "id",
                            "array(int(id % 2 = 0), int(id % 2 = 1), int(id % 5 = 0), int(id % 5 = 1), int(id % 5 > 1)) as features");
            SparkSolution solution = SparkProblem.builder(people)
                    .equalTo(520_000, 480_000, 200_000, 260_000, 540_000)
                    .total(1_000_000)
                    .bounds(1, 8)
                    .outputColumn("weight")
                    .build()
                    .solve()
                    .requireOptimal();
            double sum = solution.x().groupBy().sum("weight").first().getDouble(0);
            System.out.println(solution.status() + " on the " + Backend.current() + " backend; the weights add up to "
                    + Math.round(sum));
        } finally {
            spark.stop();
        }
    }
}
