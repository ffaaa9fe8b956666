package dev.elpis.kernel.internal.block;

import dev.elpis.kernel.internal.simd.Exp;
import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The softmax of each vector of a block, in parts that do not depend on the team. Not thread-safe.
 *
 * <p>A large block leaves the last cache between the two passes, where a single vector stays, so single calls are
 * quicker there. Smaller parts did not help, and taking the exponentials twice in place of storing them was slower.
 */
public final class BlockSoftmax {
    private static final int MAX_PARTS = 256;

    /** A part stays in L2 between the search for its maxima and its exponentials. */
    private static final int MIN_PART = 1 << 14;

    private static final double[] NONE = {};

    private final int k;
    private final Workers team;
    private final Strips[] strips;

    /** By part, for each vector. The shifts become the factors that normalise. */
    private final double[][] maxima;

    private final double[][] shifts;
    private final double[][] sums;
    private final Workers.Job exponentiate = this::exponentiate;
    private final Workers.Job normalise = this::normalise;
    private double[] logits = NONE;
    private double @Nullable [] out;
    private int parts;

    public BlockSoftmax(int k, Workers team) {
        this.k = k;
        this.team = team;
        strips = Stream.generate(() -> new Strips(k)).limit(team.active()).toArray(Strips[]::new);
        maxima = new double[Math.max(1, Math.min(MAX_PARTS, MIN_PART * 64 / k))][k];
        shifts = new double[maxima.length][k];
        sums = new double[maxima.length][k];
    }

    public void run(double[] input, double @Nullable [] output, double[] logSums) {
        logits = input;
        out = output;
        parts = Math.max(1, Math.min(maxima.length, input.length / MIN_PART));
        try {
            team.run(parts, exponentiate);
            for (int v = 0; v < k; v++) {
                logSums[v] = merge(v);
            }
            team.run(output == null ? 0 : parts, normalise);
        } finally {
            logits = NONE;
            out = null;
        }
    }

    private int start(int part) {
        return (int) ((long) logits.length / k * part / parts) * k;
    }

    private void exponentiate(int part, int worker) {
        strips[worker].maxima(logits, start(part), start(part + 1), maxima[part]);
        for (int v = 0; v < k; v++) {
            if (maxima[part][v] == Double.POSITIVE_INFINITY) {
                throw new IllegalArgumentException(
                        "vector " + v + " of the logits has +Infinity, which a block cannot take");
            }
            shifts[part][v] = Exp.shiftFor(maxima[part][v]);
            sums[part][v] = 0;
        }
        strips[worker].exp(logits, start(part), start(part + 1), shifts[part], out, sums[part]);
    }

    private double merge(int v) {
        double top = Double.NEGATIVE_INFINITY;
        for (int part = 0; part < parts; part++) {
            top = Math.max(top, maxima[part][v]);
        }
        double total = 0;
        for (int part = 0; part < parts; part++) {
            total += sums[part][v] * Exp.rebase(maxima[part][v], top);
        }
        for (int part = 0; part < parts; part++) {
            shifts[part][v] = total == 0 ? 0 : Exp.rebase(maxima[part][v], top) / total;
        }
        return top + Log.of(total);
    }

    private void normalise(int part, int worker) {
        double[] weights = Objects.requireNonNull(out);
        strips[worker].scale(weights, start(part), start(part + 1), shifts[part], false, weights);
    }
}
