package dev.elpis.spark;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Minimise Σ xᵢ ln(xᵢ/ξᵢ) subject to a total and to targets on Ax, where each row of a DataFrame is a column of A: an
 * id, a vector or an array of features, and a prior. Immutable.
 *
 * <p>Each solve reads the DataFrame afresh. It is computed again for x, and after a lost executor; if it then gives
 * other rows, that is an error. See {@link Builder#pinRows}.
 */
public final class SparkProblem {
    private final Columns columns;
    private final TargetSet targets;
    private final Total total;
    private final boolean pinned;

    private SparkProblem(Columns columns, TargetSet targets, Total total, boolean pinned) {
        this.pinned = pinned;
        this.columns = columns;
        this.targets = targets;
        this.total = total;
    }

    /**
     * Starts a problem with total 1 on the columns {@code id}, {@code features} and, if there is one, {@code prior}.
     */
    public static Builder builder(Dataset<Row> data) {
        Versions.check(org.apache.spark.package$.MODULE$.SPARK_VERSION());
        // The classes of the classic DataFrame are absent from a Connect client, so only the name can be asked.
        Checks.that(
                !data.getClass().getName().startsWith("org.apache.spark.sql.connect."),
                "Elpis needs a classic Spark session, and this DataFrame belongs to Spark Connect; run it with spark-submit on the cluster");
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
     * @throws IllegalStateException if a partition that had to be computed again gave other rows
     */
    public SparkSolution solve(Options options) {
        try (Run run = new Run(options)) {
            return new SparkSolve(columns, targets, total, run).solve(pinned);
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
        private Total total = Total.exactly(1);
        private String output = "x";
        private boolean pinned;
        private boolean chiSquare;
        private @Nullable Supplier<List<Column>> bounds;

        private Builder(Dataset<Row> data) {
            this.data = data;
            prior = Arrays.stream(data.columns())
                    .filter(name -> Columns.isSameName(data, name, "prior"))
                    .findFirst()
                    .orElse(null);
        }

        /** Names the column of ids, which may have any type. */
        public Builder idColumn(String name) {
            id = name;
            return this;
        }

        /** Names the column of Spark ML vectors or of arrays of numbers, each with an entry for every target. */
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

        /** Names the column of the weights in {@link SparkSolution#x}. It is {@code x} by default. */
        public Builder outputColumn(String name) {
            output = Objects.requireNonNull(name, "name");
            return this;
        }

        /**
         * Names two columns with a lower and an upper bound on each x. Under entropy the lower ones must not be
         * negative.
         */
        public Builder boundColumns(String lower, String upper) {
            bounds = () -> List.of(Columns.numbers(data, lower), Columns.numbers(data, upper));
            return this;
        }

        /**
         * Holds every x within the same bounds.
         *
         * @throws IllegalArgumentException if the lower bound is above the upper one
         */
        public Builder bounds(double lower, double upper) {
            Checks.that(lower <= upper, "the lower bound " + lower + " is above the upper bound " + upper);
            bounds = () -> List.of(functions.lit(lower), functions.lit(upper));
            return this;
        }

        /** Minimises Σ (xᵢ − ξᵢ)²/2ξᵢ in place of entropy. No x is negative unless a bound allows it. */
        public Builder chiSquare() {
            chiSquare = true;
            return this;
        }

        /**
         * Keeps the rows of each solve on the executors, in memory or on disk, so that input that is random or changing
         * is computed only once. They stay until {@link SparkSolution#release}. An executor that is lost takes its rows
         * with it, and the job then fails.
         */
        public Builder pinRows() {
            pinned = true;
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
            total = Total.exactly(Checks.positive("total", value));
            return this;
        }

        /** Asks for Σx ≤ total. */
        public Builder totalAtMost(double value) {
            total = Total.atMost(Checks.positive("total", value));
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
            List<Column> narrowed = new ArrayList<>(List.of(
                    Columns.features(data, features),
                    prior == null ? functions.lit(1.0) : Columns.numbers(data, prior)));
            if (bounds != null) {
                narrowed.addAll(bounds.get());
            } else if (chiSquare) {
                narrowed.addAll(List.of(functions.lit(0.0), functions.lit(Double.POSITIVE_INFINITY)));
            }
            int ids = Columns.require(data, id);
            if (Columns.isSameName(data, id, output)) {
                LoggerFactory.getLogger("dev.elpis.spark")
                        .warn(
                                "The ids and the weights are both called {}, so the weights cannot be selected or written. Name them with outputColumn.",
                                output);
            }
            Format format = new Format(targets.rows(), logarithmic, bounds != null || chiSquare, chiSquare);
            return new SparkProblem(
                    new Columns(data, ids, narrowed, format, output), TargetSet.of(targets), total, pinned);
        }
    }
}
