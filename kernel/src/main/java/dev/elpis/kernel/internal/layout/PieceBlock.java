package dev.elpis.kernel.internal.layout;

/**
 * Sparse columns with 16-bit row indices, cut into pieces of eight, four, two and one entries. Each width is one flat
 * loop, so uneven columns cost no mispredicted branches. Matrices of ones store no values.
 *
 * <p>The loops are scalar on both backends: gather and scatter instructions measured slower than plain loads and
 * stores.
 *
 * <p>The values stay in doubles. Floats saved 40 % of the bytes and under 5 % of the time, because the loops wait for
 * their look-ups and not for memory. One byte per value was slower: by a tenth as an index into the distinct values,
 * and by up to a third as a small integer.
 */
final class PieceBlock extends Block {

    private final Codebook codebook;
    private final boolean ones;
    private final int stored;

    // Eight entries are stored as two groups of four, in separate arrays.
    private final Quads fronts;
    private final Quads backs;
    private final Quads quads;
    private final Remainders rest;

    PieceBlock(int first, Stage stage, int from, int to, Codebook codebook) {
        super(first, to - from);
        this.codebook = codebook;
        ones = stage.ones;
        stored = stage.starts[to] - stage.starts[from];
        int eights = 0;
        int fours = 0;
        int twos = 0;
        int singles = 0;
        for (int j = from; j < to; j++) {
            int length = stage.starts[j + 1] - stage.starts[j];
            eights += length >> 3;
            fours += length >> 2 & 1;
            twos += length >> 1 & 1;
            singles += length & 1;
        }
        fronts = Quads.over(new char[eights], ones);
        backs = Quads.over(fronts.columns(), ones);
        quads = Quads.over(new char[fours], ones);
        rest = Remainders.of(twos, singles, ones);
        fill(stage, from);
    }

    private void fill(Stage stage, int from) {
        int eights = 0;
        int fours = 0;
        int twos = 0;
        int singles = 0;
        for (int j = 0; j < columns; j++) {
            int k = stage.starts[from + j];
            int left = stage.starts[from + j + 1] - k;
            for (; left >= 8; left -= 8, k += 8) {
                fronts.set(eights, j, stage, k);
                backs.set(eights++, j, stage, k + 4);
            }
            if ((left & 4) != 0) {
                quads.set(fours++, j, stage, k);
            }
            if ((left & 2) != 0) {
                rest.setPair(twos++, j, stage, k + (left & 4));
            }
            if ((left & 1) != 0) {
                rest.setSingle(singles++, j, stage, k + left - 1);
            }
        }
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        if (ones) {
            fronts.gatherOnesWith(backs, lambda, z);
            quads.gatherOnes(lambda, z);
            rest.gatherOnes(lambda, z);
        } else {
            fronts.gatherWith(backs, lambda, z);
            quads.gather(lambda, z);
            rest.gather(lambda, z);
        }
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        if (ones) {
            fronts.scatterOnes(x, sums);
            backs.scatterOnes(x, sums);
            quads.scatterOnes(x, sums);
            rest.scatterOnes(x, sums);
        } else {
            fronts.scatter(x, sums);
            backs.scatter(x, sums);
            quads.scatter(x, sums);
            rest.scatter(x, sums);
        }
    }

    @Override
    public void scatterSquares(double[] w, double[] sums) {
        if (ones) {
            scatter(w, sums);
        } else {
            fronts.scatterSquares(w, sums);
            backs.scatterSquares(w, sums);
            quads.scatterSquares(w, sums);
            rest.scatterSquares(w, sums);
        }
    }

    @Override
    public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest) {
        if (this.ones) {
            scatter(x, ones);
        } else {
            fronts.scatterDeviations(x, centres, rest);
            backs.scatterDeviations(x, centres, rest);
            quads.scatterDeviations(x, centres, rest);
            this.rest.scatterDeviations(x, centres, rest);
        }
    }

    @Override
    void unpack(Entries out) {
        fronts.unpack(codebook, out);
        backs.unpack(codebook, out);
        quads.unpack(codebook, out);
        rest.unpack(codebook, out);
    }

    @Override
    int entries() {
        return stored + (ones ? codebook.savedEntries() * columns : 0);
    }

    @Override
    boolean ones() {
        return ones;
    }

    @Override
    double passCost() {
        return stored + 2.0 * columns;
    }

    @Override
    long bytes() {
        return 18L * fronts.rows().length
                + 10L * quads.rows().length
                + 8L * rest.pairs().length
                + 4L * rest.singles().length
                + (ones ? 0 : 8L * stored);
    }
}
