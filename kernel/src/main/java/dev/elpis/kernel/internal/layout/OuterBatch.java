package dev.elpis.kernel.internal.layout;

import com.carrotsearch.hppc.DoubleArrayList;
import com.carrotsearch.hppc.IntArrayList;
import dev.elpis.kernel.internal.util.Indices;
import java.util.Arrays;

/**
 * Terms weight·aaᵀ that wait to be added to a triangle, with their rows sorted by the band that owns them. One worker
 * fills a batch, and then each band adds its own rows, so that no work is done twice however many bands there are.
 */
public final class OuterBatch implements HessianBand.Sink {
    private final IntArrayList rows = new IntArrayList();
    private final DoubleArrayList values = new DoubleArrayList();

    /** For each entry, where its vector starts, and the weight times its value. */
    private final IntArrayList starts = new IntArrayList();

    private final DoubleArrayList factors = new DoubleArrayList();
    private int[] queue = {};
    private int[] queueStarts = {};

    public void clear() {
        rows.elementsCount = 0;
        values.elementsCount = 0;
        starts.elementsCount = 0;
        factors.elementsCount = 0;
    }

    @Override
    public void addOuter(double weight, int[] at, double[] a, int length) {
        int start = rows.size();
        rows.add(at, 0, length);
        values.add(a, 0, length);
        starts.ensureCapacity(start + length);
        factors.ensureCapacity(start + length);
        for (int p = 0; length - p > 0; p++) {
            starts.buffer[start + p] = start;
            factors.buffer[start + p] = weight * a[p];
        }
        starts.elementsCount += length;
        factors.elementsCount += length;
    }

    /** Ends the filling. */
    public void sort(int bands) {
        queue = queue.length < rows.size() ? new int[rows.buffer.length] : queue;
        queueStarts = queueStarts.length == bands + 2 ? queueStarts : new int[bands + 2];
        Arrays.fill(queueStarts, 0);
        for (int k = 0; k < rows.size(); k++) {
            queueStarts[HessianBand.owner(rows.buffer[k], bands) + 2]++;
        }
        Indices.accumulate(queueStarts);
        for (int k = 0; k < rows.size(); k++) {
            queue[queueStarts[HessianBand.owner(rows.buffer[k], bands) + 1]++] = k;
        }
    }

    public void addTo(double[][] triangle, int band) {
        for (int place = queueStarts[band]; place < queueStarts[band + 1]; place++) {
            int k = queue[place];
            HessianBand.addToRow(factors.buffer[k], rows.buffer, values.buffer, starts.buffer[k], k, triangle);
        }
    }
}
