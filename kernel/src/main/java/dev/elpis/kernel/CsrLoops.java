package dev.elpis.kernel;

/**
 * Unchecked loops over the entries of compressed rows that have no runs. They are scalar on both backends, as gather
 * instructions measured slower than plain loads.
 */
record CsrLoops(int[] index, double[] values) {
    /** Long rows go this many at a time, which keeps as many streams from memory in flight. */
    static final int GROUP = 4;

    void gatherRows(int[] starts, int from, int to, double[] x, double[] out) {
        for (int i = from; i < to; i++) {
            out[i] = dot(starts[i], starts[i + 1], x);
        }
    }

    void scatterRows(int[] starts, int from, int to, double[] y, double[] out) {
        for (int i = from; i < to; i++) {
            add(starts[i], starts[i + 1], y[i], out);
        }
    }

    /** Unrolled by hand, in loops that C2 does not count: its own pre- and post-loops would outweigh a short row. */
    double dot(int begin, int end, double[] x) {
        double sum = 0;
        int k = begin;
        for (; end - k >= 8; k += 8) {
            sum += (dotTwo(k, x) + dotTwo(k + 2, x)) + (dotTwo(k + 4, x) + dotTwo(k + 6, x));
        }
        for (; end - k >= 2; k += 2) {
            sum += dotTwo(k, x);
        }
        return k < end ? sum + values[k] * x[index[k]] : sum;
    }

    private double dotTwo(int k, double[] x) {
        return values[k] * x[index[k]] + values[k + 1] * x[index[k + 1]];
    }

    void add(int begin, int end, double factor, double[] out) {
        int k = begin;
        for (; end - k >= 8; k += 8) {
            addTwo(k, factor, out);
            addTwo(k + 2, factor, out);
            addTwo(k + 4, factor, out);
            addTwo(k + 6, factor, out);
        }
        for (; end - k >= 2; k += 2) {
            addTwo(k, factor, out);
        }
        if (k < end) {
            out[index[k]] += values[k] * factor;
        }
    }

    private void addTwo(int k, double factor, double[] out) {
        out[index[k]] += values[k] * factor;
        out[index[k + 1]] += values[k + 1] * factor;
    }

    /** Adds the products of the group of rows from i on to their entries of {@code out}. */
    void gatherGroup(int[] begins, int[] ends, int i, double[] x, double[] out) {
        int common = shortest(begins, ends, i);
        int k0 = begins[i];
        int k1 = begins[i + 1];
        int k2 = begins[i + 2];
        int k3 = begins[i + 3];
        double s0 = 0;
        double s1 = 0;
        double s2 = 0;
        double s3 = 0;
        for (int k = 0; k < common; k++) {
            s0 += values[k0 + k] * x[index[k0 + k]];
            s1 += values[k1 + k] * x[index[k1 + k]];
            s2 += values[k2 + k] * x[index[k2 + k]];
            s3 += values[k3 + k] * x[index[k3 + k]];
        }
        out[i] += s0;
        out[i + 1] += s1;
        out[i + 2] += s2;
        out[i + 3] += s3;
        for (int row = i; row < i + GROUP; row++) {
            out[row] += dot(begins[row] + common, ends[row], x);
        }
    }

    void scatterGroup(int[] begins, int[] ends, int i, double[] y, double[] out) {
        int common = shortest(begins, ends, i);
        int k0 = begins[i];
        int k1 = begins[i + 1];
        int k2 = begins[i + 2];
        int k3 = begins[i + 3];
        double y0 = y[i];
        double y1 = y[i + 1];
        double y2 = y[i + 2];
        double y3 = y[i + 3];
        for (int k = 0; k < common; k++) {
            out[index[k0 + k]] += values[k0 + k] * y0;
            out[index[k1 + k]] += values[k1 + k] * y1;
            out[index[k2 + k]] += values[k2 + k] * y2;
            out[index[k3 + k]] += values[k3 + k] * y3;
        }
        for (int row = i; row < i + GROUP; row++) {
            add(begins[row] + common, ends[row], y[row], out);
        }
    }

    private static int shortest(int[] begins, int[] ends, int i) {
        return Math.min(
                Math.min(ends[i] - begins[i], ends[i + 1] - begins[i + 1]),
                Math.min(ends[i + 2] - begins[i + 2], ends[i + 3] - begins[i + 3]));
    }
}
