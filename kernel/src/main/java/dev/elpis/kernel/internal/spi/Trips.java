package dev.elpis.kernel.internal.spi;

import java.util.Arrays;

/** The trips of a plan, which may be stored or computed. They are thread-safe. */
public interface Trips {
    /** Returns the table whose entries are the pairs that may have trips. */
    Costs costs();

    double trips(int origin, int destination);

    /** Sets {@code out} to the origin's trips to every destination. */
    void row(int origin, double[] out);

    /** Sets the first entries of {@code out} to the trips of the origin's own entries in {@link #costs}. */
    void entries(int origin, double[] out);

    /** Returns the same trips, resting on none of the user's arrays. */
    Trips detached();

    /** Trips that are the entries of a table. */
    record Stored(Costs costs) implements Trips {
        @Override
        public double trips(int origin, int destination) {
            int entry = costs.entry(origin, destination);
            return entry < 0 ? 0 : costs.at(origin, entry);
        }

        @Override
        public void row(int origin, double[] out) {
            Arrays.fill(out, 0);
            costs.spread(origin, 1, costs.row(origin, out), out);
        }

        @Override
        public void entries(int origin, double[] out) {
            System.arraycopy(costs.row(origin, out), 0, out, 0, costs.length(origin));
        }

        @Override
        public Trips detached() {
            return this;
        }
    }
}
