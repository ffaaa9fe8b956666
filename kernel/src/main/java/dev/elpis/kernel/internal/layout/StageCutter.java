package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.util.Indices;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns one stage of columns into blocks, choosing each one's form from its data. */
final class StageCutter {
    /** A block stays in L2 between the two products of a pass, and is long enough for the prefetcher to get going. */
    static final int BLOCK_COLUMNS = 4096;

    private static final int BLOCK_ENTRIES = 1 << 15;

    /** A small matrix gets shorter blocks, so that it has enough of them to share. */
    private static final int MIN_BLOCKS = 8;

    private static final int MIN_BLOCK_ENTRIES = 1 << 12;

    private static final int MIN_DENSE_COLUMNS = 64;

    /** From here on a row costs under 12 bytes per non-zero when it is stored with its zeros. */
    static final double DENSE_FILL = 0.7;

    final List<Block> blocks = new ArrayList<>();
    final int nonZeros;
    final int width;

    /** The codes that were given, or that the matrix's first stage has shown. */
    Codebook codebook;

    private final int height;
    private final Stage stage;
    private final int first;

    /** {@code first} is the place of the stage's first column in the matrix. The stage is left empty. */
    StageCutter(int height, Stage stage, int first, Codebook codebook) {
        this.height = height;
        this.stage = stage;
        this.first = first;
        this.codebook = codebook;
        boolean large = stage.full();
        stage.normalise(height, first);
        nonZeros = stage.entries();
        width = stage.columns;
        if (height > Block.MAX_NARROW_ROWS) {
            blocks.add(new BandedBlock(first, height, stage));
        } else {
            writeNarrow(large);
        }
        stage.clear();
    }

    /** Just below a power of two, at which a tile's rows would share cache sets. */
    static int denseWidth(int rows) {
        return Math.max(MIN_DENSE_COLUMNS, Math.min(BLOCK_COLUMNS, BLOCK_ENTRIES / rows) - 1) & -Loops.TILE;
    }

    private void writeNarrow(boolean large) {
        List<DenseBlock> tiles = stage.ones || stage.entries() == 0 ? List.of() : extractDenseRows();
        if (stage.entries() == 0 && !tiles.isEmpty()) {
            tiles.forEach(tile -> blocks.add(tile.narrowed()));
            return;
        }
        if (stage.ones && large && first == 0) {
            codebook = Codebook.learn(height, stage);
        }
        if (stage.ones) {
            codebook.encode(stage);
        }
        // Most solves of a matrix that does not fill a stage would spend more on building slices than they gain.
        Slicer slicer = large || first > 0 ? new Slicer(stage, codebook) : null;
        for (DenseBlock tile : tiles) {
            int from = tile.first - first;
            blocks.add(new MixedBlock(tile.narrowed(), sparse(slicer, tile.first, from, from + tile.columns)));
        }
        int entries = Math.max(MIN_BLOCK_ENTRIES, Math.min(BLOCK_ENTRIES, stage.entries() / MIN_BLOCKS));
        for (int from = 0; tiles.isEmpty() && from < stage.columns; ) {
            int to = Math.min(stage.columns, from + BLOCK_COLUMNS);
            while (to - from > Loops.TILE && stage.starts[to] - stage.starts[from] > entries) {
                to -= Loops.TILE;
            }
            blocks.add(sparse(slicer, first + from, from, to));
            from = to;
        }
    }

    private Block sparse(@Nullable Slicer slicer, int column, int from, int to) {
        return slicer == null ? new PieceBlock(column, stage, from, to, codebook) : slicer.block(column, from, to);
    }

    private List<DenseBlock> extractAllRows() {
        int[] all = Indices.of(height, row -> row);
        List<DenseBlock> tiles = new ArrayList<>();
        for (int from = 0; from < stage.columns; from += denseWidth(height)) {
            DenseBlock tile = new DenseBlock(first + from, Math.min(denseWidth(height), stage.columns - from), all);
            tile.transpose(stage.values, from * height);
            tiles.add(tile);
        }
        stage.starts[stage.columns] = 0;
        return tiles;
    }

    /** Moves the well-filled rows out of the stage, into tiles. What is left is often all ones. */
    private List<DenseBlock> extractDenseRows() {
        if (stage.entries() == (long) height * stage.columns) {
            return extractAllRows();
        }
        int[] counts = new int[height];
        for (int k = stage.entries() - 1; k >= 0; k--) {
            counts[stage.rows[k]]++;
        }
        int[] dense = Indices.where(height, i -> counts[i] >= DENSE_FILL * stage.columns);
        if (dense.length == 0) {
            return List.of();
        }
        int[] slot = Indices.of(height, any -> -1);
        for (int r = 0; r < dense.length; r++) {
            slot[dense[r]] = r;
        }
        List<DenseBlock> tiles = new ArrayList<>();
        int width = denseWidth(dense.length);
        int kept = 0;
        int k = 0;
        for (int from = 0; from < stage.columns; from += width) {
            DenseBlock tile = new DenseBlock(first + from, Math.min(width, stage.columns - from), dense);
            for (int j = 0; j < tile.columns; j++) {
                for (int end = stage.starts[from + j + 1]; k < end; k++) {
                    if (slot[stage.rows[k]] >= 0) {
                        tile.set(slot[stage.rows[k]], j, stage.values[k]);
                    } else {
                        stage.rows[kept] = stage.rows[k];
                        stage.values[kept++] = stage.values[k];
                    }
                }
                stage.starts[from + j + 1] = kept;
            }
            tiles.add(tile);
        }
        stage.ones = Stage.allOnes(stage.values, 0, kept);
        return tiles;
    }
}
