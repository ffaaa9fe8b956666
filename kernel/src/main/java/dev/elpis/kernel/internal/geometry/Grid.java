package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Vectors;

/** The squared distances between the cells of a grid, which are numbered row by row. */
public final class Grid extends Computed {
    private final int rows;
    private final int columns;

    private final double aspect;

    /** A cell is 1 wide and {@code aspect} high. */
    public Grid(int rows, int columns, double aspect) {
        super(
                rows * columns,
                rows * columns,
                new Range(0, aspect * (rows - 1) * (aspect * (rows - 1)) + (columns - 1.0) * (columns - 1), true));
        this.rows = rows;
        this.aspect = aspect;
        this.columns = columns;
    }

    @Override
    public double[] row(int origin, double[] out) {
        for (int r = 0; r < rows; r++) {
            double down = aspect * (r - origin / columns);
            for (int c = 0, across = -(origin % columns); c < columns; c++, across++) {
                out[r * columns + c] = down * down + (double) across * across;
            }
        }
        return out;
    }

    @Override
    public double at(int origin, int destination) {
        double down = aspect * (origin / columns - destination / columns);
        double across = origin % columns - destination % columns;
        return down * down + across * across;
    }

    @Override
    GibbsKernel kernel(OriginSweep sweep, SideRule origins, SideRule destinations) {
        return new GridKernel(sweep, origins, rows, columns, aspect);
    }

    @Override
    public boolean isSymmetric(double slack) {
        return true;
    }

    @Override
    public Search search(Scalings at) {
        double[][] cells = Vectors.rows(origins(), cell -> new double[] {aspect * (cell / columns), cell % columns});
        double[][] axes = Vectors.rows(2, d -> Vectors.of(cells.length, k -> cells[k][d]));
        return at.factor < 0 ? new TileSearch(new PointCosts(Distance.SQUARES, cells, axes), at) : super.search(at);
    }
}
