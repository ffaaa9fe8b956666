package dev.elpis.spark;

import java.io.Serializable;
import java.util.HexFormat;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/**
 * How to read a row of the narrowed input: an id, its hash, the features, a prior and, if {@code boxed}, two bounds.
 * Tasks take it along.
 *
 * @param boxed whether the objective is separable within bounds, rather than entropy on a simplex
 */
record Format(int rows, boolean logarithmic, boolean boxed, boolean chiSquare) implements Serializable {
    static final int ID = 0;
    private static final int HASH = 1;
    private static final int FEATURES = 2;
    private static final int PRIOR = 3;
    private static final int LOWER = 4;
    private static final int UPPER = 5;

    /**
     * A column of the problem.
     *
     * @param indices the rows of the values, or null if there is a value for each
     * @param prior ξ for chi-square, and otherwise ln ξ
     */
    record Entry(
            int @Nullable [] indices, double[] values, double prior, double lower, double upper, long fingerprint) {}

    /** Says what is wrong with a row. It is caught in the task, or Spark would retry and wrap it. */
    static final class Fault extends Exception {
        private static final long serialVersionUID = 1;

        Fault(String message) {
            super(message, null, false, false);
        }

        Fault(Row row, String cause) {
            this("the row with id "
                    + (row.get(ID) instanceof byte[] bytes
                            ? "0x" + HexFormat.of().formatHex(bytes)
                            : row.get(ID)) + " " + cause);
        }
    }

    Entry read(Row row) throws Fault {
        if (row.anyNull()) {
            String lack =
                    row.isNullAt(FEATURES) ? "null features" : row.isNullAt(PRIOR) ? "a null prior" : "a null bound";
            throw row.isNullAt(ID) ? new Fault("a row has a null id") : new Fault(row, "has " + lack);
        }
        int[] indices = row.get(FEATURES) instanceof SparseVector sparse ? sparse.indices() : null;
        double[] values = values(row);
        double stated = row.getDouble(PRIOR);
        double log = logarithmic ? stated : StrictMath.log(stated);
        double prior = !chiSquare ? log : logarithmic ? StrictMath.exp(stated) : stated;
        if (!(Math.abs(log) <= 1e300 || log == Double.NEGATIVE_INFINITY) || prior == Double.POSITIVE_INFINITY) {
            throw new Fault(row, "has the " + (logarithmic ? "log prior " : "prior ") + stated);
        }
        double lower = boxed ? row.getDouble(LOWER) : 0;
        double upper = boxed ? row.getDouble(UPPER) : Double.POSITIVE_INFINITY;
        boolean dead = chiSquare ? prior == 0 : log == Double.NEGATIVE_INFINITY;
        if (!(lower <= upper && lower < Double.POSITIVE_INFINITY && upper > Double.NEGATIVE_INFINITY)
                || (lower < 0 && !chiSquare)
                || (dead && (lower > 0 || upper < 0))) {
            String which = ", which " + (chiSquare ? "admit no x" : "must be in order and not negative");
            throw new Fault(
                    row,
                    "has the bounds " + lower + " and " + upper + (dead ? ", but its prior of 0 makes x 0" : which));
        }
        long print = mix(mix(mix(row.getLong(HASH), stated), lower), upper);
        for (int k = 0; k < values.length; k++) {
            print = values[k] == 0 ? print : mix(print + (indices == null ? k : indices[k]), values[k]);
        }
        return new Entry(indices, values, prior, dead ? 0 : lower, dead ? 0 : upper, print);
    }

    private double[] values(Row row) throws Fault {
        Object features = row.get(FEATURES);
        double[] values = features instanceof SparseVector sparse
                ? sparse.values()
                : features instanceof Vector dense
                        ? dense.toArray()
                        : row.<Number>getList(FEATURES).stream()
                                .mapToDouble(value -> value == null ? Double.NaN : value.doubleValue())
                                .toArray();
        int size = features instanceof Vector vector ? vector.size() : values.length;
        if (size != rows) {
            throw new Fault(row, "has " + size + " features, but there are " + rows + " targets");
        }
        for (double value : values) {
            if (!Double.isFinite(value)) {
                boolean mayBeNull = !(features instanceof Vector) && Double.isNaN(value);
                throw new Fault(row, "has a feature that is " + value + (mayBeNull ? " or null" : ""));
            }
        }
        return values;
    }

    private static long mix(long hash, double value) {
        long mixed = (hash ^ Double.doubleToLongBits(value)) * 0x9E3779B97F4A7C15L;
        mixed = (mixed ^ mixed >>> 32) * 0xBF58476D1CE4E5B9L;
        return mixed ^ mixed >>> 29;
    }
}
