package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** What all geometries share: their shape, and the range of their costs. */
abstract class Costs implements Geometry {
    private static final int SAMPLE = 256;

    /** Squared distances in a square range over about this many times their lower quartile. */
    private static final double QUARTILES = 16;

    /** Bounds on the finite costs, and whether there are no others. */
    record Range(double min, double max, boolean allFinite) {}

    /** Gives a row of costs, in the scratch unless it is stored as doubles. */
    interface Rows {
        double[] get(int origin, double[] scratch);
    }

    private final int origins;
    private final int destinations;
    private final Range range;

    /** An easy solve never asks for it. Threads that race find the same number. */
    private volatile double typicalRange = Double.NaN;

    Costs(int origins, int destinations, Range range) {
        this.origins = origins;
        this.destinations = destinations;
        this.range = range;
    }

    /**
     * Finds the range of stored costs, and refuses any that is NaN or −∞. {@code destinationsOf} is null unless the
     * rows are lists.
     */
    static Range scan(int origins, int destinations, Rows rows, int @Nullable [][] destinationsOf) {
        // The team helps from the size on at which it will share the sweeps too.
        boolean shared = destinationsOf == null && (long) origins * destinations >= OriginSweep.MIN_SHARED_CELLS;
        Workers team = shared ? Workers.lent().orElse(Workers.SINGLE) : Workers.SINGLE;
        int parts = Math.min(origins, 4 * team.active() - 3);
        double[][] found = new double[parts][3];
        double[][] scratch = new double[team.active()][destinations];
        team.run(parts, (part, worker) -> {
            double[] bounds = {Double.POSITIVE_INFINITY, Double.NEGATIVE_INFINITY, 0};
            for (int i = (int) ((long) origins * part / parts); i < (long) origins * (part + 1) / parts; i++) {
                double[] row = rows.get(i, scratch[worker]);
                if (!Simd.get().minMax(row, 0, destinationsOf == null ? destinations : row.length, bounds)) {
                    bounds[2] = Arrays.stream(row).allMatch(cost -> cost > Double.NEGATIVE_INFINITY)
                            ? bounds[2] + 1
                            : Double.NaN;
                }
            }
            found[part] = bounds;
        });
        double[] all = found[0];
        for (int part = 1; part < parts; part++) {
            all[0] = Math.min(all[0], found[part][0]);
            all[1] = Math.max(all[1], found[part][1]);
            all[2] += found[part][2];
        }
        for (int i = 0; Double.isNaN(all[2]); i++) {
            checkRow(i, rows.get(i, scratch[0]), destinationsOf);
        }
        return all[0] > all[1] ? new Range(0, 0, all[2] == 0) : new Range(all[0], all[1], all[2] == 0);
    }

    private static void checkRow(int origin, double[] row, int @Nullable [][] destinationsOf) {
        for (int k = 0; k < row.length; k++) {
            if (!(row[k] > Double.NEGATIVE_INFINITY)) {
                throw new IllegalArgumentException("the cost from origin " + origin + " to destination "
                        + (destinationsOf == null ? k : destinationsOf[origin][k]) + " is " + row[k]
                        + "; it must be finite, or Infinity to forbid the pair");
            }
        }
    }

    @Override
    public final int origins() {
        return origins;
    }

    @Override
    public final int destinations() {
        return destinations;
    }

    @Override
    public long cells() {
        return (long) origins * destinations;
    }

    @Override
    public final double min() {
        return range.min;
    }

    @Override
    public final double max() {
        return range.max;
    }

    @Override
    public final boolean complete() {
        return range.allFinite && dense();
    }

    @Override
    public final double typicalRange() {
        if (Double.isNaN(typicalRange)) {
            SplittableRandom random = new SplittableRandom(1);
            double[] sample = new double[(int) Math.min(SAMPLE, 4 * cells())];
            int count = 0;
            for (int k = 0; k < sample.length; k++) {
                int origin = random.nextInt(origins);
                sample[count] = length(origin) == 0 ? min() : at(origin, random.nextInt(length(origin)));
                count += sample[count] > min() && sample[count] <= max() ? 1 : 0;
            }
            Arrays.sort(sample, 0, count);
            typicalRange =
                    count == 0 ? max() - min() : Math.min(max() - min(), QUARTILES * (sample[count / 4] - min()));
        }
        return typicalRange;
    }

    @Override
    public boolean isSymmetric(double slack) {
        for (int i = 0; i < origins; i++) {
            for (int k = 0; k < length(i); k++) {
                int back = entry(destination(i, k), i);
                if (!agree(at(i, k), back < 0 ? Double.POSITIVE_INFINITY : at(destination(i, k), back), slack)) {
                    return false;
                }
            }
        }
        return true;
    }

    static boolean agree(double a, double b, double slack) {
        return a == b || Math.abs(a - b) <= slack;
    }

    @Override
    public boolean isComputed() {
        return false;
    }

    @Override
    public Geometry detached() {
        return isComputed() ? this : stored();
    }

    /** Returns a copy of the costs in arrays of their own. */
    final Geometry stored() {
        double[][] copy = new double[origins][];
        for (int i = 0; i < copy.length; i++) {
            copy[i] = new double[length(i)];
            System.arraycopy(row(i, copy[i]), 0, copy[i], 0, copy[i].length);
        }
        return with(copy);
    }
}
