package dev.elpis.kernel.internal.simd;

/** The twin for JVMs without usable vectors. Sums keep several accumulators, since C2 may not reorder them. */
final class ScalarLoops implements Loops {
    @Override
    public int lanes() {
        return 1;
    }

    @Override
    public double max(double[] a, int from, int n) {
        double max = Double.NEGATIVE_INFINITY;
        for (int i = from; i < from + n; i++) {
            if (a[i] > max) {
                max = a[i];
            }
        }
        return max;
    }

    @Override
    public void maxAndSumExp(double[] a, int from, int n, double[] maxima, double[] sums, int slot) {
        maxima[slot] = max(a, from, n);
        double shift = Exp.shiftFor(maxima[slot]);
        double sum = 0;
        for (int i = from; i < from + n; i++) {
            sum += Exp.plain(a[i] - shift);
        }
        sums[slot] = sum;
    }

    @Override
    public double exp(double[] a, int from, int n, double shift, double[] out) {
        double sum = 0;
        for (int i = from; i < from + n; i++) {
            out[i] = Exp.plain(a[i] - shift);
            sum += out[i];
        }
        return sum;
    }

    @Override
    public void affine(double[] a, int from, int n, double shift, double factor, double[] out, int to) {
        for (int i = 0; i < n; i++) {
            out[to + i] = (a[from + i] - shift) * factor;
        }
    }

    @Override
    public double addScaledMax(double[] base, double factor, double[] a, int n, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] == Double.POSITIVE_INFINITY ? Double.NEGATIVE_INFINITY : base[i] + factor * a[i];
        }
        return max(out, 0, n);
    }

    @Override
    public double expOfScaled(double base, double factor, double a, double shift) {
        return a == Double.POSITIVE_INFINITY ? 0 : Exp.plain(base + factor * a - shift);
    }

    @Override
    public double sum(double[] a, int from, int n) {
        double sum = 0;
        for (int i = from; i < from + n; i++) {
            sum += a[i];
        }
        return sum;
    }

    @Override
    public void axpy(double factor, double[] x, int from, double[] y, int to, int n) {
        for (int i = 0; i < n; i++) {
            y[to + i] += factor * x[from + i];
        }
    }

    @Override
    public FloatLoops floats() {
        return new ScalarFloatLoops();
    }

    @Override
    public void shiftFinite(double[] a, int n, double shift, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = a[i] == Double.POSITIVE_INFINITY ? 0 : a[i] - shift;
        }
    }

    @Override
    public double minMaxSum(double[] a, double[] figures) {
        return surveyFrom(0, a, figures);
    }

    static double surveyFrom(int first, double[] a, double[] figures) {
        double sum = 0;
        for (int i = first; i < a.length; i++) {
            figures[0] = a[i] < figures[0] ? a[i] : figures[0];
            figures[1] = a[i] > figures[1] && a[i] < Double.POSITIVE_INFINITY ? a[i] : figures[1];

            sum += a[i];
        }
        return sum;
    }

    @Override
    public double dot(double[] a, int fromA, double[] b, int fromB, int n) {
        double even = 0;
        double odd = 0;
        int i = 0;
        for (; i < n - 1; i += 2) {
            even += a[fromA + i] * b[fromB + i];
            odd += a[fromA + i + 1] * b[fromB + i + 1];
        }
        return even + odd + (i < n ? a[fromA + i] * b[fromB + i] : 0);
    }

    @Override
    public double dotSquares(double[] a, int from, double[] w, int n) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += a[from + i] * a[from + i] * w[i];
        }
        return sum;
    }

    @Override
    public double dotDistances(double[] a, int from, double centre, double[] w, int n) {
        double sum = 0;
        for (int i = 0; i < n; i++) {
            sum += Math.abs(a[from + i] - centre) * w[i];
        }
        return sum;
    }

    @Override
    public void gatherTile(double[] tile, int[] rows, int n, double[] lambda, double[] z) {
        for (int r = 0; r < rows.length; r++) {
            axpy(lambda[rows[r]], tile, r * n, z, 0, n);
        }
    }

    @Override
    public void scatterTile(double[] tile, int[] rows, int n, double[] x, double[] sums) {
        for (int r = 0; r < rows.length; r++) {
            sums[rows[r]] += dot(tile, r * n, x, 0, n);
        }
    }

    @Override
    public void nesterov(
            double[] lambda, double[] u, double[] gradient, double delta, double step, double beta, int from, int to) {
        momentum(lambda, u, gradient, delta, step, beta, from, to);
    }

    static void momentum(
            double[] lambda, double[] u, double[] gradient, double delta, double step, double beta, int from, int to) {
        for (int i = from; i < to; i++) {
            double next = u[i] + (gradient[i] - u[i] * delta) * step;
            u[i] = next + (next - lambda[i]) * beta;
            lambda[i] = next;
        }
    }

    @Override
    public void clip(double[] x, double[] slope, double[] lower, double[] upper, int from, int n) {
        clipRange(x, slope, lower, upper, from, 0, n);
    }

    static void clipRange(double[] x, double[] slope, double[] lower, double[] upper, int from, int start, int n) {
        for (int i = start; i < n; i++) {
            double clipped = Math.min(Math.max(x[i], lower[from + i]), upper[from + i]);
            if (clipped != x[i]) {
                slope[i] = 0;
            }
            x[i] = clipped;
        }
    }

    @Override
    public void solveTile(double[] pack, int at, double[][] lines, int first, double[] inversePivots) {
        for (int k = 0; k < TILE; k++) {
            for (int p = 0; p < k; p++) {
                axpy(-lines[first + k][first + p], pack, at + p * TILE, pack, at + k * TILE, TILE);
            }
            affine(pack, at + k * TILE, TILE, 0, inversePivots[first + k], pack, at + k * TILE);
        }
    }

    @Override
    public void addOuter(double sign, double[] left, double[] right, int depth, double[][] c, int row, int column) {
        for (int first = 0; first < TILE; first += 4) {
            for (int j = 0; j < TILE; j++) {
                double s0 = 0;
                double s1 = 0;
                double s2 = 0;
                double s3 = 0;
                for (int k = 0; k < depth * TILE; k += TILE) {
                    double r = right[k + j];
                    s0 += left[k + first] * r;
                    s1 += left[k + first + 1] * r;
                    s2 += left[k + first + 2] * r;
                    s3 += left[k + first + 3] * r;
                }
                c[row + first][column + j] += sign * s0;
                c[row + first + 1][column + j] += sign * s1;
                c[row + first + 2][column + j] += sign * s2;
                c[row + first + 3][column + j] += sign * s3;
            }
        }
    }

    @Override
    public void log(double[] a, int n, double[] out) {
        for (int i = 0; i < n; i++) {
            out[i] = Log.of(Math.max(a[i], Double.MIN_NORMAL));
        }
    }
}
