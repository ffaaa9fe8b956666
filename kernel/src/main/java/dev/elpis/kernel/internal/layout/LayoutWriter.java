package dev.elpis.kernel.internal.layout;

import com.carrotsearch.hppc.IntArrayList;
import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Workers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Collects columns into stages, and has them cut into blocks. Whole stages that arrive at once are shared among a team.
 */
public final class LayoutWriter {
    private static final int STAGE_COLUMNS = 1 << 16;

    /** Tiles that are filled at a time, for each worker. */
    private static final int TILES_PER_WORKER = 8;

    /** Makes the tile of all rows in some columns. */
    private interface TileSource {
        DenseBlock tile(int first, int columns, int[] rows);
    }

    private final int height;
    private final Workers team;
    private final Stage stage;
    private final List<Block> blocks = new ArrayList<>();
    private final int[] oneColumn = new int[2];
    private Codebook codebook;
    private int columns;
    private long nonZeros;
    private boolean spent;

    public LayoutWriter(int height, Workers team) {
        Checks.that(height >= 0 && height <= 1 << 30, "the number of rows must be from 0 to 2^30");
        this.height = height;
        this.team = team;
        stage = newStage();
        codebook = Codebook.empty(height);
    }

    /** Lays out a matrix of about this many entries, on the caller's team if they are many. */
    public static Layout write(int height, long entries, Consumer<LayoutWriter> content) {
        LayoutWriter writer = new LayoutWriter(height, Workers.forEntries(entries));
        content.accept(writer);
        return writer.finish();
    }

    private Stage newStage() {
        return height > Block.MAX_NARROW_ROWS
                ? BandedBlock.newStage(height)
                : new Stage(STAGE_COLUMNS, 8 * STAGE_COLUMNS);
    }

    public void addColumn(int[] rows, double @Nullable [] values, int count) {
        oneColumn[1] = count;
        addColumns(oneColumn, rows, values);
    }

    public void addColumns(int[] starts, int[] rows, double @Nullable [] values) {
        add(starts, rows, values, null);
    }

    public void addFloatColumns(int[] starts, int[] rows, float[] values) {
        add(starts, rows, null, values);
    }

    private void add(int[] starts, int[] rows, double @Nullable [] values, float @Nullable [] floats) {
        spend();
        for (int j = 0; j < starts.length - 1; ) {
            // The first stage goes alone, because it teaches the codes.
            if (stage.columns == 0 && columns > 0 && team.active() > 1) {
                j = addWholeStages(starts, j, rows, values, floats);
            }
            j = stage.take(starts, j, rows, values, floats);
            if (stage.full()) {
                flush();
            }
        }
        spent = false;
    }

    /** Returns the first column that is left over. */
    private int addWholeStages(
            int[] starts, int first, int[] rows, double @Nullable [] values, float @Nullable [] floats) {
        IntArrayList cuts = IntArrayList.from(first);
        for (int end = stage.endOfFull(starts, first); end > 0; end = stage.endOfFull(starts, end)) {
            cuts.add(end);
        }
        int end = cuts.get(cuts.size() - 1);
        checkColumns(end - first);
        Stage[] stages = Stream.generate(this::newStage)
                .limit(cuts.size() > 1 ? team.active() : 0)
                .toArray(Stage[]::new);
        List<StageCutter> done = inOrder(cuts.size() - 1, (part, worker) -> {
            stages[worker].clear();
            stages[worker].take(starts, cuts.get(part), rows, values, floats);
            return new StageCutter(height, stages[worker], columns + cuts.get(part) - first, codebook);
        });
        done.forEach(this::append);
        return end;
    }

    /** Work in parts, each with a result. */
    private interface Parts<T> {
        T run(int part, int worker);
    }

    /** Runs the parts on the team. Of several faults in the input, the first is reported, as one thread would. */
    private <T> List<T> inOrder(int count, Parts<T> parts) {
        List<@Nullable T> results = new ArrayList<>(Collections.nCopies(count, null));
        IllegalArgumentException[] faults = new IllegalArgumentException[count];
        team.run(count, (part, worker) -> {
            try {
                results.set(part, parts.run(part, worker));
            } catch (IllegalArgumentException fault) {
                faults[part] = fault;
            }
        });
        for (IllegalArgumentException fault : faults) {
            if (fault != null) {
                throw fault;
            }
        }
        return results.stream().map(Objects::requireNonNull).toList();
    }

    /** Appends the columns of a matrix given by rows. */
    public void addRows(DenseArray source, boolean borrow) {
        addTiles(
                source.columns(),
                (first, width, rows) -> new DenseBlock(first, width, rows, borrow ? source : null).copy(source));
    }

    /** Widens a tile at a time, which gives the layout of the same values in doubles. */
    public void addRows(float[][] source) {
        addTiles(source[0].length, (first, width, rows) -> new DenseBlock(first, width, rows).copy(source));
    }

    /** A tile with its number of non-zeros, and whether it is kept as it is. */
    private record Filled(DenseBlock tile, int nonZeros, boolean kept) {}

    /** Well-filled tiles skip the compressed form. */
    private void addTiles(int count, TileSource source) {
        int[] all = IntStream.range(0, height).toArray();
        int width = StageCutter.denseWidth(height);
        int tiles = (int) ((count + width - 1L) / width);
        for (int done = 0; done < tiles; done += TILES_PER_WORKER * team.active()) {
            int before = done;
            List<Filled> wave = inOrder(Math.min(tiles - done, TILES_PER_WORKER * team.active()), (part, worker) -> {
                int from = (before + part) * width;
                DenseBlock tile = source.tile(from, Math.min(width, count - from), all);
                int filled = tile.countNonZeros();
                boolean kept = filled >= StageCutter.DENSE_FILL * height * tile.columns && !tile.onlyOnes();

                return new Filled(kept ? tile.narrowed() : tile, filled, kept);
            });
            wave.forEach(this::append);
        }
    }

    private void append(Filled filled) {
        if (filled.kept) {
            flush();
            blocks.add(filled.tile);
            columns += filled.tile.columns;
            nonZeros += filled.nonZeros;
        } else {
            CompressedColumns sparse = filled.tile.unpacked(new Entries(filled.nonZeros + 1, filled.tile.columns));
            addColumns(sparse.starts(), sparse.rows(), sparse.values());
        }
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

    private void checkColumns(int more) {
        Checks.that((long) columns + more <= Checks.MAX_LENGTH, "a matrix has at most 2^31 - 9 columns");
    }

    private void flush() {
        if (stage.columns > 0) {
            checkColumns(stage.columns);
            append(new StageCutter(height, stage, columns, codebook));
        }
    }

    private void append(StageCutter cut) {
        blocks.addAll(cut.blocks);
        nonZeros += cut.nonZeros;
        codebook = cut.codebook;
        columns += cut.width;
    }
}
