package dev.elpis.io.internal.survey;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Limits;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.Cells;
import dev.elpis.io.internal.table.Dialect;
import dev.elpis.io.internal.table.Heading;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.io.internal.table.Row;
import dev.elpis.io.internal.table.Table;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Refusal;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A sample in a file. Only the columns in use are kept; the others are read again when it is written. */
public final class SampleFile implements SampleSource {
    private record Numeric(Wanted wanted, NumberColumn numbers, Doubles values) {}

    /** Takes a respondent's row. */
    interface Visitor {
        void visit(Cells row, int respondent) throws IOException;
    }

    final Source source;

    /** The lines at the end that look like notes or totals, and are respondents all the same. */
    private final Set<Long> keptLines = new HashSet<>();

    private List<Row> leftOut = List.of();
    private List<String> names = List.of();
    private @Nullable Row header;
    private Dialect dialect = Dialect.PLAIN;
    private int respondents;

    /** The table whose respondents were read, and the decimal mark that its columns of amounts prove. */
    private @Nullable Table lastRead;

    private Mark ofUsed = Mark.NONE;

    public SampleFile(Source source) throws IOException {
        source.refuseParts(source.format() == Source.Format.EXCEL ? 1 : 0);
        this.source = source;
    }

    @Override
    public Path name() {
        return source.path;
    }

    @Override
    public Row header(Collection<String> hints) throws IOException {
        names = List.copyOf(hints);
        try (Table table = open()) {
            return header();
        }
    }

    Row header() {
        return Objects.requireNonNull(header);
    }

    Dialect dialect() {
        return dialect;
    }

    int respondents() {
        return respondents;
    }

    /** Returns the titles, notes and totals. */
    List<Row> leftOut() {
        return leftOut;
    }

    private Table open() throws IOException {
        Table table = new Table(source, names, true);
        table.keepRecords(row -> keptLines.contains(row.line()));
        try {
            header = Heading.byNames(table, names);
        } catch (IOException e) {
            table.close();
            throw e;
        }
        return table;
    }

    @Override
    public List<Set<String>> spellings() throws IOException {
        List<Set<String>> found = header().cells().stream()
                .<Set<String>>map(name -> new HashSet<>())
                .toList();
        try (Table table = open()) {
            for (Cells row = table.nextCells(); row != null; row = table.nextCells()) {
                for (int column = 0; column < found.size(); column++) {
                    if (found.get(column).size() < MAX_SPELLINGS) {
                        found.get(column).add(row.cell(column));
                        found.get(column).add(row.type(column).stored());
                    }
                }
            }
        }
        return found;
    }

    @Override
    public boolean isCategorical(int column) {
        return false;
    }

    @Override
    public boolean holdsDurations(int column) throws IOException {
        try (Table table = open()) {
            Cells row = table.nextCells();
            while (row != null && row.isMissing(column)) {
                row = table.nextCells();
            }
            return row != null && row.type(column).isDuration();
        }
    }

    @Override
    public boolean hasLevel(int column, String level) throws IOException {
        try (Table table = open()) {
            table.keepRecords(row -> true);
            Cells row = table.nextCells();
            while (row != null && !Words.key(row.cell(column)).equals(Words.key(level))) {
                row = table.nextCells();
            }
            return row != null;
        }
    }

    @Override
    public Columns read(Collection<Wanted> wanted, Judge judge) throws IOException {
        LevelColumn[] factors = wanted.stream()
                .filter(Wanted::isCategorical)
                .map(one -> new LevelColumn(
                        name(), nameOf(one), one.column(), one.use() == Use.IDS ? Integer.MAX_VALUE : Limits.LEVELS))
                .toArray(LevelColumn[]::new);
        Numeric[] numeric = wanted.stream()
                .filter(one -> !one.isCategorical())
                .map(one -> {
                    Allowed allowed = one.use() == Use.WEIGHTS ? Allowed.NON_NEGATIVE : Allowed.FINITE;
                    return new Numeric(
                            one, new NumberColumn(name(), "the value of " + nameOf(one), allowed), new Doubles(0));
                })
                .toArray(Numeric[]::new);
        Map<Wanted, double[]> numbers = new HashMap<>();
        try (Table table = open()) {
            respondents = 0;
            keptLines.clear();
            table.keepRecords(row -> isRespondent(row, wanted, judge, numeric, factors) && keptLines.add(row.line()));
            for (Cells row = table.nextCells(); row != null; row = table.nextCells()) {
                table.checkWidth(row, header().cells().size());
                readRow(row, numeric, factors);
            }
            lastRead = table;
            ofUsed = NumberColumn.proven(
                    Arrays.stream(numeric).map(Numeric::numbers).toList());
            dialect = table.dialect(ofUsed);
            for (Numeric column : numeric) {
                double[] values = column.values.toArray();
                settle(column.numbers, values);
                numbers.put(column.wanted, values);
            }
            leftOut = table.leftOut();
        }
        source.reading.note(respondents + " respondents");
        source.reading.settle();
        return new Columns(
                respondents,
                Arrays.stream(factors)
                        .collect(Collectors.toMap(factor -> factor.column, LevelColumn::levels, (one, same) -> one)),
                numbers);
    }

