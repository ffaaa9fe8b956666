package dev.elpis.spark;

import java.io.Serializable;
import java.util.stream.IntStream;
import org.apache.spark.api.java.function.MapFunction;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Encoders;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** The input, narrowed to id, features and perhaps a prior, in that order. */
record Columns(Dataset<Row> data, Format format) {
    /** How to read a row; tasks take it along. */
    record Format(int rows, boolean logarithmic) implements Serializable {
        double logPrior(Row row) {
            double prior = row.length() < 3 ? 1 : ((Number) row.get(2)).doubleValue();
            return logarithmic ? prior : StrictMath.log(prior);
        }

        /** What is wrong with a row; null if nothing is. */
        @Nullable
        String fault(Row row) {
            if (row.isNullAt(0)) {
                return "a row has a null id";
            }
            String cause = cause(row);
            return cause == null ? null : "the row with id " + row.get(0) + " " + cause;
        }

        private @Nullable String cause(Row row) {
            if (row.anyNull()) {
                return row.isNullAt(1) ? "has null features" : "has a null prior";
            }
            Vector features = row.getAs(1);
            if (features.size() != rows) {
                return "has " + features.size() + " features, but there are " + rows + " targets";
            }
            for (double value : values(features)) {
                if (!Double.isFinite(value)) {
                    return "has a feature that is " + value;
                }
            }
            double logPrior = logPrior(row);
            return Math.abs(logPrior) <= 1e300 || logPrior == Double.NEGATIVE_INFINITY
                    ? null
                    : "has the " + (logarithmic ? "log prior " : "prior ") + row.get(2);
        }
    }

    /** The stored values, without a copy. */
    static double[] values(Vector features) {
        return features instanceof SparseVector sparse ? sparse.values() : features.toArray();
    }

    /** x = total·exp(ln ξ − maxLogPrior + ⟨a − centres,λ⟩ − relativeLogZ). */
    Dataset<Row> weights(double[] lambda, double[] centres, double maxLogPrior, double relativeLogZ, double total) {
        Format reader = format;
        int[] centred =
                IntStream.range(0, centres.length).filter(j -> centres[j] != 0).toArray();
        MapFunction<Row, Row> weigh = row -> {
            Vector features = row.getAs(1);
            double[] values = values(features);
            double logit = reader.logPrior(row) - maxLogPrior;
            for (int k = 0; k < values.length; k++) {
                int j = features instanceof SparseVector sparse ? sparse.indices()[k] : k;
                logit += centres[j] == 0 ? values[k] * lambda[j] : 0;
            }
            for (int j : centred) {
                logit += (features.apply(j) - centres[j]) * lambda[j];
            }
            return RowFactory.create(row.get(0), total == 0 ? 0 : total * StrictMath.exp(logit - relativeLogZ));
        };
        return data.map(
                weigh,
                Encoders.row(new StructType().add(data.schema().fields()[0]).add("x", DataTypes.DoubleType, false)));
    }
}
