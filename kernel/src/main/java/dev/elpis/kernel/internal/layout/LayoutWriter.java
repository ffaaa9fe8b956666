package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.spi.Checks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Turns stages of columns into blocks, choosing each one's form from its data. */
public final class LayoutWriter {
    /** A block stays in L2 between the two products of a pass, and is long enough for the prefetcher to get going. */
    private static final int BLOCK_COLUMNS = 4096;

    private static final int BLOCK_ENTRIES = 1 << 15;

    /** A small matrix gets shorter blocks, so that it has enough of them to share. */
    private static final int MIN_BLOCKS = 8;

    private static final int MIN_BLOCK_ENTRIES = 1 << 12;
    private static final int STAGE_COLUMNS = 1 << 16;
    private static final int MIN_DENSE_COLUMNS = 64;

    /** From here on a row costs under 12 bytes a non-zero when it is stored with its zeros. */
    private static final double DENSE_FILL = 0.7;

    private final int height;
    private final Stage stage;
    private final List<Block> blocks = new ArrayList<>();
    private final int[] oneColumn = new int[2];
    private Codebook codebook;
    private int columns;
    private long nonZeros;
    private boolean spent;

    public LayoutWriter(int height) {
        Checks.that(height >= 0 && height <= 1 << 30, "the number of rows must be from 0 to 2^30");
        this.height = height;
        int width = height > Block.MAX_NARROW_ROWS ? BandedBlock.width(height) : STAGE_COLUMNS;
        stage = new Stage(width, 8 * width);
        codebook = Codebook.empty(height);
    }

    public void addColumn(int[] rows, double @Nullable [] values, int count) {
        oneColumn[1] = count;
        addColumns(oneColumn, rows, values);
    }

    public void addColumns(int[] starts, int[] rows, double @Nullable [] values) {
        spend();
        for (int j = 0; j < starts.length - 1; ) {
            j = stage.take(starts, j, rows, values);
            if (stage.full()) {
                flush();
            }
        }
        spent = false;
    }

    /** Appends the columns of a matrix given by rows; well-filled tiles skip the compressed form. */
    public LayoutWriter addRows(double[][] source) {
        int[] all = IntStream.range(0, height).toArray();
        double[] column = new double[height];
        int width = denseWidth(height);
        for (int from = 0; from < source[0].length; from += width) {
            int count = Math.min(width, source[0].length - from);
            DenseBlock tile = new DenseBlock(columns + stage.columns, count, all);
            int filled = tile.copy(source, from);
            if (filled >= DENSE_FILL * height * count && !tile.onlyOnes()) {
                flush();
                blocks.add(tile.narrowed());
                columns += count;
                nonZeros += filled;
                continue;
            }
            for (int j = from; j < from + count; j++) {
                int[] rows = new int[height];
                int size = 0;
                for (int i = 0; i < height; i++) {
                    rows[size] = i;
                    column[size] = source[i][j];
                    size += source[i][j] == 0 ? 0 : 1;
                }
                addColumn(rows, column, size);
            }
        }
        return this;
    }

    /** Widens one tile's columns at a time, which gives the layout of the same values in doubles. */
    public LayoutWriter addRows(float[][] source) {
        int width = denseWidth(height);
        double[][] strip = new double[height][0];
        for (int from = 0; from < source[0].length; from += width) {
            int count = Math.min(width, source[0].length - from);
            strip = strip[0].length == count ? strip : new double[height][count];
            for (int i = 0; i < height; i++) {
                for (int j = 0; j < count; j++) {
                    strip[i][j] = source[i][from + j];
                }
            }
            addRows(strip);
        }
        return this;
    }

    public Layout finish() {
        spend();
        flush();
        return new Layout(height, columns, nonZeros, blocks, codebook);
    }

    private void spend() {
        if (spent) {
            throw new IllegalStateException("this feed has been built, or has refused its input");
        }
        spent = true;
    }

    /** Just below a power of two, at which a tile's rows would share cache sets. */
    private static int denseWidth(int rows) {
        return Math.max(MIN_DENSE_COLUMNS, Math.min(BLOCK_COLUMNS, BLOCK_ENTRIES / rows) - 1) & -Loops.TILE;
    }

    private void flush() {
        if (stage.columns == 0) {
            return;
        }
        Checks.that((long) columns + stage.columns <= Integer.MAX_VALUE - 8, "a matrix has at most 2^31 - 9 columns");
        boolean large = stage.full();
        stage.normalise(height, columns);
        nonZeros += stage.entries();
        if (height > Block.MAX_NARROW_ROWS) {
            blocks.add(new BandedBlock(columns, height, stage));
        } else {
            writeNarrow(large);
        }
        columns += stage.columns;
        stage.clear();
    }

    private void writeNarrow(boolean large) {
        List<DenseBlock> tiles = stage.ones || stage.entries() == 0 ? List.of() : extractDenseRows();
        if (stage.entries() == 0 && !tiles.isEmpty()) {
            tiles.forEach(tile -> blocks.add(tile.narrowed()));
            return;
        }
        if (stage.ones && large && columns == 0) {
            codebook = Codebook.learn(height, stage);
        }
        if (stage.ones) {
            codebook.encode(stage);
        }
        for (DenseBlock tile : tiles) {
            int from = tile.first - columns;
            blocks.add(new MixedBlock(
                    tile.narrowed(), new PieceBlock(tile.first, stage, from, from + tile.columns, codebook)));
        }
        int entries = Math.max(MIN_BLOCK_ENTRIES, Math.min(BLOCK_ENTRIES, stage.entries() / MIN_BLOCKS));
        for (int from = 0; tiles.isEmpty() && from < stage.columns; ) {
            int to = Math.min(stage.columns, from + BLOCK_COLUMNS);
            while (to - from > Loops.TILE && stage.starts[to] - stage.starts[from] > entries) {
                to -= Loops.TILE;
            }
            blocks.add(new PieceBlock(columns + from, stage, from, to, codebook));
            from = to;
        }
    }

    private List<DenseBlock> extractAllRows() {
        int[] all = IntStream.range(0, height).toArray();
        List<DenseBlock> tiles = new ArrayList<>();
        for (int from = 0; from < stage.columns; from += denseWidth(height)) {
            DenseBlock tile = new DenseBlock(columns + from, Math.min(denseWidth(height), stage.columns - from), all);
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
        int[] dense = IntStream.range(0, height)
                .filter(i -> counts[i] >= DENSE_FILL * stage.columns)
                .toArray();
        if (dense.length == 0) {
            return List.of();
        }
        int[] slot = new int[height];
        Arrays.fill(slot, -1);
        for (int r = 0; r < dense.length; r++) {
            slot[dense[r]] = r;
        }
        List<DenseBlock> tiles = new ArrayList<>();
        int width = denseWidth(dense.length);
        int kept = 0;
        int k = 0;
        for (int from = 0; from < stage.columns; from += width) {
            DenseBlock tile = new DenseBlock(columns + from, Math.min(width, stage.columns - from), dense);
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
