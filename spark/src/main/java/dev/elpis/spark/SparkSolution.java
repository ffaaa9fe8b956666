package dev.elpis.spark;

import dev.elpis.solvers.NotOptimalException;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link SparkProblem}. It holds no cache or broadcast, unless the rows were pinned; see
 * {@link #release}.
 */
public final class SparkSolution {
    private final Result result;
    private final @Nullable Dataset<Row> x;
    private final Runnable unpin;

    SparkSolution(Result result, @Nullable Dataset<Row> x, Runnable unpin) {
        this.unpin = unpin;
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

    /**
     * Returns a lazy DataFrame of the id column and the weights, computed row by row from the input as the solve read
     * it. An action on it fails if the rows have changed since.
     *
     * @throws IllegalStateException if the solve was stopped before it had any point
     */
    public Dataset<Row> x() {
        if (x == null) {
            throw new IllegalStateException(
                    "there are no weights, because " + result.reason() + " before the first pass had ended");
        }
        return x;
    }

    /**
     * Frees the rows that {@link SparkProblem.Builder#pinRows} kept. After that, {@link #x} can no longer be computed.
     * Otherwise it does nothing.
     */
    public void release() {
        unpin.run();
    }

    @Override
    public String toString() {
        return result.status() + " after " + result.passes() + " passes";
    }
}
