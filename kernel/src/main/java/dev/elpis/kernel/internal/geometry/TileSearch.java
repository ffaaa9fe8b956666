package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/** Finds the destinations near an origin. It passes over every tile whose box is too far away for its largest μ. */
final class TileSearch implements Geometry.Search {
    /** A pair alone costs about this many of a whole row. */
    private static final int LONE_PAIR = 12;

    private final PointCosts points;
    private final Scalings at;
    private final PointTiles tiles;
    private final double[] tops;

    /** The factor must be negative. */
    TileSearch(PointCosts points, Scalings at) {
        this.points = points;
        this.at = at;
        tiles = new PointTiles(points.to(), () -> false);
        double[] mu = Vectors.over(tiles.order, j -> at.mu[j]);
        tops = Vectors.of(
                tiles.count, k -> Simd.get().max(mu, k * PointTiles.SIZE, tiles.end(k) - k * PointTiles.SIZE));
    }

    @Override
    public int find(int origin, double level, int[] entries, double[] scratch) {
        tiles.gaps(points.from()[origin], points.form() != Distance.MAGNITUDES, scratch);
        points.finish(scratch, 0, tiles.count);
        int count = 0;
        for (int tile = 0, visited = 0; tile < tiles.count; tile++) {
            if (tops[tile] + at.factor * scratch[tile] >= level) {
                if (++visited * LONE_PAIR > tiles.count) {
                    return -1;
                }
                for (int place = tile * PointTiles.SIZE; place < tiles.end(tile); place++) {
                    int j = tiles.order[place];
                    entries[count] = j;
                    count += at.mu[j] + at.factor * points.at(origin, j) >= level ? 1 : 0;
                }
            }
        }
        Arrays.sort(entries, 0, count);
        return count;
    }
}
