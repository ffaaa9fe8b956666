package dev.elpis.kernel.internal.block;

import static dev.elpis.kernel.internal.simd.Loops.TILE;

import dev.elpis.kernel.internal.simd.FloatLoops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The blocking of a dense product C = AB, for operands of doubles or of floats. Both are packed into strips, so that
 * the innermost loop, which the factors and the Hessians use too, reads two streams. Each task sums a patch of C that
 * stays in L2. Not thread-safe.
 *
 * @param <T> {@code double[]} or {@code float[]}
 */
public abstract class TiledProduct<T> {
    /** The terms of a sum that are packed together. A strip of each operand then fits in L1. */
    static final int DEPTH = 128;

    /** The side of a patch, in strips of the right operand. */
    private static final int PATCH_STRIPS = 8;

    final int side;

    final int rows;
    final int inner;
    final int columns;
    private final int width;
    private final Workers team;

    /**
     * By strip, and in it by run of {@link #DEPTH} terms. Entry (r, k) of a run is at k times the strip's width, plus
     * r.
     */
    private final List<List<T>> left;

    private final List<List<T>> right;
    private final Workers.Job packLeft = (strip, worker) -> packLeft(strip);
    private final Workers.Job packRight = (run, worker) -> packRight(run);
    private final Workers.Job multiplyPatch = this::multiplyPatch;
    private @Nullable T operand;

    TiledProduct(int rows, int inner, int columns, int width, IntFunction<T> maker, Workers team) {
        this.rows = rows;
        this.inner = inner;
        this.columns = columns;
        this.width = width;
        side = PATCH_STRIPS * width;
        this.team = team;
        left = strips(rows, TILE, maker);
        right = strips(columns, width, maker);
    }

    private List<List<T>> strips(int size, int stripWidth, IntFunction<T> maker) {
        return Stream.generate(() -> Stream.generate(() -> maker.apply(Math.min(inner, DEPTH) * stripWidth))
                        .limit(parts(inner, DEPTH))
                        .toList())
                .limit(parts(size, stripWidth))
                .toList();
    }

    static int parts(int size, int part) {
        return (int) ((size + part - 1L) / part);
    }

    /** Sets pack[k·TILE + r] to a[from + k] for k below n. */
    abstract void transpose(T a, int from, int n, T pack, int r);

    abstract void clear(int worker);

    /** Adds the product of two runs to the worker's patch, at a row and a column of it. */
    abstract void add(T leftRun, T rightRun, int depth, int worker, int row, int column);

    /** Copies the start of a row of the worker's patch to c. */
    abstract void store(int worker, int row, T c, int to, int n);

    /** Packs A, which is kept for any number of products. */
    public final void setLeft(T a) {
        run(packLeft, left.size(), a);
    }

    /** Sets c to Ab. */
    public final void multiply(T b, T c) {
        run(packRight, parts(inner, DEPTH), b);
        run(multiplyPatch, parts(rows, side) * parts(columns, side), c);
    }

    private void run(Workers.Job job, int parts, T array) {
        operand = array;
        try {
            team.run(parts, job);
        } finally {
            operand = null;
        }
    }

    private void packLeft(int strip) {
        for (int k = 0; k < inner; k += DEPTH) {
            for (int r = 0; r < Math.min(TILE, rows - strip * TILE); r++) {
                transpose(
                        Objects.requireNonNull(operand),
                        (strip * TILE + r) * inner + k,
                        Math.min(DEPTH, inner - k),
                        left.get(strip).get(k / DEPTH),
                        r);
            }
        }
    }

    private void packRight(int run) {
        T b = Objects.requireNonNull(operand);
        for (int strip = 0; strip < right.size(); strip++) {
            T pack = right.get(strip).get(run);
            for (int k = 0; k < Math.min(DEPTH, inner - run * DEPTH); k++) {
                int from = (run * DEPTH + k) * columns + strip * width;
                System.arraycopy(b, from, pack, k * width, Math.min(width, columns - strip * width));
            }
        }
    }

    private void multiplyPatch(int patch, int worker) {
        int top = patch / parts(columns, side) * side;
        int first = patch % parts(columns, side) * side;
        int height = Math.min(side, rows - top);
        int length = Math.min(side, columns - first);
        clear(worker);
        for (int k = 0; k < inner; k += DEPTH) {
            for (int column = 0; column < length; column += width) {
                T rightRun = right.get((first + column) / width).get(k / DEPTH);
                for (int row = 0; row < height; row += TILE) {
                    T leftRun = left.get((top + row) / TILE).get(k / DEPTH);
                    add(leftRun, rightRun, Math.min(DEPTH, inner - k), worker, row, column);
                }
            }
        }
        for (int row = 0; row < height; row++) {
            store(worker, row, Objects.requireNonNull(operand), (top + row) * columns + first, length);
        }
    }

    /** The product in doubles. */
    public static final class Doubles extends TiledProduct<double[]> {
        private final double[][][] patches;

        public Doubles(int rows, int inner, int columns, Workers team) {
            super(rows, inner, columns, TILE, double[]::new, team);
            patches = new double[team.active()][side][Math.min(side, parts(columns, TILE) * TILE)];
        }

        @Override
        void transpose(double[] a, int from, int n, double[] pack, int r) {
            for (int k = 0; k < n; k++) {
                pack[k * TILE + r] = a[from + k];
            }
        }

        @Override
        void clear(int worker) {
            for (double[] row : patches[worker]) {
                Arrays.fill(row, 0);
            }
        }

        @Override
        void add(double[] leftRun, double[] rightRun, int depth, int worker, int row, int column) {
            Simd.get().tiles().addOuter(1, leftRun, rightRun, depth, patches[worker], row, column);
        }

        @Override
        void store(int worker, int row, double[] c, int to, int n) {
            System.arraycopy(patches[worker][row], 0, c, to, n);
        }
    }

    /** The product in floats. */
    public static final class Floats extends TiledProduct<float[]> {
        private final float[][] patches;

        public Floats(int rows, int inner, int columns, Workers team) {
            super(rows, inner, columns, FloatLoops.WIDE_TILE, float[]::new, team);
            patches = new float[team.active()][side * side];
        }

        @Override
        void transpose(float[] a, int from, int n, float[] pack, int r) {
            for (int k = 0; k < n; k++) {
                pack[k * TILE + r] = a[from + k];
            }
        }

        @Override
        void clear(int worker) {
            Arrays.fill(patches[worker], 0);
        }

        @Override
        void add(float[] leftRun, float[] rightRun, int depth, int worker, int row, int column) {
            Simd.get().floats().addOuter(leftRun, rightRun, depth, patches[worker], row * side + column, side);
        }

        @Override
        void store(int worker, int row, float[] c, int to, int n) {
            System.arraycopy(patches[worker], row * side, c, to, n);
        }
    }
}