    @Override
    public double[] numbersOf(int column, Levels levels) throws IOException {
        LevelNumbers numbers = new LevelNumbers(name(), header().cell(column).strip(), levels);
        settle(numbers.column, numbers.values);
        return numbers.values;
    }

    private void settle(NumberColumn numbers, double[] values) throws IOException {
        Table table = Objects.requireNonNull(lastRead);
        Mark mark = table.settle(numbers, ofUsed, values);
        if (dialect.decimal() == Mark.NONE) {
            dialect = table.dialect(mark);
        }
    }

    /**
     * A row cannot be a respondent if the calibration would refuse it. Of the others, one with a known level always is.
     * One without is a respondent if it has more to it than a label, a remark or the sums of the rows above.
     */
    private boolean isRespondent(
            Row row, Collection<Wanted> wanted, Judge judge, Numeric[] numeric, LevelColumn[] factors) {
        if (row.width() > header().cells().size()
                || wanted.stream().anyMatch(one -> judge.of(one, row) == Cell.REFUSED)) {
            return false;
        }
        if (wanted.stream().anyMatch(one -> judge.of(one, row) == Cell.TARGETED)
                || Arrays.stream(factors)
                        .anyMatch(factor ->
                                !row.cell(factor.column).isBlank() && factor.hasSeen(row.cell(factor.column)))) {
            return true;
        }
        boolean hasId = row.isNumber(0) && !Heading.isIndexName(header().cell(0));
        boolean summed = !hasId
                && Arrays.stream(numeric)
                        .anyMatch(one -> one.numbers.isSum(row.cell(one.wanted.column()), one.values.toArray(), 0, 1));
        long words = IntStream.range(0, row.width())
                .filter(k -> !Row.isMissing(row.cell(k)) && !row.isNumber(k))
                .count();
        boolean answers = Arrays.stream(numeric).anyMatch(one -> row.isNumber(one.wanted.column()));
        return !summed && (Table.saysTotal(row) ? answers || words > 1 || hasId : answers && !Heading.isProse(row));
    }

    private String nameOf(Wanted wanted) {
        return header().cell(wanted.column()).strip();
    }

    private void readRow(Cells row, Numeric[] numeric, LevelColumn[] factors) throws FileException {
        Memory.require(name(), "its respondents", respondents * (24.0 * numeric.length + 12.0 * factors.length));
        for (Numeric variable : numeric) {
            int column = variable.wanted.column();
            variable.values.add(row.isMissing(column) ? variable.numbers.skip() : variable.numbers.read(row, column));
        }
        for (LevelColumn variable : factors) {
            variable.read(row);
        }
        respondents++;
    }

    @Override
    public FileException fault(int respondent, Refusal cause) throws IOException {
        try (Table table = open()) {
            Cells row = table.nextCells();
            for (int k = 0; k < respondent && row != null; k++) {
                row = table.nextCells();
            }
            return row == null ? Faults.of(name(), cause) : Faults.of(name(), row.line(), cause);
        }
    }

    /** Reads the respondents' rows again. */
    void visit(Visitor visitor) throws IOException {
        try (Table table = open()) {
            int seen = 0;
            for (Cells row = table.nextCells(); row != null && seen++ < respondents; row = table.nextCells()) {
                visitor.visit(row, seen - 1);
            }
            if (seen != respondents) {
                throw new FileException(name(), "it has changed since it was read");
            }
        }
    }
}
