package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Lanes.COUNT;
import static dev.elpis.kernel.internal.simd.Lanes.fma;

/** The products of compressed rows with {@link Runs}. They are made like the loops of {@link Loops}. */
public final class RunLoops {
    /**
     * Neighbouring rows add to the same sums, and would wait for each other's stores. So this many distant rows take
     * turns.
     */
    private static final int STREAMS = 8;

    private static final int MAX_STRIDE = 127;

    private final Tiers tiers;

    RunLoops(Tiers tiers) {
        this.tiers = tiers;
    }

    /** out += Ax, on the rows from {@code from} to before {@code to}. */
    public void gather(Runs a, int from, int to, double[] x, double[] out) {
        double[] lanes = Lanes.byRow();
        for (int first = from, count; first < to; first += count) {
            count = Math.min(Lanes.ROWS, to - first);
            if (tiers.admits(Loop.RUNS, COUNT * (a.vectorStarts()[first + count] - a.vectorStarts()[first]))) {
                VectorRuns.gather(a.vectorStarts(), first, count, a.vectors(), a.columns(), a.values(), x, lanes);
            } else {
                gatherByLane(a, first, count, x, lanes);
            }
            finish(a, first, count, x, lanes, out);
        }
    }

    private static void gatherByLane(Runs a, int first, int count, double[] x, double[] lanes) {
        for (int at = 0; at < count * COUNT; at++) {
            int row = first + at / COUNT;
            double sum = 0;
            for (int v = a.vectorStarts()[row], end = a.vectorStarts()[row + 1]; end - v > 0; v++) {
                int k = a.vectors()[v] + at % COUNT;
                sum = fma(a.values()[k], x[a.index()[k]], sum);
            }
            lanes[at] = sum;
        }
    }

    private static void finish(Runs a, int first, int count, double[] x, double[] lanes, double[] out) {
        int[] loose = a.loose();
        for (int r = 0, e = a.looseStarts()[first]; r < count; r++) {
            int at = r * COUNT;
            double sum = COUNT == 4
                    ? (lanes[at] + lanes[at + 1]) + (lanes[at + 2] + lanes[at + 3])
                    : SliceLoops.sum(lanes, at);
            for (int end = a.looseStarts()[first + r + 1]; end - e > 0; e++) {
                sum += a.values()[loose[e]] * x[a.index()[loose[e]]];
            }
            out[first + r] += sum;
        }
    }

    /** out += Aᵀy. */
    public void scatter(Runs a, double[] y, double[] out) {
        for (int first = 0, count; first < y.length; first += count) {
            count = Math.min(STREAMS * MAX_STRIDE, y.length - first);
            int stride = (count + STREAMS - 1) / STREAMS;
            if (tiers.admits(
                    Loop.RUNS, COUNT * Math.min(1 << 20, a.vectorStarts()[first + count] - a.vectorStarts()[first]))) {
                VectorRuns.scatter(
                        a.vectorStarts(), first, count, stride, a.vectors(), a.columns(), a.values(), y, out);
            } else {
                scatterByLane(a, first, count, stride, y, out);
            }
            scatterLoose(a, first, count, y, out);
        }
    }

    private static void scatterByLane(Runs a, int first, int count, int stride, double[] y, double[] out) {
        for (int turn = 0; turn < stride; turn++) {
            for (int row = first + turn; row < first + count; row += stride) {
                for (int v = a.vectorStarts()[row]; v < a.vectorStarts()[row + 1]; v++) {
                    for (int lane = 0, k = a.vectors()[v], column = a.index()[k]; lane < COUNT; lane++) {
                        out[column + lane] = fma(a.values()[k + lane], y[row], out[column + lane]);
                    }
                }
            }
        }
    }

    private static void scatterLoose(Runs a, int first, int count, double[] y, double[] out) {
        int[] loose = a.loose();
        for (int row = first, e = a.looseStarts()[first]; row < first + count; row++) {
            for (int end = a.looseStarts()[row + 1]; end - e > 0; e++) {
                out[a.index()[loose[e]]] += a.values()[loose[e]] * y[row];
            }
        }
    }
}
