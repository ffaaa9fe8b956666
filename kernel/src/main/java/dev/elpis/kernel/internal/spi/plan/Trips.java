package dev.elpis.kernel.internal.spi.plan;

import java.util.Arrays;

/** The trips of a plan, which may be stored or computed. They are thread-safe. */
public interface Trips extends Cells {
    /** Returns the table whose entries are the pairs that may have trips. */
    Geometry costs();

    /** Sets {@code out} to the origin's trips to every destination. */
    default void row(int origin, double[] out) {
        if (costs().dense()) {
            entries(origin, out);
            return;
        }
        double[] own = new double[costs().length(origin)];
        entries(origin, own);
        Arrays.fill(out, 0);
        costs().addTo(origin, 1, own, out);
    }

    @Override
    Trips detached();

    /** Trips that are the entries of a table. */
    record Stored(Geometry costs) implements Trips {
        @Override
        public double trips(int origin, int destination) {
            int entry = costs.entry(origin, destination);
            return entry < 0 ? 0 : costs.at(origin, entry);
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
