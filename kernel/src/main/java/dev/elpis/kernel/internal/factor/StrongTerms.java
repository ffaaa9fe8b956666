package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * The terms that tie their rows together most strongly. The others keep only their diagonal, so the matrix stays
 * positive definite. The border is left out: it is a single term, which costs conjugate gradients one step.
 */
final class StrongTerms implements Terms {
    /** Strengths are counted in bins by the leading bits of their floats, which is 16 bins to a factor of two. */
    private static final int DROPPED_BITS = 19;

    private final Terms source;
    private final int[] positions;
    private final TermList all;
    private final double[] weights;
    private final double[] diagonal;
    /** The inverse of each node's diagonal, which is 0 for the border. */
    private final double[] inverses;

    private final int[] bins;
    private int[] kept = {};

    StrongTerms(Terms source, Equations equations) {
        this.source = source;
        positions = equations.positions();
        inverses = new double[equations.size() + 1];
        all = new TermList(source.vectors(positions, equations.size()), equations, inverses.length);
        weights = new double[all.count()];
        diagonal = new double[positions.length + 1];
        bins = new int[all.count()];
    }

    /** Measures each term at the λ last evaluated, by its largest entry off the diagonal of the scaled matrix. */
    void measure(double[] added) {
        source.weigh(weights, diagonal);
        for (int j = 0; j < positions.length; j++) {
            if (positions[j] >= 0) {
                inverses[positions[j]] = 1 / (diagonal[j] + added[j]);
            }
        }
        for (int term = 0; term < bins.length; term++) {
            double first = 0;
            double second = 0;
            for (int k = all.starts[term]; k < all.starts[term + 1]; k++) {
                double share = weights[term] * all.values[k] * all.values[k] * inverses[all.nodes[k]];
                second = Math.max(second, Math.min(first, share));
                first = Math.max(first, share);
            }
            bins[term] = second > 0 ? Float.floatToIntBits((float) Math.min(1, first * second)) >> DROPPED_BITS : 0;
        }
    }

    /** Keeps at most this many of the strongest terms. */
    void keep(double count) {
        int[] counts = new int[(Float.floatToIntBits(1) >> DROPPED_BITS) + 1];
        for (int bin : bins) {
            counts[bin]++;
        }
        int bin = counts.length - 1;
        for (double left = count; bin > 0 && counts[bin] <= left; bin--) {
            left -= counts[bin];
        }
        int dropped = bin;
        kept = Indices.where(bins.length, term -> bins[term] > dropped);
    }

    @Override
    public boolean bordered() {
        return false;
    }

    @Override
    public boolean moving() {
        return true;
    }

    @Override
    public double entries() {
        return Arrays.stream(kept).map(all::length).sum();
    }

    @Override
    public List<CompressedColumns> vectors(int[] unused, int size) {
        int[] starts = new int[kept.length + 1];
        int[] nodes = new int[(int) entries()];
        double[] values = new double[nodes.length];
        int count = 0;
        for (int k = 0; k < kept.length; starts[++k] = count) {
            for (int at = all.starts[kept[k]]; at < all.starts[kept[k] + 1]; at++) {
                if (all.nodes[at] < size) {
                    nodes[count] = all.nodes[at];
                    values[count++] = all.values[at];
                }
            }
        }
        return List.of(new CompressedColumns(starts, Arrays.copyOf(nodes, count), values));
    }

    @Override
    public void weigh(double[] keptWeights, double[] out) {
        Arrays.setAll(keptWeights, k -> weights[kept[k]]);
        Vectors.copy(diagonal, out);
    }
}
