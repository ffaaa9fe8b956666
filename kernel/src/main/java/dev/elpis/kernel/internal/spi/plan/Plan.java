package dev.elpis.kernel.internal.spi.plan;

import dev.elpis.kernel.internal.simd.Simd;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The trips of some scalings, which need no array of the cost's size. It is thread-safe, and the scalings are
 * read-only.
 *
 * @param quick the same trips, if the geometry has a quicker way to them than exponentials
 */
public record Plan(Geometry costs, Scalings at, @Nullable Cells quick) implements Trips {
    public Plan(Geometry costs, Scalings at) {
        this(costs, at, null);
    }

    /** Returns the plan in the quickest form that the geometry has. */
    public static Plan of(Geometry costs, Scalings at) {
        return new Plan(costs, at, costs.scaled(at).orElse(null));
    }

    /** Returns the plan without any trips. */
    public static Plan empty(Geometry costs) {
        return new Plan(costs, new Scalings(costs.origins(), costs.destinations()));
    }

    @Override
    public double trips(int origin, int destination) {
        if (quick != null) {
            return quick.trips(origin, destination);
        }
        int entry = costs.entry(origin, destination);
        return entry < 0 || at.masses[origin] == 0
                ? 0
                : Simd.get().expOfScaled(at.mu[destination], at.factor, costs.at(origin, entry), at.references[origin])
                        * at.scale(origin);
    }

    @Override
    public Trips detached() {
        return new Plan(costs.detached(), at, quick == null ? null : quick.detached());
    }

    @Override
    public void entries(int origin, double[] out) {
        if (quick != null) {
            quick.entries(origin, out);
        } else {
            entries(origin, costs.row(origin, out), out);
        }
    }

    /** The same by exponentials, for a caller that has read the origin's costs already. */
    public void entries(int origin, double[] cost, double[] out) {
        int n = costs.length(origin);
        if (at.masses[origin] == 0) {
            Arrays.fill(out, 0, n, 0);
            return;
        }
        Simd.get().addScaledMax(costs.pick(origin, at.mu, out), at.factor, cost, n, out);
        Simd.get().exp(out, 0, n, at.references[origin]);
        Simd.get().affine(out, 0, n, 0, at.scale(origin), out, 0);
    }
}
