package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * A seed that is scaled by a power of two along each zone whose trips are fixed, which is exact and cannot change the
 * plan.
 *
 * @param constants what was taken out of −ln s
 */
record ReducedSeed(Geometry cells, ZoneConstants constants) {
    private static final int SAMPLE = 16;

    /** A seed is looked at only if a quarter of a sample lies beyond 2 to this power, or its inverse. */
    private static final int EXTREME = 128;

    /** Returns null if the stated seed will do. It must have no negative cells. */
    static @Nullable ReducedSeed of(Geometry seed, Margins margins, Resources resources) {
        if (!seemsExtreme(seed) || !resources.memory().claim("a rescaled copy of the seed", 16.0 * seed.cells())) {
            return null;
        }
        // A free zone's trips are its cells as they stand, so there the seed should be of the size of the trips.
        int level = margins.hasFree() ? Math.getExponent(margins.scale()) : 0;
        Geometry bits = seed.map((i, j, cell) -> cell == 0 ? Double.POSITIVE_INFINITY : level - Math.getExponent(cell));
        ZoneOffsets offsets = new ZoneOffsets(bits, margins, 1, resources.overdue());
        if (!offsets.find()) {
            return null;
        }
        double[] exponents = Vectors.map(offsets.constants(), Math::rint);
        boolean[] exact = {true};
        Geometry scaled = seed.map((i, j, cell) -> {
            int exponent = (int) (exponents[i] + exponents[seed.origins() + j]);
            boolean live = margins.trips(i) != 0 && margins.trips(seed.origins() + j) != 0;
            double own = live ? Math.scalb(cell, exponent) : Math.signum(cell);
            exact[0] &= !live || Math.scalb(own, -exponent) == cell;
            return Math.min(Double.MAX_VALUE, own);
        });
        Arrays.setAll(exponents, zone -> exponents[zone] * StrictMath.log(2));
        return exact[0] ? new ReducedSeed(scaled, ZoneConstants.of(exponents, margins)) : null;
    }

    private static boolean seemsExtreme(Geometry seed) {
        SplittableRandom random = new SplittableRandom(1);
        int extreme = 0;
        for (int k = 0; k < SAMPLE; k++) {
            int origin = random.nextInt(seed.origins());
            double cell = seed.length(origin) == 0 ? 0 : seed.at(origin, random.nextInt(seed.length(origin)));
            extreme += cell != 0 && Math.abs(Math.getExponent(cell)) > EXTREME ? 1 : 0;
        }
        return 4 * extreme >= SAMPLE;
    }
}
