package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.io.internal.table.RowSink;
import dev.elpis.io.internal.table.Tables;
import dev.elpis.solvers.Progress;
import java.util.ArrayList;
import java.util.List;

/** The figures of each iteration. Beyond 100,000 entries it keeps every second, then every fourth, and so on. */
final class History {
    private static final int MAX_ENTRIES = 100_000;

    record Entry(
            long iteration, long passes, double residual, double seconds, double dual, double gap, double lambdaNorm) {}

    private final List<Entry> entries = new ArrayList<>();
    private long stride = 1;

    void add(Progress progress) {
        int last = entries.size() - 1;
        // The newest entry always stands, until a later one replaces it.
        if (last >= 0
                && (entries.get(last).iteration % stride != 0
                        || entries.get(last).iteration == progress.iterations())) {
            entries.remove(last);
        }
        if (entries.size() == MAX_ENTRIES) {
            stride *= 2;
            entries.removeIf(entry -> entry.iteration % stride != 0);
        }
        entries.add(new Entry(
                progress.iterations(),
                progress.passes(),
                progress.residual(),
                progress.seconds(),
                progress.dualValue(),
                progress.gap(),
                progress.lambdaNorm()));
    }

    List<Entry> entries() {
        return entries;
    }

    void write(Location file) throws FileException {
        RowSink.Content content = sink -> {
            sink.text("iteration")
                    .text("passes")
                    .text("residual")
                    .text("seconds")
                    .text("dual")
                    .text("gap")
                    .text("lambda_norm")
                    .endRow();
            for (Entry entry : entries) {
                sink.label(Long.toString(entry.iteration))
                        .label(Long.toString(entry.passes))
                        .number(entry.residual)
                        .number(entry.seconds)
                        .number(entry.dual)
                        .number(entry.gap)
                        .number(entry.lambdaNorm)
                        .endRow();
            }
        };
        Tables.write(file, Dialect.PLAIN, content, content);
    }
}
