package dev.elpis.kernel.internal.simd;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;

/**
 * Gets vector loops compiled before large work starts. Until C2 has compiled a loop, it boxes every vector. That is a
 * hundred times slower, and the threads and collections that it keeps busy hold up C2 itself. So this calls the loops on
 * small arrays, and leaves the processors to the compiler until the calls stop allocating. No result depends on it.
 */
public final class Rehearsal {
    /** Work of at least this cost, in visits to an entry, is worth waiting for the compiler. */
    private static final double WORTHWHILE = 400_000;

    /** An odd length, so that the loops' tails are compiled too. */
    private static final int LENGTH = 277;

    private static final int CALLS = 4;
    private static final long NAP_NANOS = 1_000_000;

    /** A loop that is still not compiled after this time is left to its fate. */
    private static final long PATIENCE_NANOS = 1_500_000_000;

    /** The loops that each kind of work needs. */
    public static final Rehearsal COSTS = new Rehearsal(drills -> List.of(drills::minMaxSum));

    public static final Rehearsal TRANSPORT = new Rehearsal(drills ->
            List.of(drills::exp, drills::logits, drills::axpy, drills::narrow, drills::floatRows, drills::dot));
    public static final Rehearsal POINTS = new Rehearsal(drills -> List.of(drills::points, drills::maxAndAffine));
    public static final Rehearsal GRID = new Rehearsal(drills -> List.of(drills::convolve, drills::maxAndAffine));
    public static final Rehearsal SEED = new Rehearsal(drills -> List.of(drills::seedRows, drills::maxAndAffine));
    public static final Rehearsal COLUMNS =
            new Rehearsal(drills -> List.of(drills::exp, drills::maxAndAffine, drills::axpy, drills::dot));
    public static final Rehearsal TILES = new Rehearsal(drills -> List.of(drills::tiles, drills::squares));
    public static final Rehearsal NARROW_TILES = new Rehearsal(drills -> List.of(drills::narrowTiles));
    public static final Rehearsal FACTORS = new Rehearsal(drills -> List.of(drills::outer, drills::substitute));

    private final Function<Drills, List<Runnable>> choice;
    private volatile boolean done;

    private Rehearsal(Function<Drills, List<Runnable>> choice) {
        this.choice = choice;
    }

    /** Returns once the loops are compiled, if work of this cost needs that. Only the first such call takes any time. */
    public void before(double cost) {
        if (!done && cost >= WORTHWHILE) {
            rehearse();
        }
    }

    private synchronized void rehearse() {
        if (!done
                && Simd.get().lanes() > 1
                && ManagementFactory.getThreadMXBean() instanceof ThreadMXBean bean
                && bean.isThreadAllocatedMemorySupported()) {
            List<Runnable> cold = new ArrayList<>(choice.apply(new Drills()));
            long began = System.nanoTime();
            while (!cold.isEmpty()
                    && System.nanoTime() - began < PATIENCE_NANOS
                    && !Thread.currentThread().isInterrupted()) {
                cold.removeIf(drill -> isCompiled(drill, bean));
                LockSupport.parkNanos(cold.isEmpty() ? 0 : NAP_NANOS);
            }
        }
        done = true;
    }

    private static boolean isCompiled(Runnable drill, ThreadMXBean bean) {
        long before = bean.getCurrentThreadAllocatedBytes();
        for (int call = 0; call < CALLS; call++) {
            drill.run();
        }
        // Code that was compiled early may box a few vectors after its loop, which does no harm.
        return bean.getCurrentThreadAllocatedBytes() - before < CALLS * LENGTH * Double.BYTES;
    }

    /** Calls of the loops, on numbers that stay finite however often they are repeated. */
    private static final class Drills {
        private final Loops loops = Simd.get();
        private final FloatLoops floats = loops.floats();
        private final double[] a = new double[LENGTH];
        private final double[] zeros = new double[5 * LENGTH + 512];
        private final PairLoops pairs = loops.pairs();
        private final double[][] cloud = {a, a, a};
        private final double[] out = new double[LENGTH];
        private final float[] tile = new float[FloatLoops.ROWS * LENGTH];
        private final float[] narrow = new float[LENGTH];
        private final int[] four = {0, 1, 2, 0};
        private final int[] rows = new int[5];
        private final double[][] lines = new double[Loops.TILE][Loops.TILE];

        Drills() {
            for (int i = 0; i < LENGTH; i++) {
                a[i] = i % 7 * (i % 2 == 0 ? 1 : -150);
            }
            // The compiler leaves out a branch that was never taken, so the maximum must lie in the tail.
            a[LENGTH - 1] = 7;
        }

        void minMaxSum() {
            Arrays.fill(out, 0, 2, 1);
            loops.minMaxSum(a, out);
        }

        void exp() {
            loops.exp(a, 0, LENGTH, 7, out);
        }

        void logits() {
            loops.addScaledMax(zeros, 1, a, LENGTH, out);
        }

        void maxAndAffine() {
            loops.affine(a, 0, LENGTH, loops.max(a, 0, LENGTH), 1, out, 0);
        }

        void points() {
            pairs.squaredLogits(a, 1, cloud, a, 0, LENGTH, out);
        }

        void convolve() {
            pairs.convolve(a, 64, zeros, out);
        }

        void seedRows() {
            pairs.dotFour(cloud, four, a, out);
            pairs.addFour(cloud, four, zeros, out);
        }

        void axpy() {
            loops.axpy(0, a, 0, out, 0, LENGTH);
        }

        void dot() {
            loops.dot(a, 0, a, 0, LENGTH);
            loops.sum(a, 0, LENGTH);
        }

        void narrow() {
            floats.narrow(a, LENGTH, 1, 1, narrow, 0);
        }

        void floatRows() {
            floats.dotRows(tile, LENGTH, narrow, narrow);
            floats.addRows(tile, LENGTH, narrow, narrow);
        }

        void tiles() {
            loops.gatherTile(zeros, rows, LENGTH, a, out);
            loops.scatterTile(zeros, rows, LENGTH, a, out);
        }

        void narrowTiles() {
            VectorNarrowTiles.gatherFour(tile, rows, 0, LENGTH, a, out);
            VectorNarrowTiles.scatterFour(tile, rows, 0, LENGTH, a, out);
            VectorNarrowTiles.widen(narrow, 0, out);
        }

        void squares() {
            loops.dotSquares(a, 0, a, LENGTH);
            loops.dotDistances(a, 0, 1, a, LENGTH);
        }

        void outer() {
            loops.addOuter(1, zeros, zeros, 2 * Loops.TILE, lines, 0, 0);
        }

        void substitute() {
            loops.solveTile(zeros, 0, lines, 0, a);
        }
    }
}
