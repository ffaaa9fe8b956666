package dev.elpis.io.internal.survey;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.table.NumberColumn;
import dev.elpis.io.internal.table.Row;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Refusal;
import dev.elpis.solvers.internal.text.Words;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A sample whose columns a host, such as Python, hands over one by one as they are needed. */
public final class SampleArrays implements SampleSource {
    /** The host's table. */
    public interface Host {
        /** Returns the column as levels, with an empty spelling for an answer that is missing. */
        Levels levels(int column);

        /** Returns the column as numbers, with NaN for one that is missing; null if it is not of a numeric type. */
        double @Nullable [] numbers(int column);

        boolean isCategorical(int column);
    }

    private final Path name;
    private final Row header;
    private final int respondents;
    private final Host host;

    public SampleArrays(String name, String[] columns, int respondents, Host host) {
        this.name = Path.of(name);
        header = Row.of(List.of(columns), 1);
        this.respondents = respondents;
        this.host = host;
    }

    @Override
    public Path name() {
        return name;
    }

    @Override
    public Row header(Collection<String> names) {
        return header;
    }

    @Override
    public List<Set<String>> spellings() {
        return IntStream.range(0, header.width())
                .mapToObj(column -> present(column).limit(MAX_SPELLINGS).collect(Collectors.toSet()))
                .toList();
    }

    @Override
    public boolean isCategorical(int column) {
        return host.isCategorical(column);
    }

    @Override
    public boolean holdsDurations(int column) {
        return false;
    }

    @Override
    public boolean hasLevel(int column, String level) {
        return present(column).map(Words::key).anyMatch(Words.key(level)::equals);
    }

    /** A host may list levels that nobody has. */
    private Stream<String> present(int column) {
        Levels levels = host.levels(column);
        return Arrays.stream(levels.codes()).distinct().mapToObj(levels::spelling);
    }

    @Override
    public Columns read(Collection<Wanted> wanted, Judge judge) throws FileException {
        Columns columns = new Columns(respondents, new HashMap<>(), new HashMap<>());
        for (Wanted one : wanted) {
            if (one.isCategorical()) {
                columns.levels().put(one.column(), host.levels(one.column()));
            } else {
                columns.numbers().put(one, numbers(one));
            }
        }
        return columns;
    }

    private double[] numbers(Wanted wanted) throws FileException {
        double[] typed = host.numbers(wanted.column());
        double[] values = typed != null ? typed : parse(wanted.column());
        Allowed allowed = wanted.use() == Use.WEIGHTS ? Allowed.NON_NEGATIVE : Allowed.FINITE;
        for (int i = 0; i < values.length; i++) {
            if (!allowed.admits(values[i]) && !Double.isNaN(values[i])) {
                throw fault(
                        i,
                        Refusal.of(
                                "the value of %s is %s; it must be %s",
                                header.cell(wanted.column()), values[i], allowed));
            }
        }
        return values;
    }

    private double[] parse(int column) throws FileException {
        Levels levels = host.levels(column);
        NumberColumn numbers = new NumberColumn(name, "the value of " + header.cell(column), Allowed.FINITE);
        double[] values = new double[respondents];
        for (int i = 0; i < respondents; i++) {
            String cell = levels.spelling(levels.codes()[i]);
            values[i] = Row.isMissing(cell) ? numbers.skip() : numbers.read(cell, i + 2L);
        }
        numbers.settle(Mark.NONE, ',', values);
        return values;
    }

    @Override
    public double[] numbersOf(int column, Levels levels) throws FileException {
        LevelNumbers numbers = new LevelNumbers(name, header.cell(column), levels);
        numbers.column.settle(Mark.NONE, ',', numbers.values);
        return numbers.values;
    }

    @Override
    public FileException fault(int respondent, Refusal cause) {
        return Faults.of(
                name, new Refusal(Phrase.of("in the row at position %s, %s", respondent, cause.cause), cause.remedy));
    }
}
