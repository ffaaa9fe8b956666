package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.spi.Geometry;
import dev.elpis.kernel.internal.spi.GibbsKernel;
import dev.elpis.kernel.internal.spi.SideRule;
import dev.elpis.kernel.internal.util.Arena;
import dev.elpis.kernel.internal.util.Workers;

/** A cost for every pair, in the user's memory. */
public final class Table extends Costs {
    private static final int BLOCK = 64;

    private final DenseArray cells;

    public Table(DenseArray cells) {
        super(cells.rows(), cells.columns(), scan(cells.rows(), cells.columns(), cells::row, null));
        this.cells = cells;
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
    public GibbsKernel kernel(SideRule origins, SideRule destinations, boolean withCost, Workers team) {
        OriginSweep sweep = new OriginSweep(this, origins.shares(), destinations.shares(), team);
        return StoredKernel.ifItPays(sweep, origins, withCost, 1 << 7)
                .orElseGet(() -> new RowKernel(sweep, origins, withCost));
    }

    /** It compares a block with its mirror image, since reading down a column is slow. */
    @Override
    public boolean isSymmetric(double slack) {
        int n = origins();
        if (n <= BLOCK || !agree(at(0, n - 1), at(n - 1, 0), slack)) {
            return super.isSymmetric(slack);
        }
        double[] block = Arena.doubles(BLOCK * BLOCK);
        double[] line = Arena.doubles(BLOCK);
        for (int top = 0; top < n; top += BLOCK) {
            int height = Math.min(BLOCK, n - top);
            for (int left = top; left < n; left += BLOCK) {
                int width = Math.min(BLOCK, n - left);
                for (int i = 0; i < height; i++) {
                    cells.read(top + i, left, width, block, i * BLOCK);
                }
                for (int j = 0; j < width; j++) {
                    cells.read(left + j, top, height, line, 0);
                    for (int i = 0; i < height; i++) {
                        if (!agree(line[i], block[i * BLOCK + j], slack)) {
                            return false;
                        }
                    }
                }
            }
        }
        return true;
    }
}
