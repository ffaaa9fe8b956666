package dev.elpis.io.internal.text;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Source;
import dev.elpis.solvers.Calibration;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads a survey's targets: the columns variable and level, and total or else min and max. */
public final class TargetsTable {
    private static final List<String> VALUE_COLUMNS = List.of("total", "min", "max");
    private static final List<Allowed> ALLOWED =
            List.of(Allowed.FINITE, Allowed.FINITE_OR_MINUS_INFINITY, Allowed.FINITE_OR_PLUS_INFINITY);

    private TargetsTable() {}

    public static List<Calibration.Target> read(Source source) throws IOException {
        Path file = source.path;
        try (Table table = new Table(source)) {
            Row header = table.header(List.of("variable", "level", "total", "min", "max"));
            int variable = header.find(file, "variable");
            int level = header.find(file, "level");
            int[] at = {header.find(file, "total"), header.find(file, "min"), header.find(file, "max")};
            if (variable < 0 || level < 0 || Arrays.stream(at).allMatch(column -> column < 0)) {
                throw new FileException(
                        file,
                        header.line(),
                        "the header needs the columns variable, level and total, or min and max in place of total");
            }
            List<Row> rows = new ArrayList<>();
            for (Row row = table.next(); row != null; row = table.next()) {
                table.checkWidth(row, header.width());
                rows.add(row);
            }
            double[][] values = numbers(table, rows, at);
            List<Calibration.Target> targets = new ArrayList<>();
            for (int k = 0; k < rows.size(); k++) {
                targets.add(target(file, rows.get(k), variable, level, values[0][k], values[1][k], values[2][k]));
            }
            if (targets.isEmpty()) {
                throw new FileException(file, "there are no targets below the header");
            }
            return targets;
        }
    }

    /** The three columns of numbers, with NaN for a cell that is empty or NA. */
    private static double[][] numbers(Table table, List<Row> rows, int[] at) throws FileException {
        List<NumberColumn> columns = new ArrayList<>();
        double[][] values = new double[at.length][rows.size()];
        for (int c = 0; c < at.length; c++) {
            columns.add(new NumberColumn(table.file, "the " + VALUE_COLUMNS.get(c), ALLOWED.get(c)));
            for (int k = 0; k < rows.size(); k++) {
                String cell = rows.get(k).cell(at[c]).strip();
                boolean absent = cell.isEmpty() || cell.equals("NA");
                // Every cell is read, so that the column's count matches the array.
                double value =
                        columns.get(c).read(absent ? "0" : cell, rows.get(k).line());
                values[c][k] = absent ? Double.NaN : value;
            }
        }
        for (int c = 0; c < at.length; c++) {
            columns.get(c).settle(NumberColumn.proven(columns), table.delimiter, values[c]);
        }
        return values;
    }

    private static Calibration.Target target(
            Path file, Row row, int variable, int level, double total, double min, double max) throws FileException {
        boolean range = !Double.isNaN(min) || !Double.isNaN(max);
        if (row.cell(variable).isBlank()) {
            throw new FileException(file, row.line(), "the variable is missing");
        }
        if (range != Double.isNaN(total)) {
            throw new FileException(
                    file,
                    row.line(),
                    range ? "a target has either a total or a range, not both" : "the total is missing");
        }
        try {
            return new Calibration.Target(
                    row.cell(variable),
                    row.cell(level),
                    !range ? total : Double.isNaN(min) ? Double.NEGATIVE_INFINITY : min,
                    !range ? total : Double.isNaN(max) ? Double.POSITIVE_INFINITY : max);
        } catch (IllegalArgumentException e) {
            throw new FileException(file, row.line(), String.valueOf(e.getMessage()));
        }
    }
}
