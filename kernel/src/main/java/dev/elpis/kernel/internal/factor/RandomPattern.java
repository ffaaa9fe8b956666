package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tells a random pattern of terms, whose factor would be dense, without forming its graph or ordering that. In such a
 * pattern every row is in many terms, no rows are hubs, and yet a few steps from one row reach half of all. A mesh or a
 * band takes many steps, and a tree has few terms a row.
 */
final class RandomPattern {
    private static final double MIN_TERMS_PER_ROW = 8;
    private static final int MAX_STEPS = 7;

    private RandomPattern() {}

    /** Only the rows below {@code size} count, which leaves out the border. */
    static boolean is(List<CompressedColumns> terms, int size, Workers team) {
        int[] degrees = new int[size + 1];
        for (CompressedColumns run : terms) {
            for (int k = 0; k < run.entries(); k++) {
                degrees[run.rows()[k]]++;
            }
        }
        double mean = Arrays.stream(degrees, 0, size).average().orElse(0);
        double[] counts = Vectors.of(size, row -> degrees[row]);
        if (mean < MIN_TERMS_PER_ROW || Vectors.dot(counts, counts) > 2 * mean * mean * size) {
            return false;
        }
        // A step reads only the marks of earlier steps, so threads that race write the same.
        byte[] steps = new byte[size + 1];
        steps[Indices.first(size, row -> degrees[row] >= mean)] = 1;
        for (byte step = 2; step <= MAX_STEPS + 1; step++) {
            byte now = step;
            team.runEach(terms.size(), (run, worker) -> reach(terms.get(run), size, now, steps));
            if (2 * IntStream.range(0, size).filter(row -> steps[row] != 0).count() > size) {
                return true;
            }
        }
        return false;
    }

    private static void reach(CompressedColumns run, int size, byte now, byte[] steps) {
        for (int term = 0; term < run.starts().length - 1; term++) {
            int from = run.starts()[term];
            int to = run.starts()[term + 1];
            boolean touched = false;
            // A long term is kept out of the factor, so it is no way between its rows.
            for (int k = from; k < to && to - from <= Byte.MAX_VALUE; k++) {
                touched |= run.rows()[k] < size && steps[run.rows()[k]] == now - 1;
            }
            for (int k = from; k < to && touched; k++) {
                if (steps[run.rows()[k]] == 0) {
                    steps[run.rows()[k]] = now;
                }
            }
        }
    }
}
