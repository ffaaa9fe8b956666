package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.spi.plan.Clouds;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import java.util.Optional;
import java.util.stream.IntStream;

/** The distances between two clouds of points. */
public final class Points extends Computed {
    /** With fewer pairs no lattice pays. */
    private static final long MIN_LATTICE_PAIRS = 1 << 20;

    private final PointCosts rule;

    /** {@code from} has an array for each point, and {@code to} one for each coordinate. */
    public static Geometry of(Distance form, double[][] from, double[][] to) {
        Points points = new Points(form, from, to);
        try {
            return Double.isFinite(points.max()) && PointTable.pays(points.rule)
                    ? new Table(PointTable.of(points.rule), new Clouds(form, from, to))
                    : points;
        } catch (OutOfMemoryError takenByHost) {
            return points;
        }
    }

    private Points(Distance form, double[][] from, double[][] to) {
        super(from.length, to[0].length, new Range(0, new PointCosts(form, from, to).max(), true));
        rule = new PointCosts(form, from, to);
    }

    @Override
    public double[] row(int origin, double[] out) {
        rule.fill(rule.from()[origin], rule.to(), 0, destinations(), out);
        return out;
    }

    @Override
    public double at(int origin, int destination) {
        return rule.at(origin, destination);
    }

    @Override
    public boolean isSymmetric(double slack) {
        return IntStream.range(0, rule.to().length)
                .allMatch(d -> IntStream.range(0, origins()).allMatch(i -> rule.from()[i][d] == rule.to()[d][i]));
    }

    @Override
    GibbsKernel kernel(OriginSweep sweep, SideRule origins, SideRule destinations) {
        return rule.form() == Distance.SQUARES && rule.to().length <= 3 && cells() >= MIN_LATTICE_PAIRS
                ? new LatticeKernel(sweep, origins, rule, () -> byPairs(sweep, origins, destinations))
                : byPairs(sweep, origins, destinations);
    }

    @Override
    public Optional<Clouds> clouds() {
        return Optional.of(new Clouds(rule.form(), rule.from(), rule.to()));
    }

    @Override
    public Search search(Scalings at) {
        return at.factor < 0 ? new TileSearch(rule, at) : super.search(at);
    }

    /** Points have a quick pass of their own, so storing the kernel pays later than for a table. */
    private GibbsKernel byPairs(OriginSweep sweep, SideRule origins, SideRule destinations) {
        return StoredKernel.ifItPays(sweep, origins, false, 1 << 16, null)
                .orElseGet(() -> destinations() > PointTiles.SIZE
                        ? new PointKernel(sweep, origins, rule, origins.isFixed() && destinations.isFixed())
                        : new RowKernel(sweep, origins, false));
    }
}
