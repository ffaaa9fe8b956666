package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.SPECIES;

import jdk.incubator.vector.DoubleVector;

/** Computed costs and seeds on the Vector API. */
final class VectorPairLoops implements PairLoops {
    @Override
    public void squaredLogits(
            double[] base, double factor, double[][] cloud, double[] point, int from, int to, double[] out) {
        double[] xs = cloud[0];
        double[] ys = cloud[1];
        double[] zs = cloud[2];
        DoubleVector ownX = DoubleVector.broadcast(SPECIES, point[0]);
        DoubleVector ownY = DoubleVector.broadcast(SPECIES, point[1]);
        DoubleVector ownZ = DoubleVector.broadcast(SPECIES, point[2]);
        DoubleVector scale = DoubleVector.broadcast(SPECIES, factor);
        int j = from;
        for (; j <= to - COUNT; j += COUNT) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, xs, j).sub(ownX);
            DoubleVector y = DoubleVector.fromArray(SPECIES, ys, j).sub(ownY);
            DoubleVector z = DoubleVector.fromArray(SPECIES, zs, j).sub(ownZ);
            z.fma(z, y.fma(y, x.mul(x)))
                    .fma(scale, DoubleVector.fromArray(SPECIES, base, j))
                    .intoArray(out, j);
        }
        PairLoops.super.squaredLogits(base, factor, cloud, point, j, to, out);
    }

    @Override
    public void convolve(double[] e, int n, double[] taps, double[] out) {
        for (int i = 0; i < n; i += 4 * COUNT) {
            convolveFour(e, n, taps, i, out);
        }
    }

    /** Four vectors of outputs stay in registers, and hide each other's latency. */
    private static void convolveFour(double[] e, int n, double[] taps, int first, double[] out) {
        DoubleVector s0 = DoubleVector.zero(SPECIES);
        DoubleVector s1 = s0;
        DoubleVector s2 = s0;
        DoubleVector s3 = s0;
        for (int k = 0; k < n; k++) {
            DoubleVector weight = DoubleVector.broadcast(SPECIES, e[n - 1 - k]);
            s0 = DoubleVector.fromArray(SPECIES, taps, first + k).fma(weight, s0);
            s1 = DoubleVector.fromArray(SPECIES, taps, first + k + COUNT).fma(weight, s1);
            s2 = DoubleVector.fromArray(SPECIES, taps, first + k + 2 * COUNT).fma(weight, s2);
            s3 = DoubleVector.fromArray(SPECIES, taps, first + k + 3 * COUNT).fma(weight, s3);
        }
        s0.intoArray(out, first);
        s1.intoArray(out, first + COUNT);
        s2.intoArray(out, first + 2 * COUNT);
        s3.intoArray(out, first + 3 * COUNT);
    }

    @Override
    public void dotFour(double[][] rows, int[] four, double[] x, double[] out) {
        double[] spill = Lanes.spill();
        dotLanes(rows[four[0]], rows[four[1]], rows[four[2]], rows[four[3]], x, spill);
        for (int k = 0; k < four.length; k++) {
            double sum = Lanes.sum(spill, k);
            for (int j = x.length & -COUNT; j < x.length; j++) {
                sum += rows[four[k]][j] * x[j];
            }
            out[four[k]] = sum;
        }
    }

    private static void dotLanes(double[] a, double[] b, double[] c, double[] d, double[] x, double[] spill) {
        DoubleVector ofA = DoubleVector.zero(SPECIES);
        DoubleVector ofB = ofA;
        DoubleVector ofC = ofA;
        DoubleVector ofD = ofA;
        for (int j = 0; j <= x.length - COUNT; j += COUNT) {
            DoubleVector shared = DoubleVector.fromArray(SPECIES, x, j);
            ofA = DoubleVector.fromArray(SPECIES, a, j).fma(shared, ofA);
            ofB = DoubleVector.fromArray(SPECIES, b, j).fma(shared, ofB);
            ofC = DoubleVector.fromArray(SPECIES, c, j).fma(shared, ofC);
            ofD = DoubleVector.fromArray(SPECIES, d, j).fma(shared, ofD);
        }
        ofA.intoArray(spill, 0);
        ofB.intoArray(spill, COUNT);
        ofC.intoArray(spill, 2 * COUNT);
        ofD.intoArray(spill, 3 * COUNT);
    }

    @Override
    public void addFour(double[][] rows, int[] four, double[] factors, double[] y) {
        double[] a = rows[four[0]];
        double[] b = rows[four[1]];
        double[] c = rows[four[2]];
        double[] d = rows[four[3]];
        DoubleVector timesA = DoubleVector.broadcast(SPECIES, factors[four[0]]);
        DoubleVector timesB = DoubleVector.broadcast(SPECIES, factors[four[1]]);
        DoubleVector timesC = DoubleVector.broadcast(SPECIES, factors[four[2]]);
        DoubleVector timesD = DoubleVector.broadcast(SPECIES, factors[four[3]]);
        int j = 0;
        for (; j <= a.length - COUNT; j += COUNT) {
            DoubleVector sum = DoubleVector.fromArray(SPECIES, y, j);
            sum = DoubleVector.fromArray(SPECIES, a, j).fma(timesA, sum);
            sum = DoubleVector.fromArray(SPECIES, b, j).fma(timesB, sum);
            sum = DoubleVector.fromArray(SPECIES, c, j).fma(timesC, sum);
            DoubleVector.fromArray(SPECIES, d, j).fma(timesD, sum).intoArray(y, j);
        }
        for (; j < a.length; j++) {
            for (int i : four) {
                y[j] = Math.fma(rows[i][j], factors[i], y[j]);
            }
        }
    }
}
