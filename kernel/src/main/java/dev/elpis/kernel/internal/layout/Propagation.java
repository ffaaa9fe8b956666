package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.spi.RowTally;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Propagation blocking, for a matrix whose λ does not fit the cache. A pass takes three steps, and each of them
 * streams: bands of rows hand λ to their entries, blocks of columns replace those numbers by their products, and the
 * bands add the products up. So the tasks of a step share no sums. The price is one or two numbers for each entry.
 *
 * <p>It gains 1.6 times at 2²⁰ rows. Buffering only the sums, and gathering straight from λ, was two to three times
 * slower. Wider or narrower blocks alone only trade cache misses on λ for misses on the logits.
 */
public final class Propagation {
    private static final double[] NONE = {};

    private final Workers team;
    private final int rows;
    private final Propagated[] blocks;
    private final Workers.Job loadBand = (band, worker) -> loadBand(band);
    private final Workers.Job unloadBand = (band, worker) -> unloadBand(band);

    /** The vectors over rows whose numbers the two buffers hold. */
    private final double[][] loaded = {NONE, NONE};

    private int unloading;
    private double[] factors = NONE;
    private double[] sums = NONE;

    public Propagation(Layout layout, Workers team) {
        this.team = team;
        rows = layout.rows();
        blocks = new Propagated[layout.shards()];
        team.run(blocks.length, (b, worker) -> blocks[b] = new Propagated((BandedBlock) layout.block(b)));
    }

    /** Returns a block whose products go through the buffers. It ignores the sums that it is given. */
    public Block block(int index) {
        return blocks[index];
    }

    /** Begins a pass that gathers up to two vectors. Any other vector still gives the right result, only slowly. */
    public void load(double @Nullable [] first, double @Nullable [] second, boolean withSquares) {
        loaded[0] = first == null ? NONE : first;
        loaded[1] = second == null ? NONE : second;
        if ((second != null || withSquares) && blocks[0].buffers[1] == NONE) {
            team.run(blocks.length, (b, worker) -> blocks[b].buffers[1] = new double[blocks[b].entries()]);
        }
        if (first != null || second != null) {
            team.run(BandedBlock.bands(rows), loadBand);
        }
    }

    private void loadBand(int band) {
        for (int buffer = 0; buffer < loaded.length; buffer++) {
            for (int b = 0; b < blocks.length && loaded[buffer] != NONE; b++) {
                blocks[b].own.load(band, loaded[buffer], blocks[b].buffers[buffer]);
            }
        }
    }

    /** Sets {@code out} to the sum of the blocks' products, or of their squares, each times its block's factor. */
    public void unload(boolean squares, double[] blockFactors, double[] out) {
        unloading = squares ? 1 : 0;
        factors = blockFactors;
        sums = out;
        team.run(BandedBlock.bands(rows), unloadBand);
    }

    private void unloadBand(int band) {
        int bits = BandedBlock.bandBits(rows);
        Arrays.fill(sums, band << bits, Math.min(rows, (band + 1) << bits), 0);
        for (int b = 0; b < blocks.length; b++) {
            blocks[b].own.unload(band, factors[b], blocks[b].buffers[unloading], sums);
        }
    }

    /** Records the entries of the columns whose log prior is not −∞. */
    public void tally(double @Nullable [] logPrior, RowTally tally) {
        team.run(BandedBlock.bands(rows), (band, worker) -> {
            for (Propagated block : blocks) {
                block.own.tallyBand(band, logPrior, tally);
            }
        });
    }

    private final class Propagated extends Block {
        final BandedBlock own;
        final double[][] buffers;

        Propagated(BandedBlock own) {
            super(own.first, own.columns);
            this.own = own;
            buffers = new double[][] {new double[own.entries()], NONE};
        }

        @Override
        public void gather(double[] lambda, double[] z) {
            if (lambda == loaded[0] || lambda == loaded[1]) {
                own.gatherLoaded(buffers[lambda == loaded[0] ? 0 : 1], z);
            } else {
                own.gather(lambda, z);
            }
        }

        @Override
        public void scatter(double[] x, double[] ignored) {
            own.products(x, buffers[0]);
        }

        @Override
        public void scatterSquares(double[] w, double[] ignored) {
            own.squares(w, buffers[1]);
        }

        @Override
        public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest) {
            Arrays.fill(buffers[0], 0);
            own.deviations(x, centres, buffers[1]);
        }

        @Override
        void unpack(Entries out) {
            own.unpack(out);
        }

        @Override
        int entries() {
            return own.entries();
        }

        @Override
        long bytes() {
            return own.bytes();
        }
    }
}
