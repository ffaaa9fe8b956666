package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import java.util.SplittableRandom;

/** Quantiles by selection, which is several times as quick as sorting a large sample. */
public final class Quantiles {
    private Quantiles() {}

    /** Reorders the first {@code count} values. */
    public static double[] of(double[] values, int count, double... probabilities) {
        SplittableRandom random = new SplittableRandom(1);
        double[] quantiles = new double[probabilities.length];
        int settled = 0;
        for (int k = 0; k < quantiles.length; k++) {
            Checks.that(probabilities[k] >= 0 && probabilities[k] <= 1, "a probability must be from 0 to 1");
            int rank = (int) Math.round(probabilities[k] * (count - 1));
            int low = rank >= settled ? settled : 0;
            for (int high = count - 1; low < high; ) {
                int split = partition(values, low, high, values[random.nextInt(low, high)]);
                low = rank > split ? split + 1 : low;
                high = rank > split ? high : split;
            }
            quantiles[k] = values[rank];
            settled = rank;
        }
        return quantiles;
    }

    /** Hoare's partition: no value up to the place returned is above the pivot, and none after it is below. */
    private static int partition(double[] values, int low, int high, double pivot) {
        int left = low - 1;
        int right = high + 1;
        while (true) {
            do {
                left++;
            } while (values[left] < pivot);
            do {
                right--;
            } while (values[right] > pivot);
            if (left >= right) {
                return right;
            }
            double moved = values[left];
            values[left] = values[right];
            values[right] = moved;
        }
    }
}
