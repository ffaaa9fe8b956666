package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Clouds;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** A cost for every pair, in the user's memory. */
public final class Table extends Costs {
    /** With a power of two, the entries of a block's column would evict each other. */
    private static final int BLOCK = 136;

    /** A sweep over more doubles than this waits for memory, so cheaper exponentials gain nothing. */
    private static final int MAX_ROUNDED_CELLS = 1 << 21;

    private final DenseArray cells;
    private final @Nullable Clouds clouds;

    public Table(DenseArray cells) {
        this(cells, null);
    }

    /** {@code clouds} are the points that the costs were computed from, if they were. */
    Table(DenseArray cells, @Nullable Clouds clouds) {
        super(cells.rows(), cells.columns(), range(cells));
        this.cells = cells;
        this.clouds = clouds;
    }

    /** A narrow table is read many rows at a time, unless a cost is not finite. */
    private static Range range(DenseArray cells) {
        double[] bounds = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY};
        boolean quick = Panel.suits(cells);
        double[] rows = new double[quick ? Panel.ORIGINS * cells.columns() : 0];
        for (int first = 0, count; quick && first < cells.rows(); first += count) {
            count = Math.min(Panel.ORIGINS, cells.rows() - first);
            cells.readRows(first, count, rows);
            quick = Simd.get().minMax(rows, 0, count * cells.columns(), bounds);
        }
        return quick ? new Range(bounds[0], bounds[1], true) : scan(cells.rows(), cells.columns(), cells::row, null);
    }

    /** Returns the costs if they are best taken a {@link Panel} at a time, and otherwise null. */
    @Nullable
    DenseArray inPanels() {
        return Panel.suits(cells) && complete() ? cells : null;
    }

    @Override
    public Optional<Clouds> clouds() {
        return Optional.ofNullable(clouds);
    }

    @Override
    public double bytes() {
        return cells.isDirect() ? 0 : (cells.holdsFloats() ? 4.0 : 8.0) * cells();
    }

    @Override
    public double[] row(int origin, double[] scratch) {
        return cells.row(origin, scratch);
    }

    @Override
    public double at(int origin, int entry) {
        return cells.get(origin, entry);
    }

    @Override
    public Geometry with(double[][] others) {
        return new Table(DenseArray.of(others));
    }

    @Override
    public GibbsKernel kernel(SideRule origins, SideRule destinations, boolean withCost, Resources resources) {
        OriginSweep sweep = new OriginSweep(this, origins.shares(), destinations.shares(), resources);
        return Optional.ofNullable(withCost ? null : inPanels())
                .flatMap(narrow -> PanelKernel.ifItFits(sweep, origins, narrow))
                .or(() -> StoredKernel.ifItPays(sweep, origins, withCost, 1 << 7, suitsFloats() ? cells : null))
                .orElseGet(() -> new RowKernel(sweep, origins, withCost));
    }

    /**
     * Returns whether the first exponentials are best taken in floats. Doubles are rounded by a loop that knows no
     * sign.
     */
    private boolean suitsFloats() {
        return complete() && (cells.holdsFloats() || (min() >= 0 && cells() <= MAX_ROUNDED_CELLS));
    }

    /** It compares a block with its mirror image, since reading down a column is slow. */
    @Override
    public boolean isSymmetric(double slack) {
        int n = origins();
        if (n <= BLOCK || !agree(at(0, n - 1), at(n - 1, 0), slack)) {
            return super.isSymmetric(slack);
        }
        Workers team = Workers.forEntries(8 * cells());
        double[][] blocks = new double[team.active()][(BLOCK + 1) * BLOCK];
        AtomicBoolean differs = new AtomicBoolean();
        team.run((n + BLOCK - 1) / BLOCK, (band, worker) -> {
            for (int left = band * BLOCK; left < n && !differs.get(); left += BLOCK) {
                if (!mirrors(band * BLOCK, left, slack, blocks[worker])) {
                    differs.set(true);
                }
            }
        });
        return !differs.get();
    }

    /** The scratch takes the block, and after it one row of the mirror image. */
    private boolean mirrors(int top, int left, double slack, double[] scratch) {
        int height = Math.min(BLOCK, origins() - top);
        int width = Math.min(BLOCK, origins() - left);
        for (int i = 0; i < height; i++) {
            cells.read(top + i, left, width, scratch, i * BLOCK);
        }
        for (int j = 0; j < width; j++) {
            cells.read(left + j, top, height, scratch, BLOCK * BLOCK);
            for (int i = 0; i < height; i++) {
                if (!agree(scratch[BLOCK * BLOCK + i], scratch[i * BLOCK + j], slack)) {
                    return false;
                }
            }
        }
        return true;
    }
}
