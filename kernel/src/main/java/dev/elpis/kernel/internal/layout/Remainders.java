package dev.elpis.kernel.internal.layout;

/**
 * The up to three entries that a column has beyond its {@link Quads}.
 *
 * @param pairs two rows and the column, from the low bits up
 * @param singles the row and the column
 */
record Remainders(long[] pairs, double[] pairValues, int[] singles, double[] singleValues) {
    static Remainders of(int pairs, int singles, boolean ones) {
        return new Remainders(
                new long[pairs], new double[ones ? 0 : 2 * pairs], new int[singles], new double[ones ? 0 : singles]);
    }

    void setPair(int p, int column, Stage stage, int k) {
        pairs[p] = stage.rows[k] | (long) stage.rows[k + 1] << 16 | (long) column << 32;
        for (int i = 0; i < 2 && !stage.ones; i++) {
            pairValues[2 * p + i] = stage.values[k + i];
        }
    }

    void setSingle(int s, int column, Stage stage, int k) {
        singles[s] = stage.rows[k] | column << 16;
        if (!stage.ones) {
            singleValues[s] = stage.values[k];
        }
    }

    void gatherOnes(double[] lambda, double[] z) {
        int mask = lambda.length - 1;
        for (long pair : pairs) {
            z[(int) (pair >>> 32)] += lambda[(int) pair & mask] + lambda[(int) (pair >>> 16) & mask];
        }
        for (int single : singles) {
            z[single >>> 16] += lambda[single & mask];
        }
    }

    void gather(double[] lambda, double[] z) {
        int mask = lambda.length - 1;
        for (int p = 0; p < pairs.length; p++) {
            long pair = pairs[p];
            z[(int) (pair >>> 32)] += pairValues[2 * p] * lambda[(int) pair & mask]
                    + pairValues[2 * p + 1] * lambda[(int) (pair >>> 16) & mask];
        }
        for (int s = 0; s < singles.length; s++) {
            z[singles[s] >>> 16] += singleValues[s] * lambda[singles[s] & mask];
        }
    }

    void scatterOnes(double[] x, double[] sums) {
        int mask = sums.length - 1;
        for (long pair : pairs) {
            double weight = x[(int) (pair >>> 32)];
            sums[(int) pair & mask] += weight;
            sums[(int) (pair >>> 16) & mask] += weight;
        }
        for (int single : singles) {
            sums[single & mask] += x[single >>> 16];
        }
    }

    void scatter(double[] x, double[] sums) {
        int mask = sums.length - 1;
        for (int p = 0; p < pairs.length; p++) {
            long pair = pairs[p];
            double weight = x[(int) (pair >>> 32)];
            sums[(int) pair & mask] += pairValues[2 * p] * weight;
            sums[(int) (pair >>> 16) & mask] += pairValues[2 * p + 1] * weight;
        }
        for (int s = 0; s < singles.length; s++) {
            sums[singles[s] & mask] += singleValues[s] * x[singles[s] >>> 16];
        }
    }

    void scatterSquares(double[] w, double[] sums) {
        int mask = sums.length - 1;
        for (int p = 0; p < pairs.length; p++) {
            long pair = pairs[p];
            double weight = w[(int) (pair >>> 32)];
            sums[(int) pair & mask] += pairValues[2 * p] * pairValues[2 * p] * weight;
            sums[(int) (pair >>> 16) & mask] += pairValues[2 * p + 1] * pairValues[2 * p + 1] * weight;
        }
        for (int s = 0; s < singles.length; s++) {
            sums[singles[s] & mask] += singleValues[s] * singleValues[s] * w[singles[s] >>> 16];
        }
    }

    void scatterDeviations(double[] x, double[] centres, double[] sums) {
        for (int k = 0; k < 2 * pairs.length; k++) {
            int row = (char) (pairs[k >> 1] >>> 16 * (k & 1));
            sums[row] += Block.deviation(pairValues[k], centres[row]) * x[(int) (pairs[k >> 1] >>> 32)];
        }
        for (int s = 0; s < singles.length; s++) {
            int row = (char) singles[s];
            sums[row] += Block.deviation(singleValues[s], centres[row]) * x[singles[s] >>> 16];
        }
    }

    void unpack(Codebook codebook, Entries out) {
        for (int k = 0; k < 2 * pairs.length; k++) {
            double value = pairValues.length == 0 ? 1 : pairValues[k];
            codebook.decode((int) (pairs[k >> 1] >>> 32), (char) (pairs[k >> 1] >>> 16 * (k & 1)), value, out);
        }
        for (int k = 0; k < singles.length; k++) {
            codebook.decode(singles[k] >>> 16, (char) singles[k], singleValues.length == 0 ? 1 : singleValues[k], out);
        }
    }
}
