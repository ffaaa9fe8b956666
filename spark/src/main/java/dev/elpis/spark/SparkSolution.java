package dev.elpis.spark;

import dev.elpis.solvers.NotOptimalException;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** The answer to a {@link SparkProblem}. It holds no cache or broadcast, so there is nothing to close. */
public final class SparkSolution {
    private final Result result;
    private final Dataset<Row> x;

    SparkSolution(Result result, Dataset<Row> x) {
        this.result = result;
        this.x = x;
    }

    /** Returns how the solve ended. */
    public Status status() {
        return result.status();
    }

    /**
     * Returns this solution if it is optimal.
     *
     * @throws NotOptimalException for any other status
     */
    public SparkSolution requireOptimal() {
        result.requireOptimal();
        return this;
    }

    /** Returns the multipliers, the certificate's residual and gap, the counts and any proof of infeasibility. */
    public Result result() {
        return result;
    }

    /** Returns a lazy DataFrame of the id column and a column {@code x}, computed from the input row by row. */
    public Dataset<Row> x() {
        return x;
    }

    @Override
    public String toString() {
        return result.status() + " after " + result.passes() + " passes";
    }
}
