package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Resources;
import java.util.Arrays;

/** For each origin, its allowed destinations in ascending order, and their costs. */
public final class Lists extends Costs {
    private final int[][] destinationsOf;
    private final double[][] values;
    private final long cells;

    public Lists(int destinations, int[][] destinationsOf, double[][] values) {
        super(
                values.length,
                destinations,
                scan(values.length, destinations, (origin, scratch) -> values[origin], destinationsOf));
        this.destinationsOf = destinationsOf;
        this.values = values;
        cells = Arrays.stream(values).mapToLong(row -> row.length).sum();
    }

    @Override
    public long cells() {
        return cells;
    }

    @Override
    public double bytes() {
        return 12.0 * cells;
    }

    @Override
    public boolean dense() {
        return false;
    }

    @Override
    public int length(int origin) {
        return values[origin].length;
    }

    @Override
    public double[] row(int origin, double[] scratch) {
        return values[origin];
    }

    @Override
    public double at(int origin, int entry) {
        return values[origin][entry];
    }

    @Override
    public int destination(int origin, int entry) {
        return destinationsOf[origin][entry];
    }

    @Override
    public int entry(int origin, int destination) {
        return Arrays.binarySearch(destinationsOf[origin], destination);
    }

    @Override
    public double[] pick(int origin, double[] byDestination, double[] scratch) {
        int[] index = destinationsOf[origin];
        for (int k = 0; k < index.length; k++) {
            scratch[k] = byDestination[index[k]];
        }
        return scratch;
    }

    @Override
    public void addTo(int origin, double factor, double[] e, double[] sums) {
        int[] index = destinationsOf[origin];
        for (int k = 0; k < index.length; k++) {
            sums[index[k]] += factor * e[k];
        }
    }

    @Override
    public Geometry with(double[][] others) {
        return new Lists(destinations(), destinationsOf, others);
    }

    @Override
    public GibbsKernel kernel(SideRule origins, SideRule destinations, boolean withCost, Resources resources) {
        return new RowKernel(
                new OriginSweep(this, origins.shares(), destinations.shares(), resources), origins, withCost);
    }
}
