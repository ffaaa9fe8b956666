package dev.elpis.kernel.internal.spi;

import java.util.Arrays;

/** The trips of a plan, which may be stored or computed. They are thread-safe. */
public interface Trips {
    /** Returns the table whose entries are the pairs that may have trips. */
    Costs costs();

    double trips(int origin, int destination);

    /** Sets {@code out} to the origin's trips to every destination. */
    void row(int origin, double[] out);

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
        public Trips detached() {
            return this;
        }
    }
}
