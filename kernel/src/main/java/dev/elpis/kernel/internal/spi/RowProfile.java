package dev.elpis.kernel.internal.spi;

/**
 * What presolve and the tolerance need to know of each row, over the columns that may be positive. The arrays are
 * read-only.
 *
 * @param entries what is known of the entries themselves
 * @param lowest a lower bound on (Ax)ⱼ over the domain, per unit of the total
 * @param highest the upper bound
 * @param fingerprints two products of each row with random vectors, side by side; rows beyond its end have none
 */
public record RowProfile(Ranges entries, double[] lowest, double[] highest, double[] fingerprints) {
    /**
     * The entries of each row.
     *
     * @param least the least magnitude that is not 0; it is 0 for an empty row
     * @param fill the share of the entries that are not 0; it is 0 if the entries are not known
     */
    public record Ranges(double[] min, double[] max, double[] least, double[] fill, long columns) {
        public static Ranges blank(int rows, long columns) {
            return new Ranges(new double[rows], new double[rows], new double[rows], new double[rows], columns);
        }

        public void set(int row, double low, double high, double smallest, double share) {
            min[row] = low;
            max[row] = high;
            least[row] = smallest;
            fill[row] = share;
        }

        /** Returns the ranges of the first rows, one for each exponent, times 2 to that power. */
        public Ranges scaled(int... exponents) {
            Ranges scaled = blank(exponents.length, columns);
            for (int j = 0; j < exponents.length; j++) {
                int by = exponents[j];
                scaled.set(j, Math.scalb(min[j], by), Math.scalb(max[j], by), Math.scalb(least[j], by), fill[j]);
            }
            return scaled;
        }

        public double magnitude(int row) {
            return Math.max(Math.abs(min[row]), Math.abs(max[row]));
        }
    }

    /** Returns the profile on the unit simplex, where a row ranges over its entries. */
    public static RowProfile onSimplex(Ranges entries, double[] fingerprints) {
        return new RowProfile(entries, entries.min, entries.max, fingerprints);
    }

    /** The same for rows that are known to differ from each other. */
    public static RowProfile onSimplex(Ranges entries) {
        return onSimplex(entries, new double[0]);
    }
}
