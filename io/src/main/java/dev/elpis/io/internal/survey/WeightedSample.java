package dev.elpis.io.internal.survey;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.table.ExtendedRows;
import dev.elpis.io.internal.table.RowSink;
import dev.elpis.io.internal.table.Tables;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.BiConsumer;

/** Writes a sample with columns of weights after its own. */
public final class WeightedSample {
    /** Solves the areas, and hands each one's columns of weights over as soon as they are there. */
    public interface Areas {
        void solve(BiConsumer<String, double[][]> results);
    }

    private static final int RUN_CELLS = 1 << 16;

    private final SampleFile sample;
    private final Location out;
    private final List<String> added;

    /** Checks that the output can be written, with the sample so many times in it. */
    public WeightedSample(SampleFile sample, Location out, List<String> added, long copies) throws FileException {
        this.sample = sample;
        this.out = out;
        this.added = added;
        for (String name : added) {
            if (sample.header().find(sample.name(), name) >= 0) {
                throw new FileException(
                        sample.name(), sample.header().line(), "it has a column " + name + " already; rename that one");
            }
        }
        Tables.check(out, 1 + copies * sample.respondents(), width() + added.size());
    }

    private int width() {
        return sample.header().cells().size();
    }

    public int respondents() {
        return sample.respondents();
    }

    public void write(double[]... columns) throws FileException {
        if (columns[0].length != sample.respondents()) {
            throw new FileException(
                    out.file(),
                    "there are " + columns[0].length + " weights for " + sample.respondents() + " respondents");
        }
        RowSink.Content content = sink -> {
            writeHeader(sink);
            ExtendedRows rows = new ExtendedRows(sink, sample.dialect(), width());
            int run = Math.max(1, RUN_CELLS / (width() + columns.length));
            sample.visit((row, respondent) -> {
                rows.keep(row);
                if (rows.size() == run || respondent == sample.respondents() - 1) {
                    rows.write(null, columns, respondent + 1 - rows.size());
                    rows.forget();
                }
            });
            rows.finish();
        };
        Tables.write(out, sample.dialect(), content, content);
    }

    /** Writes the sample once for each area, whose name is the first of the added columns. Only one area's weights are held at a time. */
    public void writeAreas(List<String> names, Areas areas) throws FileException {
        RowSink.Content preview = sink -> {
            writeHeader(sink);

            String widest = names.stream()
                    .filter(name -> !name.matches("0|[1-9]\\d{0,14}"))
                    .findFirst()
                    .orElse("0");
            sample.visit((row, respondent) -> {
                sink.copy(row, width()).label(widest);
                added.stream().skip(1).forEach(name -> sink.number(0));
                sink.endRow();
            });
        };
        Tables.write(out, sample.dialect(), preview, sink -> {
            writeHeader(sink);
            ExtendedRows rows = new ExtendedRows(sink, sample.dialect(), width());
            sample.visit((row, respondent) -> rows.keep(row));
            areas.solve((name, columns) -> {
                try {
                    rows.write(name, columns, 0);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            rows.finish();
        });
    }

    private void writeHeader(RowSink sink) throws IOException {
        sample.header().cells().forEach(sink::text);
        added.forEach(sink::text);
        sink.endRow();
    }
}
