package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.SPECIES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** The Vector API twin. Tails are scalar, because JDK 17 turns a masked store into a call per lane. */
final class VectorLoops implements Loops {
    /** Short runs keep the rounding of a sum small, and discarded exponentials in L1. */
    private static final int EXP_RUN = 1024;

    private static final ThreadLocal<double[]> DISCARDED = ThreadLocal.withInitial(() -> new double[EXP_RUN]);

    @Override
    public int lanes() {
        return COUNT;
    }

    @Override
    public double max(double[] a, int from, int n) {
        // Compare and blend: Java's max must order NaN and −0, which takes five instructions on x86.
        DoubleVector m0 = DoubleVector.broadcast(SPECIES, Double.NEGATIVE_INFINITY);
        DoubleVector m1 = m0;
        DoubleVector m2 = m0;
        DoubleVector m3 = m0;
        // Four streams, as this is often the first read from memory.
        int quarter = n / 4 & -COUNT;
        for (int k = from; k < from + quarter; k += COUNT) {
            DoubleVector v0 = DoubleVector.fromArray(SPECIES, a, k);
            DoubleVector v1 = DoubleVector.fromArray(SPECIES, a, k + quarter);
            DoubleVector v2 = DoubleVector.fromArray(SPECIES, a, k + 2 * quarter);
            DoubleVector v3 = DoubleVector.fromArray(SPECIES, a, k + 3 * quarter);
            m0 = m0.blend(v0, m0.lt(v0));
            m1 = m1.blend(v1, m1.lt(v1));
            m2 = m2.blend(v2, m2.lt(v2));
            m3 = m3.blend(v3, m3.lt(v3));
        }
        double max = m0.max(m1).max(m2.max(m3)).reduceLanes(VectorOperators.MAX);
        int i = 4 * quarter;
        for (; i < n; i++) {
            if (a[from + i] > max) {
                max = a[from + i];
            }
        }
        return max;
    }

    @Override
    public void maxAndSumExp(double[] a, int from, int n, double[] maxima, double[] sums, int slot) {
        double[] spill = Lanes.spill();
        int end = from + (n & -EXP_RUN);
        // The tail goes first, so that every later run has the same length.
        double max = Math.max(max(a, end, from + n - end), max(a, from, Math.min(n, EXP_RUN)));
        double sum = expRun(a, end, from + n - end, Exp.shiftFor(max), DISCARDED.get(), 0);
        for (int at = from; at < end; at += EXP_RUN) {
            VectorExp.sumAndLookAhead(a, at, EXP_RUN, Exp.shiftFor(max), Math.min(at + EXP_RUN, end - EXP_RUN), spill);
            sum += Lanes.sum(spill, 0);
            double next = Lanes.max(spill, 1);
            if (next > max) {
                sum *= Exp.rebase(max, next);
                max = next;
            }
        }
        maxima[slot] = max;
        sums[slot] = sum;
    }

    @Override
    public double exp(double[] a, int from, int n, double shift, double[] out) {
        double sum = 0;
        for (int i = 0; i < n; i += EXP_RUN) {
            sum += expRun(a, from + i, Math.min(EXP_RUN, n - i), shift, out, from + i);
        }
        return sum;
    }

    private double expRun(double[] a, int from, int n, double shift, double[] out, int to) {
        double sum = 0;
        if (n >= COUNT) {
            double[] spill = Lanes.spill();
            VectorExp.exp(a, from, n, shift, out, to, spill);
            sum = Lanes.sum(spill, 0);
        }
        for (int i = n & -COUNT; i < n; i++) {
            out[to + i] = Exp.fused(a[from + i] - shift);
            sum += out[to + i];
        }
        return sum;
    }

    @Override
    public double expOfScaled(double base, double factor, double a, double shift) {
        return a == Double.POSITIVE_INFINITY ? 0 : Exp.fused(Math.fma(a, factor, base) - shift);
    }

    @Override
    public double sum(double[] a, int from, int n) {
        double[] spill = Lanes.spill();
        DoubleVector sums = DoubleVector.zero(SPECIES);
        int i = 0;
        for (; i <= n - 2 * COUNT; i += 2 * COUNT) {
            sums = sums.add(DoubleVector.fromArray(SPECIES, a, from + i)
                    .add(DoubleVector.fromArray(SPECIES, a, from + i + COUNT)));
        }
        sums.intoArray(spill, 0);
        double sum = Lanes.sum(spill, 0);
        for (; i < n; i++) {
            sum += a[from + i];
        }
        return sum;
    }

    @Override
    public void affine(double[] a, int from, int n, double shift, double factor, double[] out, int to) {
        int i = 0;
        for (; i <= n - COUNT; i += COUNT) {
            DoubleVector.fromArray(SPECIES, a, from + i).sub(shift).mul(factor).intoArray(out, to + i);
        }
        for (; i < n; i++) {
            out[to + i] = (a[from + i] - shift) * factor;
        }
    }

