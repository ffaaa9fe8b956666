package dev.elpis.solvers.internal.presolve;

import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows whose multipliers may move. The others, which stay at 0, are those that every x meets or that no x can
 * change, and equalities that are a multiple of an earlier one. The certificate still covers them all.
 */
final class ActiveRows {
    /** Fingerprints of the same row in other units differ by rounding alone. */
    private static final double SAME = 1e-12;

    /** Repeated rows are merged only if their targets agree to rounding, however small they are. */
    private static final double SAME_TARGET = 1e-15;

    /** Each row's place among the active ones, or −1. */
    final int[] positions;

    private final Dual dual;
    private final int[] originals;
    private double @Nullable [] disagreement;

    ActiveRows(Dual dual) {
        this.dual = dual;
        positions = new int[dual.rows()];
        originals = IntStream.range(0, dual.rows()).toArray();
        mergeRepeats();
        int active = 0;
        for (int j = 0; j < positions.length; j++) {
            positions[j] = originals[j] == j && matters(j) ? active++ : -1;
        }
    }

    /** Returns the direction of two equal rows with different targets, if there are such rows. */
    double @Nullable [] disagreement() {
        return disagreement;
    }

    private boolean matters(int row) {
        TargetSet targets = dual.targets;
        if (!targets.isRange(row)) {
            return true;
        }
        double low = dual.total * dual.profile.lowest()[row];
        double high = dual.total * dual.profile.highest()[row];
        boolean alwaysMet = targets.lower(row) <= low && high <= targets.upper(row);
        boolean emptyAndMet =
                dual.profile.entries().magnitude(row) == 0 && targets.lower(row) <= 0 && targets.upper(row) >= 0;
        return low != high && !alwaysMet && !emptyAndMet;
    }

    /** What a row is divided by so that its multiples become equal. */
    private double unit(int row) {
        return Math.copySign(dual.profile.entries().magnitude(row), dual.profile.fingerprints()[2 * row]);
    }

    private double print(int row, int which) {
        return dual.profile.fingerprints()[2 * row + which] / unit(row);
    }

    private boolean alike(int a, int b, int which) {
        return Math.abs(print(a, which) - print(b, which)) <= SAME * (1 + print(a, 0));
    }

    private void mergeRepeats() {
        // The rows whose fingerprints have the same leading bits form a list, from the latest back.
        int rows = dual.profile.fingerprints().length / 2;
        Map<Float, Integer> latest = new HashMap<>(2 * rows);
        int[] before = new int[rows];
        for (int row = 0; row < rows; row++) {
            if (dual.targets.isEquality(row) && dual.profile.entries().magnitude(row) > 0 && matters(row)) {
                before[row] = Objects.requireNonNullElse(latest.put((float) print(row, 0), row), -1);
                int earlier = before[row];
                while (earlier >= 0 && !merge(row, originals[earlier])) {
                    earlier = before[earlier];
                }
            }
        }
    }

    private boolean merge(int row, int original) {
        if (!alike(row, original, 0) || !alike(row, original, 1)) {
            return false;
        }
        double difference = dual.targets.lower(row) / unit(row) - dual.targets.lower(original) / unit(original);
        if (Math.abs(difference) <= SAME_TARGET * Math.abs(dual.targets.lower(row) / unit(row))) {
            originals[row] = original;
        } else if (disagreement == null && Math.abs(difference) > dual.monitor.settings().tolerance * dual.total) {
            double[] y = new double[positions.length];
            y[row] = difference / unit(row);
            y[original] = -difference / unit(original);
            disagreement = y;
        }
        return true;
    }

    /** The same x(λ) from multipliers of active rows alone, as far as that can be. */
    double[] restate(double[] lambda) {
        double[] restated = new double[lambda.length];
        for (int j = 0; j < lambda.length; j++) {
            int original = originals[j];
            if (positions[original] >= 0) {
                restated[original] += original == j ? lambda[j] : lambda[j] * unit(j) / unit(original);
            }
        }
        dual.targets.admit(restated);
        return restated;
    }
}
