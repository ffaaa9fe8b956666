package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A matrix as blocks of columns, grouped into shards that do not depend on the number of threads. */
public final class Layout implements Matrix {
    /** About 20 µs of work, below which handing it to another thread does not pay. */
    private static final double MIN_SHARD_COST = 18_000;

    private static final int MAX_SHARDS = 256;

    /**
     * Blocks of a tall matrix that a plain product takes together, so that it streams the rows once for all of them.
     */
    private static final int BANDED_GROUP = 16;

    private final int rows;
    private final int columns;
    private final long nonZeros;
    private final Block[] blocks;
    private final Codebook codebook;
    private final int[] shardStarts;
    private final double passCost;
    private final double outerCost;
    private final int maxColumns;
    private final int maxEntries;
    private final boolean ones;
    private final boolean dense;
    private final boolean banded;
    private final AtomicReference<@Nullable Products> idleProducts = new AtomicReference<>();
    private volatile @Nullable RowProfile profile;

    Layout(int rows, int columns, long nonZeros, List<Block> blocks, Codebook codebook) {
        this.rows = rows;
        this.columns = columns;
        this.nonZeros = nonZeros;
        this.blocks = blocks.toArray(new Block[0]);
        this.codebook = codebook;
        passCost = blocks.stream().mapToDouble(Block::passCost).sum();
        outerCost = CodedHessian.pays(codebook.size(), rows, columns)
                ? 4 * passCost
                : blocks.stream().mapToDouble(Block::outerCost).sum();
        maxColumns = blocks.stream().mapToInt(block -> block.columns).max().orElse(0);
        maxEntries = blocks.stream().mapToInt(Block::entries).max().orElse(0);
        banded = !blocks.isEmpty() && blocks.stream().allMatch(BandedBlock.class::isInstance);
        ones = blocks.stream().allMatch(Block::ones);
        Predicate<Block> full = block -> block instanceof DenseBlock && block.entries() == (long) rows * block.columns;
        dense = rows > 0 && blocks.stream().allMatch(full);
        shardStarts = cutShards();
    }

    /** The operator itself if it is stored; otherwise a layout that calls it, for one thread at a time. */
    public static Layout of(LinearOperator operator) {
        return of(operator, () -> false);
    }

    /** The same, where reading an operator row by row ends early once {@code stopped} is true. */
    public static Layout of(LinearOperator operator, BooleanSupplier stopped) {
        if (operator instanceof Layout layout) {
            return layout;
        }
        List<Block> blocks = List.of(new OperatorBlock(operator, stopped));
        return new Layout(operator.rows(), operator.columns(), 0, blocks, Codebook.empty(operator.rows()));
    }

    /**
     * Each shard has a private m-vector to clear and merge, so it must do many times that much work.
     *
     * <p>Large matrices get 64 shards all the same. With 20,000 to 250,000 rows and only 10⁷ non-zeros that costs two
     * threads 10 to 40 %, which is the price of the same bits on 2 and on 64 cores.
     */
    private int[] cutShards() {
        if (needsPropagation()) {
            return IntStream.rangeClosed(0, blocks.length).toArray();
        }
        double perRow = passCost / Math.max(1, codebook.size());
        double affordable =
                Math.max(perRow / 48, nonZeros >= Workers.LARGE_WORK ? Workers.MANY_TASKS : Math.min(4, perRow / 5));
        double wanted = Math.min(Math.min(affordable, passCost / MIN_SHARD_COST), Math.min(MAX_SHARDS, blocks.length));
        int shards = Integer.highestOneBit(Math.max(1, (int) wanted));
        int[] starts = new int[shards + 1];
        double done = 0;
        int block = 0;
        for (int shard = 1; shard < shards; shard++) {
            while (block < blocks.length && done + blocks[block].passCost() / 2 < passCost * shard / shards) {
                done += blocks[block++].passCost();
            }
            starts[shard] = block;
        }
        starts[shards] = blocks.length;
        return starts;
    }

    @Override
    public int rows() {
        return rows;
    }

    @Override
    public int columns() {
        return columns;
    }

    @Override
    public long nonZeros() {
        return nonZeros;
    }

    @Override
    public long bytes() {
        return Arrays.stream(blocks).mapToLong(Block::bytes).sum();
    }

    @Override
    public void multiply(double[] x, double[] out) {
        Checks.product(x, columns, out, rows);
        if (banded) {
            Arrays.fill(out, 0);
            eachBand((block, band) -> block.scatterBand(band, x, block.first, out));
            return;
        }
        if (!isFinite(x)) {
            multiplyByEntries(false, x, out);
            return;
        }
        Products work = takeProducts();
        Arrays.fill(work.byRow, 0);
        for (Block block : blocks) {
            System.arraycopy(x, block.first, work.byColumn, 0, block.columns);
            block.scatter(work.byColumn, work.byRow);
        }
        fold(work.byRow, out);
        idleProducts.set(work);
    }

