package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.engine.Engine;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructField;
import org.jspecify.annotations.Nullable;

/**
 * Minimise Σ xᵢ ln(xᵢ/ξᵢ) subject to a total and to targets on Ax, where each row of a DataFrame is a column of A: an
 * id, a Spark ML vector of features, and a prior. Immutable.
 *
 * <p>The DataFrame must give the same rows whenever it is computed: it is read again for x, and after a lost executor.
 */
public final class SparkProblem {
    private final Columns columns;
    private final TargetSet targets;
    private final Total total;

    private SparkProblem(Columns columns, TargetSet targets, Total total) {
        this.columns = columns;
        this.targets = targets;
        this.total = total;
    }

    /** Starts a problem with total 1 on the columns {@code id}, {@code features} and, if there is one, {@code prior}. */
    public static Builder builder(Dataset<Row> data) {
        return new Builder(data);
    }

    /** Solves with the default options. */
    public SparkSolution solve() {
        return solve(Options.defaults());
    }

    /**
     * Solves on the driver, with a Spark job for each pass. Nothing stays cached or broadcast afterwards. The options'
     * threads are the driver's.
     *
     * @throws IllegalArgumentException with its id, for a row that has a null, a NaN or a vector of the wrong size
     */
    public SparkSolution solve(Options options) {
        try (Run run = new Run(options);
                Cluster cluster = new Cluster(columns)) {
            Engine.Solved<Dataset<Row>> solved = Engine.solve(new ClusterModel(cluster, columns, targets, total), run);
            return new SparkSolution(solved.outcome(), solved.answer());
        }
    }

    /** Collects a problem. */
    public static final class Builder {
        private final Dataset<Row> data;
        private String id = "id";
        private String features = "features";
        private @Nullable String prior;
        private boolean logarithmic;
        private @Nullable Targets targets;
        private double total = 1;
        private boolean atMost;

        private Builder(Dataset<Row> data) {
            this.data = data;
            prior = Arrays.stream(data.columns())
                    .filter("prior"::equalsIgnoreCase)
                    .findFirst()
                    .orElse(null);
        }

        /** Names the column of ids, which may have any type. */
        public Builder idColumn(String name) {
            id = name;
            return this;
        }

        /** Names the column of vectors, each with an entry for every target. */
        public Builder featuresColumn(String name) {
            features = name;
            return this;
        }

        /** Names the column of ξ. */
        public Builder priorColumn(String name) {
            prior = name;
            logarithmic = false;
            return this;
        }

        /** Names a column of ln ξ, in place of the prior. */
        public Builder logPriorColumn(String name) {
            prior = name;
            logarithmic = true;
            return this;
        }

        /** Asks for Ax = b. */
        public Builder equalTo(double... b) {
            return targets(Targets.equalTo(b));
        }

        /** Sets targets of any kind, in place of earlier ones. */
        public Builder targets(Targets value) {
            targets = Objects.requireNonNull(value, "targets");
            return this;
        }

        /** Asks for Σx = total. */
        public Builder total(double value) {
            total = Checks.positive("total", value);
            atMost = false;
            return this;
        }

        /** Asks for Σx ≤ total. */
        public Builder totalAtMost(double value) {
            total(value);
            atMost = true;
            return this;
        }

        /**
         * Returns the problem, after checking the DataFrame's schema.
         *
         * @throws IllegalArgumentException if there are no targets, or a column is missing or has the wrong type
         */
        public SparkProblem build() {
            if (targets == null) {
                throw new IllegalArgumentException("the problem has no targets; call equalTo or targets");
            }
            Checks.that(
                    field(features).dataType().equals(SQLDataTypes.VectorType()),
                    "the column " + features + " must hold Spark ML vectors");
            Checks.that(
                    prior == null || field(prior).dataType() instanceof NumericType,
                    "the column " + prior + " must be numeric");
            String[] names = Stream.of(id, features, prior)
                    .filter(Objects::nonNull)
                    .map(name -> "`" + field(name).name().replace("`", "``") + "`")
                    .toArray(String[]::new);
            Columns columns = new Columns(data.selectExpr(names), new Columns.Format(targets.rows(), logarithmic));
            return new SparkProblem(
                    columns, TargetSet.of(targets), atMost ? Total.atMost(total) : Total.exactly(total));
        }

        private StructField field(String name) {
            return Arrays.stream(data.schema().fields())
                    .filter(field -> field.name().equalsIgnoreCase(name))
                    .findFirst()
                    .orElseThrow(() -> new IllegalArgumentException(
                            "the DataFrame has no column " + name + ", only " + String.join(", ", data.columns())));
        }
    }
}
