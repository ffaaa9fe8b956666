package dev.elpis.solvers.internal.model.calibration;

/**
 * Averages the entries of a household's members. A value that all of them share is kept to the bit. Otherwise a row of
 * ones would vary by rounding, and the solver would move the weights to meet that noise.
 */
final class MemberMeans {
    /** For each row: how many members have an entry, where the first stands, and how much the others exceed it. */
    private final int[] seen;

    private final int[] place;
    private final double[] excess;

    MemberMeans(int rows) {
        seen = new int[rows];
        place = new int[rows];
        excess = new double[rows];
    }

    /** Replaces a run of entries by one for each of their rows, and returns the next free place. */
    int average(int members, int[] index, double[] values, int from, int to) {
        int end = from;
        for (int k = from; k < to; k++) {
            int row = index[k];
            if (seen[row] == 0) {
                place[row] = end;
                index[end] = row;
                values[end++] = values[k];
                excess[row] = 0;
            } else {
                excess[row] += values[k] - values[place[row]];
            }
            seen[row]++;
        }
        for (int k = from; k < end; k++) {
            int row = index[k];
            values[k] = seen[row] == members
                    ? values[k] + excess[row] / members
                    : (seen[row] * values[k] + excess[row]) / members;
            seen[row] = 0;
        }
        return end;
    }
}
