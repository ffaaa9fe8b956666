package dev.elpis.kernel.internal.layout;

import static dev.elpis.kernel.internal.simd.Pieces.WIDTH;

import dev.elpis.kernel.internal.simd.Pieces;
import dev.elpis.kernel.internal.simd.Simd;

/**
 * Makes the sparse blocks of a stage: as slices, with their columns sorted or not, or all scalar, whichever a pass
 * reads fastest.
 */
final class Slicer {
    /** A form must cost less than this share of a simpler one, since the model is rough. */
    private static final double MARGIN = 0.85;

    /** The forms are compared on a few slices of one block in so many, and the best is kept for the next blocks. */
    private static final int TRIAL = 16;

    private static final int SAMPLES = 24;

    /** The vectors of a block are numbered in 16 bits. */
    private static final int MAX_ENTRIES = 1 << 17;

    private static final char[] UNSORTED = {};

    private enum Form {
        SCALAR,
        SLICES,
        SORTED
    }

    private final Stage stage;
    private final Codebook codebook;
    private final SliceWriter writer;
    private final ColumnOrder sorter;
    private Form form = Form.SCALAR;
    private int blocks;

    Slicer(Stage stage, Codebook codebook) {
        this.stage = stage;
        this.codebook = codebook;
        writer = new SliceWriter(stage, codebook.size());
        sorter = new ColumnOrder(codebook.size());
    }

    /**
     * Returns the stage's columns from {@code from} to before {@code to}, of which the first is the matrix's column
     * {@code first}.
     */
    Block block(int first, int from, int to) {
        int entries = stage.starts[to] - stage.starts[from];
        if (Simd.get().lanes() >= WIDTH / 2 && to - from >= 2 * WIDTH && entries < MAX_ENTRIES) {
            form = blocks++ % TRIAL == 0 ? choose(from, to, entries) : form;
            SliceBlock sliced = form == Form.SCALAR ? null : slice(first, from, to, entries);
            if (sliced != null && sliced.slicedCost() < sliced.passCost()) {
                return sliced;
            }
        }
        return new PieceBlock(first, stage, from, to, codebook);
    }

    private Form choose(int from, int to, int entries) {
        double scalar = MARGIN * entries;
        double unsorted = estimate(from, to, entries, UNSORTED);
        double toBeat = Math.min(scalar, MARGIN * unsorted);
        // Sorting is not tried if it would lose even with all pieces full.
        if (SliceBlock.cost(0, 0, to - from) + (double) entries / WIDTH < toBeat
                && estimate(from, to, entries, sorter.of(stage, from, to)) < toBeat) {
            return Form.SORTED;
        }
        return unsorted < scalar ? Form.SLICES : Form.SCALAR;
    }

    private double estimate(int from, int to, int entries, char[] order) {
        writer.begin(to - from, entries);
        int slices = (to - from) / WIDTH;
        int samples = Math.min(slices, SAMPLES);
        for (int sample = 0; sample < samples; sample++) {
            writer.add(from, order, (2 * sample + 1) * slices / (2 * samples) * WIDTH, WIDTH);
        }
        return (writer.rest.entries() + writer.common.entries() + SliceBlock.cost(0, writer.weightOfPieces(), 0))
                        * slices
                        / samples
                + SliceBlock.cost(0, 0, order.length);
    }

    private SliceBlock slice(int first, int from, int to, int entries) {
        char[] order = form == Form.SORTED ? sorter.of(stage, from, to) : UNSORTED;
        writer.begin(to - from, entries);
        for (int column = 0; column < to - from; column += WIDTH) {
            writer.add(from, order, column, Math.min(WIDTH, to - from - column));
        }
        Pieces pieces = writer.finish();
        return new SliceBlock(
                pieces,
                new PieceBlock(first, writer.common, 0, writer.common.columns, codebook),
                new PieceBlock(first, writer.rest, 0, to - from, codebook),
                order,
                entries,
                codebook);
    }
}
