package dev.elpis.kernel.internal.util;

import dev.elpis.kernel.internal.simd.Simd;

/**
 * Arithmetic on vectors over rows, shared among the team if they are long. The runs depend only on the length, so the
 * bits do not depend on the team. It allocates nothing, and is not thread-safe.
 */
public final class TeamVectors {
    /** Shorter vectors lie in the calling thread's cache, and are done before a helper would have started. */
    public static final int MIN_SHARED = 1 << 16;

    private static final int RUNS = 128;

    /** Work on the entries from {@code from} to before {@code to}, which returns its part of a sum. */
    public interface Range {
        double run(int from, int to);
    }

    private final Workers team;
    private final int length;
    private final double[] parts;
    private final Workers.Job runPart = (part, worker) -> runPart(part);
    private double[] x = {};
    private double[] y = {};
    private double factor;
    private final Range dot = (from, to) -> Simd.get().dot(x, from, y, from, to - from);
    private final Range add = (from, to) -> {
        Simd.get().axpy(factor, x, from, y, from, to - from);
        return 0;
    };
    private final Range scale = (from, to) -> {
        Simd.get().affine(x, from, to - from, 0, factor, y, from);
        return 0;
    };
    private Range work = dot;

    /** The work on an entry takes about as long as {@code effort} entries of a dot product. */
    public TeamVectors(Workers team, int length, int effort) {
        this.team = team;
        this.length = length;
        parts = new double[(long) length * effort < MIN_SHARED ? 1 : RUNS];
    }

    /** Runs the work on all entries, and returns the sum of its parts. */
    public double sum(Range range) {
        work = range;
        team.run(parts.length, runPart);
        return Vectors.sum(parts);
    }

    private void runPart(int part) {
        parts[part] = work.run(
                (int) ((long) length * part / parts.length), (int) ((long) length * (part + 1) / parts.length));
    }

    private double apply(Range range, double by, double[] first, double[] second) {
        factor = by;
        x = first;
        y = second;
        return sum(range);
    }

    public double dot(double[] a, double[] b) {
        return apply(dot, 0, a, b);
    }

    /** out += by·a. */
    public void add(double by, double[] a, double[] out) {
        apply(add, by, a, out);
    }

    /** out = by·a. */
    public void scale(double by, double[] a, double[] out) {
        apply(scale, by, a, out);
    }

    public void copy(double[] a, double[] out) {
        scale(1, a, out);
    }
}
