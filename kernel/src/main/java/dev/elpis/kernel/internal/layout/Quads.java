package dev.elpis.kernel.internal.layout;

/**
 * Pieces of four entries of one column each. The four 16-bit rows share a word; the mask that extracts one is the
 * length of a power-of-two array less 1, which also lets C2 drop the bounds check.
 *
 * @param values four a piece; empty if all are 1
 */
record Quads(long[] rows, char[] columns, double[] values) {
    static Quads over(char[] columns, boolean ones) {
        return new Quads(new long[columns.length], columns, new double[ones ? 0 : 4 * columns.length]);
    }

    /** Makes piece q of the stage's entries from k on. */
    void set(int q, int column, Stage stage, int k) {
        int[] index = stage.rows;
        columns[q] = (char) column;
        rows[q] = index[k] | (long) index[k + 1] << 16 | (long) index[k + 2] << 32 | (long) index[k + 3] << 48;
        for (int i = 0; i < 4 && !stage.ones; i++) {
            values[4 * q + i] = stage.values[k + i];
        }
    }

    private static double sum(long four, double[] lambda, int mask) {
        return (lambda[(int) four & mask] + lambda[(int) (four >>> 16) & mask])
                + (lambda[(int) (four >>> 32) & mask] + lambda[(int) (four >>> 48) & mask]);
    }

    private static double dot(long four, double[] a, int q, double[] lambda, int mask) {
        return (a[4 * q] * lambda[(int) four & mask] + a[4 * q + 1] * lambda[(int) (four >>> 16) & mask])
                + (a[4 * q + 2] * lambda[(int) (four >>> 32) & mask]
                        + a[4 * q + 3] * lambda[(int) (four >>> 48) & mask]);
    }

    void gatherOnes(double[] lambda, double[] z) {
        for (int q = 0; q < rows.length; q++) {
            z[columns[q]] += sum(rows[q], lambda, lambda.length - 1);
        }
    }

    void gather(double[] lambda, double[] z) {
        for (int q = 0; q < rows.length; q++) {
            z[columns[q]] += dot(rows[q], values, q, lambda, lambda.length - 1);
        }
    }

    /** Gathers these pieces and a twin's of the same columns. */
    void gatherOnesWith(Quads twin, double[] lambda, double[] z) {
        int mask = lambda.length - 1;
        for (int q = 0; q < rows.length; q++) {
            z[columns[q]] += sum(rows[q], lambda, mask) + sum(twin.rows[q], lambda, mask);
        }
    }

    /** Gathers these pieces and a twin's of the same columns; two streams from memory are faster than one. */
    void gatherWith(Quads twin, double[] lambda, double[] z) {
        int mask = lambda.length - 1;
        for (int q = 0; q < rows.length; q++) {
            z[columns[q]] += dot(rows[q], values, q, lambda, mask) + dot(twin.rows[q], twin.values, q, lambda, mask);
        }
    }

    void scatterOnes(double[] x, double[] sums) {
        int mask = sums.length - 1;
        for (int q = 0; q < rows.length; q++) {
            long four = rows[q];
            double weight = x[columns[q]];
            sums[(int) four & mask] += weight;
            sums[(int) (four >>> 16) & mask] += weight;
            sums[(int) (four >>> 32) & mask] += weight;
            sums[(int) (four >>> 48) & mask] += weight;
        }
    }

    void scatter(double[] x, double[] sums) {
        int mask = sums.length - 1;
        for (int q = 0; q < rows.length; q++) {
            long four = rows[q];
            double weight = x[columns[q]];
            sums[(int) four & mask] += values[4 * q] * weight;
            sums[(int) (four >>> 16) & mask] += values[4 * q + 1] * weight;
            sums[(int) (four >>> 32) & mask] += values[4 * q + 2] * weight;
            sums[(int) (four >>> 48) & mask] += values[4 * q + 3] * weight;
        }
    }

    void scatterSquares(double[] w, double[] sums) {
        int mask = sums.length - 1;
        for (int q = 0; q < rows.length; q++) {
            long four = rows[q];
            double weight = w[columns[q]];
            sums[(int) four & mask] += values[4 * q] * values[4 * q] * weight;
            sums[(int) (four >>> 16) & mask] += values[4 * q + 1] * values[4 * q + 1] * weight;
            sums[(int) (four >>> 32) & mask] += values[4 * q + 2] * values[4 * q + 2] * weight;
            sums[(int) (four >>> 48) & mask] += values[4 * q + 3] * values[4 * q + 3] * weight;
        }
    }

    void scatterDeviations(double[] x, double[] centres, double[] sums) {
        int mask = sums.length - 1;
        for (int q = 0; q < rows.length; q++) {
            double weight = x[columns[q]];
            for (int k = 0; k < 4; k++) {
                int row = (int) (rows[q] >>> 16 * k) & mask;
                sums[row] += Block.deviation(values[4 * q + k], centres[row]) * weight;
            }
        }
    }

    void unpack(Codebook codebook, Entries out) {
        for (int k = 0; k < 4 * rows.length; k++) {
            codebook.decode(
                    columns[k >> 2], (char) (rows[k >> 2] >>> 16 * (k & 3)), values.length == 0 ? 1 : values[k], out);
        }
    }
}
