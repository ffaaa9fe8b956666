package dev.elpis.kernel.internal.simd;

import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The entries of compressed rows, told apart into whole vectors of consecutive columns and loose ones. Both are given
 * by their places in the rows' arrays, so the values stay where they are.
 *
 * @param vectorStarts where each row starts in {@code vectors}
 * @param columns the first column of each vector, which saves reading the indices
 * @param looseStarts where each row starts in {@code loose}
 */
public record Runs(
        int[] index,
        double[] values,
        int[] vectorStarts,
        int[] vectors,
        int[] columns,
        int[] looseStarts,
        int[] loose) {
    /** A loose entry costs a look-up more than a plain one, and each row the sum of a vector's lanes. */
    private static final double MIN_SHARE = 0.6;

    /**
     * Row i lies from {@code begins.applyAsInt(i)} to before {@code ends.applyAsInt(i)}. Returns null if too few of the
     * entries are in runs.
     */
    public static @Nullable Runs of(
            int rows, IntUnaryOperator begins, IntUnaryOperator ends, int[] index, double[] values) {
        long entries = 0;
        long whole = 0;
        for (int i = 0; i < rows && Lanes.COUNT >= 4; i++) {
            int end = ends.applyAsInt(i);
            entries += end - begins.applyAsInt(i);
            for (int k = begins.applyAsInt(i); end - k >= Lanes.COUNT; k++) {
                if (isRun(index, k)) {
                    whole++;
                    k += Lanes.COUNT - 1;
                }
            }
        }
        if (whole * Lanes.COUNT <= MIN_SHARE * entries || whole * Lanes.COUNT < 4L * rows) {
            return null;
        }
        Runs runs = new Runs(
                index,
                values,
                new int[rows + 1],
                new int[(int) whole],
                new int[(int) whole],
                new int[rows + 1],
                new int[(int) (entries - whole * Lanes.COUNT)]);
        for (int i = 0; i < rows; i++) {
            runs.fill(i, begins.applyAsInt(i), ends.applyAsInt(i));
        }
        return runs;
    }

    private static boolean isRun(int[] index, int k) {
        for (int lane = Lanes.COUNT - 1; lane > 0; lane--) {
            if (index[k + lane] != index[k] + lane) {
                return false;
            }
        }
        return true;
    }

    private void fill(int row, int begin, int end) {
        int whole = vectorStarts[row];
        int single = looseStarts[row];
        for (int k = begin; k < end; k++) {
            if (end - k >= Lanes.COUNT && isRun(index, k)) {
                columns[whole] = index[k];
                vectors[whole++] = k;
                k += Lanes.COUNT - 1;
            } else {
                loose[single++] = k;
            }
        }
        vectorStarts[row + 1] = whole;
        looseStarts[row + 1] = single;
    }
}
