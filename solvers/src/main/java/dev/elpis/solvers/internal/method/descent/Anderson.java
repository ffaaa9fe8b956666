package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.SmallCholesky;
import dev.elpis.kernel.internal.util.Spares;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;

/**
 * Anderson mixing, which speeds up a fixed-point iteration λ ← λ + r(λ). From the last differences ΔΛ of λ and ΔR of r,
 * it steps by r − (ΔΛ + ΔR)γ, where γ minimises a weighted norm of r − ΔRγ. Long vectors are shared among the team, in
 * runs that depend only on their length.
 */
final class Anderson implements Workers.Job {
    static final int DEPTH = 20;

    /** The differences become nearly dependent, so the diagonal of their normal equations is raised by this share. */
    private static final double RIDGE = 1e-8;

    /**
     * Where the plain steps are all alike, mixing leaps so far that the multipliers lose their digits. At first it may
     * add this much to one.
     */
    private static final double FIRST_REACH = 30;

    private static final int MIN_RUN = 512;

    private final Workers team;
    private final int depth;
    private final double[] weights;

    /** The weighted ΔR, and ΔΛ + ΔR. */
    private final double[][] changes;

    private final double[][] moves;

    /**
     * By run: the products of each difference with the newest one, and then with the weighted r. After the step, the
     * first entry is the farthest leap.
     */
    private final double[][] dots;

    private final double[] products;
    private final SmallCholesky factor;
    private final double[] gamma;
    private final double[] weighted;
    private final double[] lastImage;
    private boolean chained;
    private int added;
    private double reach = FIRST_REACH;
    private boolean shortened;

    /** The arguments of the mixing that is running, and whether it has found γ. */
    private double[] lambda;

    private double[] r;
    private boolean solved;

    Anderson(double[] weights, int depth, Resources resources) {
        this.weights = weights;
        this.depth = depth;
        team = resources.team();
        // A slot is written before it is read, so it need not be cleared.
        double[][] history = resources
                .spares()
                .take("mixing", () -> Spares.zeros(2 * depth, weights.length, team), depth, weights.length);
        changes = Arrays.copyOf(history, depth);
        moves = Arrays.copyOfRange(history, depth, 2 * depth);
        dots = new double[Math.max(1, Math.min(Workers.MANY_TASKS, weights.length / MIN_RUN))][2 * depth];
        products = new double[depth * depth];
        factor = new SmallCholesky(products, depth, RIDGE);
        gamma = new double[depth];
        weighted = new double[weights.length];
        lastImage = new double[weights.length];
        lambda = weighted;
        r = weighted;
    }

    /** Weighs each entry by the root of its size. The differences so far are in the old norm, so they go. */
    void reweigh(double[] sizes, double least) {
        for (int j = 0; j < weights.length; j++) {
            weights[j] = Math.sqrt(sizes[j] + least);
        }
        forget();
    }

    void forget() {
        added = 0;
        chained = false;
    }

    /** Keeps the differences so far, but takes none between the last point and the next, because r has shifted. */
    void skip() {
        chained = false;
    }

    /** Learns from λ and its r, and replaces r by the step. Entries beyond the weights are left alone. */
    void mix(double[] point, double[] plainStep) {
        lambda = point;
        r = plainStep;
        added += chained ? 1 : 0;
        solved = false;
        team.run(dots.length, this);
        for (int run = 1; run < dots.length; run++) {
            Vectors.add(1, dots[run], dots[0]);
        }
        for (int k = 0, slot = newest(); k < size() && chained; k++) {
            products[Math.max(slot, k) * depth + Math.min(slot, k)] = dots[0][k];
        }
        factor.forgetFrom(chained ? newest() : depth);
        chained = true;
        System.arraycopy(dots[0], depth, gamma, 0, size());
        factor.solve(size(), gamma);
        solved = true;
        team.run(dots.length, this);
        double farthest = 0;
        for (double[] run : dots) {
            farthest = Math.max(farthest, run[0]);
        }
        shortened = farthest > reach;
        for (int j = 0; shortened && j < weights.length; j++) {
            r[j] -= leap(j) * (1 - reach / farthest);
        }
    }

    /** Returns what mixing has added to the plain step. */
    private double leap(int entry) {
        return lambda[entry] + r[entry] - lastImage[entry];
    }

    /** Learns whether the last step raised the dual by more than rounding. */
    void learn(boolean gained) {
        reach = !shortened ? reach : gained ? 2 * reach : Math.max(1, reach / 4);
    }

    private int size() {
        return Math.min(added, depth);
    }

    private int newest() {
        return (added + depth - 1) % depth;
    }

    /** Learns from one run, or once γ is known, takes the step there. */
    @Override
    public void run(int run, int worker) {
        int from = (int) ((long) weights.length * run / dots.length);
        int to = (int) ((long) weights.length * (run + 1) / dots.length);
        if (solved) {
            for (int k = 0; k < size(); k++) {
                Vectors.add(-gamma[k], moves[k], r, from, to);
            }
            double farthest = 0;
            for (int j = from; j < to; j++) {
                farthest = Math.abs(leap(j)) > farthest ? Math.abs(leap(j)) : farthest;
            }
            dots[run][0] = farthest;
            return;
        }
        double[] change = changes[newest()];
        double[] move = moves[newest()];
        for (int j = from; j < to; j++) {
            if (chained) {
                change[j] = weights[j] * r[j] - weighted[j];
                move[j] = lambda[j] + r[j] - lastImage[j];
            }
            weighted[j] = weights[j] * r[j];
            lastImage[j] = lambda[j] + r[j];
        }
        for (int k = 0; k < size(); k++) {
            dots[run][k] = Vectors.dot(changes[k], change, from, to);
            dots[run][depth + k] = Vectors.dot(changes[k], weighted, from, to);
        }
    }
}
