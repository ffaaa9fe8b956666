package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.solvers.internal.dual.Input;
import org.jspecify.annotations.Nullable;

/** Guards against slips with the tables that stay in the host's memory. */
final class HostTables {
    private HostTables() {}

    /** Names a cell that is NaN or −∞, or returns null. None was when the table was checked. */
    static @Nullable String fault(String name, @Nullable Geometry table, ZoneNames names) {
        double[] scratch = new double[names.destinations()];
        for (int i = 0; table != null && !table.isComputed() && i < table.origins(); i++) {
            double[] row = table.row(i, scratch);
            for (int k = 0; k < table.length(i); k++) {
                if (!(row[k] > Double.NEGATIVE_INFINITY)) {
                    return Input.changed(
                            name + " from " + names.origin(i) + " to " + names.destination(table.destination(i, k)),
                            row[k]);
                }
            }
        }
        return null;
    }

    /**
     * Refuses an output that is the table's own memory. Two buffers do not tell their addresses, so this changes a cell
     * and looks.
     */
    static void checkApart(String name, @Nullable Geometry table, DenseArray output) {
        if (table == null || table.isComputed() || !table.dense() || table.at(0, 0) != output.get(0, 0)) {
            return;
        }
        double[] row = new double[output.columns()];
        output.read(0, 0, row.length, row, 0);
        double before = row[0];
        row[0] = before == 0 ? 1 : 0;
        output.write(0, row);
        boolean same = table.at(0, 0) != before;
        row[0] = before;
        output.write(0, row);
        if (same) {
            throw new IllegalArgumentException(
                    "the output is the " + name + "'s own memory, which the solve still reads; give it another array");
        }
    }
}
