package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.util.Groups;
import dev.elpis.kernel.internal.util.Indices;
import java.util.Arrays;

/**
 * Finds where groups of indicators depend on each other. In a table, the margins (i, j) and (i, k) both add up to the
 * margin i. In general, join the rows of two groups that share a column: in each connected set, the one group's rows
 * less the other's are 0 in every column.
 */
final class SharedMargins {
    private final Indicators groups;

    /**
     * By group and row: the combination in which the row cancels with rows of that group, or −1. Under the row's own
     * group stands the combination for the total.
     */
    private final int[][] combinations;

    private int count;

    private SharedMargins(Indicators groups) {
        this.groups = groups;
        int[] firstRows = groups.firstRows();
        combinations = new int[groups.codes().length][firstRows[firstRows.length - 1]];
        for (int[] withGroup : combinations) {
            Arrays.fill(withGroup, -1);
        }
    }

    /** See {@link dev.elpis.kernel.internal.spi.Scaling#dependencies}. */
    static CompressedColumns of(Indicators groups) {
        SharedMargins found = new SharedMargins(groups);
        for (int first = 0; first < groups.codes().length; first++) {
            for (int second = first + 1; second < groups.codes().length; second++) {
                found.compare(first, second);
            }
        }
        found.addTotal();
        return found.byRow();
    }

    private void compare(int first, int second) {
        int offset = groups.size(first) + 1;
        int nodes = offset + groups.size(second) + 1;
        Groups connected = new Groups(nodes);
        int[] ofFirst = groups.codes()[first];
        int[] ofSecond = groups.codes()[second];
        for (int column = 0; column < ofFirst.length; column++) {
            connected.join(ofFirst[column], offset + ofSecond[column]);
        }
        // A group's last code stands for the columns without a 1 in it. A set that has such a column does not cancel.
        connected.join(offset - 1, nodes - 1);
        int open = connected.of(nodes - 1);
        int[] numbers = Indices.of(nodes, any -> -1);
        for (int node = 0; node < nodes; node++) {
            int set = connected.of(node);
            if (set != open) {
                numbers[set] = numbers[set] < 0 ? count++ : numbers[set];
                int row = node < offset ? groups.firstRows()[first] + node : groups.firstRows()[second] + node - offset;
                combinations[node < offset ? second : first][row] = numbers[set];
            }
        }
    }

    /** The rows of a group that covers all columns add up to the total, which is fixed. */
    private void addTotal() {
        int group = Indices.first(
                combinations.length,
                own -> Arrays.stream(groups.codes()[own]).max().orElseThrow() < groups.size(own));
        if (group >= 0) {
            Arrays.fill(combinations[group], groups.firstRows()[group], groups.firstRows()[group + 1], count++);
        }
    }

    private CompressedColumns byRow() {
        int[] starts = new int[combinations[0].length + 1];
        int[] members = new int[combinations.length * combinations[0].length];
        double[] signs = new double[members.length];
        int entries = 0;
        for (int group = 0; group < combinations.length; group++) {
            for (int row = groups.firstRows()[group]; row < groups.firstRows()[group + 1]; row++) {
                for (int other = 0; other < combinations.length; other++) {
                    if (combinations[other][row] >= 0) {
                        members[entries] = combinations[other][row];
                        signs[entries++] = other < group ? -1 : 1;
                    }
                }
                starts[row + 1] = entries;
            }
        }
        return new CompressedColumns(starts, Arrays.copyOf(members, entries), Arrays.copyOf(signs, entries));
    }
}