    @Override
    public void multiplyTranspose(double[] y, double[] out) {
        Checks.product(y, rows, out, columns);
        if (banded) {
            Arrays.fill(out, 0);
            eachBand((block, band) -> block.gatherBand(band, y, out, block.first));
            return;
        }
        if (!isFinite(y)) {
            multiplyByEntries(true, y, out);
            return;
        }
        Products work = takeProducts();
        expand(y, work.byRow);
        for (Block block : blocks) {
            Arrays.fill(work.byColumn, 0, block.columns, 0);
            block.gather(work.byRow, work.byColumn);
            System.arraycopy(work.byColumn, 0, out, block.first, block.columns);
        }
        idleProducts.set(work);
    }

    private boolean isFinite(double[] input) {
        return nonZeros == 0 || Double.isFinite(Simd.get().sum(input, 0, input.length));
    }

    /** Slices and tiles store zeros, through which an infinite input would spread to entries that it has no part in. */
    private void multiplyByEntries(boolean transposed, double[] in, double[] out) {
        Arrays.fill(out, 0);
        Entries scratch = newEntries();
        for (Block block : blocks) {
            CompressedColumns own = block.unpacked(scratch);
            for (int j = 0; j < block.columns; j++) {
                for (int k = own.starts()[j]; k < own.starts()[j + 1]; k++) {
                    int row = own.rows()[k];
                    out[transposed ? block.first + j : row] += own.values()[k] * in[transposed ? row : block.first + j];
                }
            }
        }
    }

    private void eachBand(ObjIntConsumer<BandedBlock> product) {
        for (int first = 0; first < blocks.length; first += BANDED_GROUP) {
            for (int band = 0; band < BandedBlock.bands(rows); band++) {
                for (int b = first; b < Math.min(blocks.length, first + BANDED_GROUP); b++) {
                    product.accept((BandedBlock) blocks[b], band);
                }
            }
        }
    }

    /**
     * Returns whether passes need a {@link Propagation}. Each block is then a shard, and no shard has sums of its own.
     */
    public boolean needsPropagation() {
        boolean sumsOutgrowEntries = nonZeros >= Workers.LARGE_WORK && (long) Workers.MANY_TASKS * rows > nonZeros;
        return banded && (rows > BandedBlock.MAX_CACHED_ROWS || sumsOutgrowEntries);
    }

    private Products takeProducts() {
        Products idle = idleProducts.getAndSet(null);
        return idle != null ? idle : new Products(new double[paddedRows()], new double[maxColumns]);
    }

    private record Products(double[] byRow, double[] byColumn) {}

    /** The number of real and virtual rows. */
    public int usedRows() {
        return codebook.size();
    }

    /** The length of the vectors over rows that blocks take: a power of two where they mask their indices. */
    public int paddedRows() {
        return usedRows() > Block.MAX_NARROW_ROWS ? usedRows() : Integer.highestOneBit(Math.max(1, 2 * usedRows() - 1));
    }

    /** Copies the first m entries of {@code lambda} into the form that blocks take. */
    public void expand(double[] lambda, double[] padded) {
        System.arraycopy(lambda, 0, padded, 0, rows);
        codebook.expand(padded);
    }

    /** Copies the sums of blocks to the first m entries of {@code out}, spoiling them. */
    public void fold(double[] padded, double[] out) {
        codebook.fold(padded);
        System.arraycopy(padded, 0, out, 0, rows);
    }

    public int shards() {
        return shardStarts.length - 1;
    }

    public int firstBlock(int shard) {
        return shardStarts[shard];
    }

    public Block block(int index) {
        return blocks[index];
    }

    public int maxColumns() {
        return maxColumns;
    }

    public boolean ones() {
        return ones;
    }

    public double passCost() {
        return passCost;
    }

    public double outerCost() {
        return outerCost;
    }

    /** Returns scratch for one worker to sum a Hessian by joint codes, if there are codes and that pays. */
    public Optional<CodedHessian> newCodedHessian() {
        return CodedHessian.pays(usedRows(), rows, columns)
                ? Optional.of(new CodedHessian(codebook, rows))
                : Optional.empty();
    }

    public Entries newEntries() {
        return new Entries(maxEntries, maxColumns);
    }

    /** The profile over all columns, kept so that later solves on this matrix skip the pass. */
    public RowProfile profile(Supplier<RowProfile> compute) {
        RowProfile known = profile;
        if (known == null) {
            known = compute.get();
            profile = known;
        }
        return known;
    }

    /** The blocks from left to right, each unpacked when it is reached. */
    public Stream<CompressedColumns> unpack() {
        Entries entries = newEntries();
        return Arrays.stream(blocks).map(block -> block.unpacked(entries));
    }

    /** Returns whether every block is a tile with all the rows. */
    public boolean isDense() {
        return dense;
    }
}
