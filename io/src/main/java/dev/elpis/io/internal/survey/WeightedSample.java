package dev.elpis.io.internal.survey;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Cells;
import dev.elpis.io.internal.table.ExtendedRows;
import dev.elpis.io.internal.table.Row;
import dev.elpis.io.internal.table.RowSink;
import dev.elpis.io.internal.table.TableWriter;
import dev.elpis.io.internal.table.Tables;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * Writes a sample with columns of weights after its own. If it replaces the sample's file, it also keeps the rows that
 * are no respondents.
 */
public final class WeightedSample {
    /** Solves the areas, and hands each one's columns of weights over as soon as they are there. */
    public interface Areas {
        void solve(BiConsumer<String, double[][]> results);
    }

    private static final int RUN_CELLS = 1 << 16;

    private final SampleFile sample;
    private final Location out;
    private final List<String> added;

    /** Checks that the output can be written, with the sample this many times in it. */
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
        boolean inPlace = Faults.naming(
                out.file(), () -> Files.exists(out.file()) && Files.isSameFile(out.file(), sample.name()));
        RowSink.Content content = sink -> {
            boolean verbatim = inPlace && sample.source.format() == Source.Format.TEXT && sink instanceof TableWriter;
            List<Row> others = inPlace && !verbatim ? sample.leftOut() : List.of();
            try (OtherLines lines =
                    new OtherLines(verbatim ? sample.source.text() : new BufferedReader(Reader.nullReader()))) {
                writeOthers(sink, others, true);
                writeRows(sink, lines, columns);
                writeOthers(sink, others, false);
            }
        };
        Tables.write(out, sample.dialect(), content, content);
    }

    private void writeRows(RowSink sink, OtherLines lines, double[][] columns) throws IOException {
        if (sink instanceof TableWriter text) {
            text.verbatim(lines.before(sample.header().line(), sample.header().lastLine()));
        }
        writeHeader(sink);
        ExtendedRows rows = new ExtendedRows(sink, sample.dialect(), width());
        int run = Math.max(1, RUN_CELLS / (width() + columns.length));
        sample.visit((row, respondent) -> {
            rows.keep(lines.before(row.line(), row.lastLine()), row);
            if (rows.size() == run || respondent == sample.respondents() - 1) {
                rows.write(null, columns, respondent + 1 - rows.size());
                rows.forget();
            }
        });
        rows.flush();
        if (sink instanceof TableWriter text) {
            text.verbatim(lines.rest()).flush();
        }
    }

    private void writeOthers(RowSink sink, List<Row> others, boolean titles) throws IOException {
        for (Row row : others) {
            if (row.line() < sample.header().line() == titles) {
                sink.copy(Cells.of(row), Math.max(width(), row.width())).endRow();
            }
        }
    }

    /**
     * Writes the sample once for each area, whose name is the first of the added columns. Only one area's weights are
     * held at a time.
     */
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
            sample.visit((row, respondent) -> rows.keep("", row));
            areas.solve((name, columns) -> {
                try {
                    rows.write(name, columns, 0);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            rows.flush();
        });
    }

    private void writeHeader(RowSink sink) throws IOException {
        sample.header().cells().forEach(sink::text);
        added.forEach(sink::text);
        sink.endRow();
    }
}