    @Override
    public double addScaledMax(double[] base, double factor, double[] a, int n, double[] out) {
        DoubleVector factors = DoubleVector.broadcast(SPECIES, factor);
        DoubleVector forbidden = DoubleVector.broadcast(SPECIES, Double.POSITIVE_INFINITY);
        DoubleVector never = DoubleVector.broadcast(SPECIES, Double.NEGATIVE_INFINITY);
        int i = 0;
        for (; i <= n - COUNT; i += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, a, i);
            v.fma(factors, DoubleVector.fromArray(SPECIES, base, i))
                    .blend(never, v.eq(forbidden))
                    .intoArray(out, i);
        }
        for (; i < n; i++) {
            out[i] = a[i] == Double.POSITIVE_INFINITY ? Double.NEGATIVE_INFINITY : Math.fma(a[i], factor, base[i]);
        }
        return max(out, 0, n);
    }

    @Override
    public void axpy(double factor, double[] x, int from, double[] y, int to, int n) {
        DoubleVector factors = DoubleVector.broadcast(SPECIES, factor);
        int i = 0;
        for (; i <= n - COUNT; i += COUNT) {
            DoubleVector.fromArray(SPECIES, x, from + i)
                    .fma(factors, DoubleVector.fromArray(SPECIES, y, to + i))
                    .intoArray(y, to + i);
        }
        for (; i < n; i++) {
            y[to + i] = Math.fma(x[from + i], factor, y[to + i]);
        }
    }

    @Override
    public FloatLoops floats() {
        return new VectorFloatLoops();
    }

    @Override
    public PairLoops pairs() {
        return new VectorPairLoops();
    }

    @Override
    public void shiftFinite(double[] a, int n, double shift, double[] out) {
        DoubleVector forbidden = DoubleVector.broadcast(SPECIES, Double.POSITIVE_INFINITY);
        DoubleVector zero = DoubleVector.zero(SPECIES);
        int i = 0;
        for (; i <= n - COUNT; i += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, a, i);
            v.sub(shift).blend(zero, v.eq(forbidden)).intoArray(out, i);
        }
        for (; i < n; i++) {
            out[i] = a[i] == Double.POSITIVE_INFINITY ? 0 : a[i] - shift;
        }
    }

    @Override
    public double minMaxSum(double[] a, double[] figures) {
        double[] spill = Lanes.spill();
        surveyLanes(a, spill);
        for (int lane = 0; lane < COUNT; lane++) {
            figures[0] = Math.min(figures[0], spill[lane]);
            figures[1] = Math.max(figures[1], spill[COUNT + lane]);
        }
        return Lanes.sum(spill, 2) + ScalarLoops.surveyFrom(a.length & -COUNT, a, figures);
    }

    private static void surveyLanes(double[] a, double[] spill) {
        DoubleVector infinity = DoubleVector.broadcast(SPECIES, Double.POSITIVE_INFINITY);
        DoubleVector min = infinity;
        DoubleVector max = DoubleVector.broadcast(SPECIES, Double.NEGATIVE_INFINITY);
        DoubleVector sum = DoubleVector.zero(SPECIES);
        for (int i = 0; i <= a.length - COUNT; i += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, a, i);
            min = min.blend(v, v.lt(min));
            DoubleVector finite = v.blend(max, v.eq(infinity));
            max = max.blend(finite, max.lt(finite));

            sum = sum.add(v);
        }
        min.intoArray(spill, 0);
        max.intoArray(spill, COUNT);
        sum.intoArray(spill, 2 * COUNT);
    }

    @Override
    public double dot(double[] a, int fromA, double[] b, int fromB, int n) {
        double[] spill = Lanes.spill();
        DoubleVector even = DoubleVector.zero(SPECIES);
        DoubleVector odd = even;
        int i = 0;
        for (; i <= n - 2 * COUNT; i += 2 * COUNT) {
            even = DoubleVector.fromArray(SPECIES, a, fromA + i)
                    .fma(DoubleVector.fromArray(SPECIES, b, fromB + i), even);
            odd = DoubleVector.fromArray(SPECIES, a, fromA + i + COUNT)
                    .fma(DoubleVector.fromArray(SPECIES, b, fromB + i + COUNT), odd);
        }
        even.add(odd).intoArray(spill, 0);
        double sum = Lanes.sum(spill, 0);
        for (; i < n; i++) {
            sum += a[fromA + i] * b[fromB + i];
        }
        return sum;
    }

    @Override
    public double dotSquares(double[] a, int from, double[] w, int n) {
        double[] spill = Lanes.spill();
        DoubleVector sums = DoubleVector.zero(SPECIES);
        int i = 0;
        for (; i <= n - COUNT; i += COUNT) {
            DoubleVector v = DoubleVector.fromArray(SPECIES, a, from + i);
            sums = sums.add(v.mul(v).mul(DoubleVector.fromArray(SPECIES, w, i)));
        }
        sums.intoArray(spill, 0);
        double sum = Lanes.sum(spill, 0);
        for (; i < n; i++) {
            sum += a[from + i] * a[from + i] * w[i];
        }
        return sum;
    }

    @Override
    public double dotDistances(double[] a, int from, double centre, double[] w, int n) {
        double[] spill = Lanes.spill();
        DoubleVector sums = DoubleVector.zero(SPECIES);
        int i = 0;
        for (; i <= n - COUNT; i += COUNT) {
            sums = DoubleVector.fromArray(SPECIES, a, from + i)
                    .sub(centre)
                    .abs()
                    .fma(DoubleVector.fromArray(SPECIES, w, i), sums);
        }
        sums.intoArray(spill, 0);
        double sum = Lanes.sum(spill, 0);
        for (; i < n; i++) {
            sum += Math.abs(a[from + i] - centre) * w[i];
        }
        return sum;
    }

    @Override
    public void gatherTile(double[] tile, int[] rows, int n, double[] lambda, double[] z) {
        for (int r = 0; r < rows.length / 4; r++) {
            VectorTiles.gatherFour(tile, rows, r, n, lambda, z);
        }
        for (int r = rows.length & -4; r < rows.length; r++) {
            axpy(lambda[rows[r]], tile, r * n, z, 0, n);
        }
    }

    @Override
    public void scatterTile(double[] tile, int[] rows, int n, double[] x, double[] sums) {
        double[] spill = Lanes.spill();
        int quarter = rows.length / 4;
        for (int r = 0; r < quarter; r++) {
            VectorTiles.dotFour(tile, r * n, quarter * n, n, x, spill);
            for (int k = 0; k < 4; k++) {
                int slot = r + k * quarter;
                double sum = Lanes.sum(spill, k);
                for (int j = n & -COUNT; j < n; j++) {
                    sum += tile[slot * n + j] * x[j];
                }
                sums[rows[slot]] += sum;
            }
        }
        for (int r = 4 * quarter; r < rows.length; r++) {
            sums[rows[r]] += dot(tile, r * n, x, 0, n);
        }
    }

    @Override
    public void nesterov(
            double[] lambda, double[] u, double[] gradient, double delta, double step, double beta, int from, int to) {
        int i = from;
        for (; i <= to - COUNT; i += COUNT) {
            DoubleVector at = DoubleVector.fromArray(SPECIES, u, i);
            DoubleVector next = DoubleVector.fromArray(SPECIES, gradient, i)
                    .sub(at.mul(delta))
                    .mul(step)
                    .add(at);
            next.sub(DoubleVector.fromArray(SPECIES, lambda, i))
                    .mul(beta)
                    .add(next)
                    .intoArray(u, i);
            next.intoArray(lambda, i);
        }
        ScalarLoops.momentum(lambda, u, gradient, delta, step, beta, i, to);
    }

    @Override
    public void clip(double[] x, double[] slope, double[] lower, double[] upper, int from, int n) {
        DoubleVector zero = DoubleVector.zero(SPECIES);
        int i = 0;
        for (; i <= n - COUNT; i += COUNT) {
            DoubleVector free = DoubleVector.fromArray(SPECIES, x, i);
            DoubleVector clipped = free.max(DoubleVector.fromArray(SPECIES, lower, from + i))
                    .min(DoubleVector.fromArray(SPECIES, upper, from + i));
            zero.blend(DoubleVector.fromArray(SPECIES, slope, i), clipped.eq(free))
                    .intoArray(slope, i);
            clipped.intoArray(x, i);
        }
        ScalarLoops.clipRange(x, slope, lower, upper, from, i, n);
    }

    @Override
    public void solveTile(double[] pack, int at, double[][] lines, int first, double[] inversePivots) {
        for (int k = 0; k < TILE; k++) {
            for (int lane = 0; lane < TILE; lane += COUNT) {
                VectorTiles.substitute(pack, at + lane, k, lines[first + k], first, inversePivots[first + k]);
            }
        }
    }

    @Override
    public void addOuter(double sign, double[] left, double[] right, int depth, double[][] c, int row, int column) {
        for (int r = 0; r < TILE; r += VectorOuter.ROWS) {
            for (int lane = 0; lane < TILE; lane += 2 * COUNT) {
                VectorOuter.add(sign, left, r, right, lane, depth, c, row + r, column + lane);
            }
        }
    }

    @Override
    public void log(double[] a, int n, double[] out) {
        int done = VectorLog.pays(n) ? n & -COUNT : 0;
        if (done > 0) {
            VectorLog.log(a, n, out);
        }
        for (int i = done; i < n; i++) {
            out[i] = Log.of(Math.max(a[i], Double.MIN_NORMAL));
        }
    }
}
