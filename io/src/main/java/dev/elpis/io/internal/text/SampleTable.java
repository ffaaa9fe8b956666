package dev.elpis.io.internal.text;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Doubles;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import dev.elpis.solvers.Calibration;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The columns of a sample that the targets and the weights need. The others are read again when it is written. */
public final class SampleTable {
    private static final String WEIGHT_COLUMN = "calibrated_weight";

    private record Numeric(String name, int column, NumberColumn numbers, Doubles values) {}

    private final Source source;
    private final List<String> names = new ArrayList<>();
    private final Map<Integer, Numeric> numeric = new LinkedHashMap<>();
    private final Map<Integer, LevelColumn> categorical = new LinkedHashMap<>();
    private final Calibration.Builder builder;
    private final TableWriter.Dialect dialect;
    private int respondents;

    /** {@code weightColumn} is null for base weights of 1. */
    public SampleTable(Source source, List<Calibration.Target> targets, @Nullable String weightColumn)
            throws IOException {
        this.source = source;
        for (Calibration.Target target : targets) {
            names.add(target.variable());
            names.addAll(List.of(target.variable().split("\\*", -1)));
        }
        if (weightColumn != null) {
            names.add(weightColumn);
        }
        try (Table table = new Table(source)) {
            Row header = table.header(names);
            for (Calibration.Target target : targets) {
                choose(header, target);
            }
            if (weightColumn != null) {
                numeric.put(-1, numeric(header, weightColumn, Allowed.NON_NEGATIVE));
            }
            readRows(table, header);
            builder = Calibration.builder(respondents);
            NumberText.Mark mark = NumberColumn.proven(
                    numeric.values().stream().map(Numeric::numbers).toList());
            for (Map.Entry<Integer, Numeric> entry : numeric.entrySet()) {
                double[] values = entry.getValue().values.toArray();
                entry.getValue().numbers.settle(mark, table.delimiter, values);
                if (entry.getKey() < 0) {
                    builder.baseWeights(values);
                } else {
                    builder.numeric(entry.getValue().name, values);
                }
            }
            categorical.values().forEach(variable -> builder.categorical(variable.name, variable));
            targets.forEach(builder::target);
            dialect = TableWriter.Dialect.of(source, table.delimiter, mark);
        }
        numeric.clear();
        categorical.clear();
    }

    public Calibration.Builder builder() {
        return builder;
    }

    private int column(Row header, String name) throws FileException {
        int column = header.find(source.path, name);
        if (column < 0) {
            throw new FileException(
                    source.path,
                    header.line(),
                    "there is no column " + Faults.quote(name.strip()) + "; the header has "
                            + header.cells().stream()
                                    .limit(20)
                                    .map(Faults::quote)
                                    .collect(Collectors.joining(", ")));
        }
        return column;
    }

    private Numeric numeric(Row header, String name, Allowed allowed) throws FileException {
        return new Numeric(
                name,
                column(header, name),
                new NumberColumn(source.path, "the value of " + name, allowed),
                new Doubles(0));
    }

    private void choose(Row header, Calibration.Target target) throws FileException {
        if (target.level().isEmpty()) {
            numeric.putIfAbsent(column(header, target.variable()), numeric(header, target.variable(), Allowed.FINITE));
            return;
        }
        boolean whole = header.find(source.path, target.variable()) >= 0;
        for (String name :
                whole ? new String[] {target.variable()} : target.variable().split("\\*", -1)) {
            categorical
                    .computeIfAbsent(column(header, name), column -> new LevelColumn(source.path, name.strip(), column))
                    .admit(target.level());
        }
    }

    private void readRows(Table table, Row header) throws FileException {
        Numeric[] numbers = numeric.values().toArray(new Numeric[0]);
        LevelColumn[] factors = categorical.values().toArray(new LevelColumn[0]);
        for (Cells row = table.nextCells(); row != null; row = table.nextCells()) {
            table.checkWidth(row, header.cells().size());
            readRow(row, numbers, factors);
        }
        if (respondents == 0) {
            throw new FileException(source.path, "there are no respondents below the header");
        }
    }

    private void readRow(Cells row, Numeric[] numbers, LevelColumn[] factors) throws FileException {
        Memory.require(source.path, "its respondents", respondents * (24.0 * numbers.length + 12.0 * factors.length));
        for (Numeric variable : numbers) {
            variable.values.add(variable.numbers.read(row, variable.column));
        }
        for (LevelColumn variable : factors) {
            variable.read(row);
        }
        respondents++;
    }

    /** Copies the table, from its header on, with the weights as a last column. */
    public void write(OutputStream out, double[] weights) throws IOException {
        if (weights.length != respondents) {
            throw new IllegalArgumentException(
                    "there are " + weights.length + " weights for " + respondents + " respondents");
        }
        TableWriter writer = new TableWriter(out, dialect);
        try (Table table = new Table(source)) {
            Row header = table.header(names);
            if (header.find(source.path, WEIGHT_COLUMN) >= 0) {
                throw new FileException(
                        source.path, header.line(), "it has a column " + WEIGHT_COLUMN + " already; rename that one");
            }
            header.cells().forEach(writer::text);
            writer.text(WEIGHT_COLUMN).endRow();
            int written = 0;
            for (Cells row = table.nextCells(); row != null && written++ < respondents; row = table.nextCells()) {
                writer.copy(row, header.cells().size())
                        .number(weights[written - 1])
                        .endRow();
            }
            if (written != respondents) {
                throw new FileException(source.path, "it has changed since it was read");
            }
        }
    }
}
