package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.table.SheetBook.Sheet;
import dev.elpis.io.internal.table.SheetCells.Cell;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** The table on a sheet of an Excel workbook. A formula gives its stored result, and an error its name. */
final class SheetRows implements RowSource {
    /** This many rows show how many columns to the left of the table are empty. */
    private static final int SAMPLE_ROWS = 200;

    /** The value of cells that are merged down a column, as pandas merges the outer level of an index. */
    private record Merged(Cell cell, long lastLine) {}

    private final Path file;
    private final SheetBook book;
    private final Sheet sheet;
    private final SheetCells rows;
    private final Cells cells = new Cells(true);
    private final int margin;

    /** The last line of each merged range, by its first cell. */
    private final Map<Long, Long> merges = new HashMap<>();

    private final Map<Integer, Merged> above = new HashMap<>();
    private @Nullable Boolean calculated;

    SheetRows(Source source) throws IOException {
        file = source.path;
        book = new SheetBook(file);
        try {
            book.readShared();
            sheet = choose(source.part(0));
            source.reading.note("the sheet " + Faults.quote(sheet.name()));
            margin = margin();
            if (source.hasMergedCells()) {
                readMerges();
            }
            rows = new SheetCells(book, sheet);
        } catch (IOException | XMLStreamException | RuntimeException e) {
            book.close();
            throw SheetBook.damaged(file, e);
        }
    }

    /** Returns the names of a workbook's sheets. */
    static List<String> names(Path file) throws IOException {
        try (SheetBook book = new SheetBook(file)) {
            return book.sheets.stream().map(Sheet::name).toList();
        }
    }

    private Sheet choose(String name) throws IOException, XMLStreamException {
        List<Sheet> found = new ArrayList<>();
        for (Sheet one : book.sheets) {
            if (name.isEmpty()
                    ? one.visible() && hasCell(one, cell -> !cell.text().isBlank())
                    : Words.key(one.name()).equals(Words.key(name))) {
                found.add(one);
            }
        }
        if (found.size() == 1) {
            return found.get(0);
        }
        String choice = "name one of its sheets after a colon: "
                + book.sheets.stream().map(Sheet::name).collect(Collectors.joining(", "));
        throw new FileException(
                file,
                !name.isEmpty()
                        ? "it has no sheet " + Faults.quote(name) + "; " + choice
                        : found.isEmpty() ? "the file has no rows" : choice);
    }

    private boolean hasCell(Sheet searched, Predicate<Cell> wanted) throws IOException, XMLStreamException {
        try (SheetCells all = new SheetCells(book, searched)) {
            List<Cell> row = all.next();
            while (row != null && row.stream().noneMatch(wanted)) {
                row = all.next();
            }
            return row != null;
        }
    }

    private static List<Cell> filled(List<Cell> row) {
        return row.stream().filter(cell -> !cell.text().isBlank()).toList();
    }

    /** A title may stand to the left of the table, so a row of one cell counts only if it is a number. */
    private int margin() throws IOException, XMLStreamException {
        int least = Integer.MAX_VALUE;
        try (SheetCells all = new SheetCells(book, sheet)) {
            List<Cell> row = all.next();
            for (int seen = 0; row != null && seen < SAMPLE_ROWS; seen++, row = all.next()) {
                List<Cell> filled = filled(row);
                if (filled.size() > 1 || (filled.size() == 1 && filled.get(0).type() != CellType.TEXT)) {
                    least = Math.min(least, filled.get(0).column());
                }
            }
        }
        return least == Integer.MAX_VALUE ? 0 : least;
    }

    private void readMerges() throws IOException, XMLStreamException {
        Pattern downOneColumn = Pattern.compile("([A-Z]{1,3})(\\d{1,9}):\\1(\\d{1,9})");
        try (SheetXml xml = book.open(sheet.part())) {
            while (xml.find("mergeCell", "")) {
                Matcher range = downOneColumn.matcher(xml.attribute("ref"));
                if (range.matches() && merges.size() < SheetWriter.MAX_ROWS) {
                    merges.put(
                            place(Long.parseLong(range.group(2)), SheetCells.column(range.group(1))),
                            Long.parseLong(range.group(3)));
                }
            }
        }
    }

    private static long place(long line, int column) {
        return line * SheetWriter.MAX_COLUMNS + column;
    }

    private void fillMerged(List<Cell> row) {
        above.values().removeIf(merged -> merged.lastLine < rows.line);
        for (Cell cell : row) {
            above.remove(cell.column());
        }
        above.values().forEach(merged -> row.add(merged.cell));
        row.sort(Comparator.comparingInt(Cell::column));
        for (Cell cell : row) {
            Long last = merges.get(place(rows.line, cell.column()));
            if (last != null) {
                above.put(cell.column(), new Merged(cell, last));
            }
        }
    }

    @Override
    public @Nullable Cells next() throws FileException {
        try {
            List<Cell> row = rows.next();
            if (row == null) {
                return null;
            }
            if (!merges.isEmpty() && !row.isEmpty()) {
                fillMerged(row);
            }
            cells.begin(rows.line);
            int first = margin == 0 || filled(row).isEmpty()
                    ? margin
                    : Math.min(margin, filled(row).get(0).column());
            if (first < margin && filled(row).size() > 1) {
                throw new FileException(file, rows.line, "the row starts to the left of the table");
            }
            for (Cell cell : row) {
                add(cell, cell.column() - first);
            }
            return cells;
        } catch (IOException | XMLStreamException | RuntimeException e) {
            throw SheetBook.damaged(file, e);
        }
    }

    private void add(Cell cell, int column) throws IOException, XMLStreamException {
        while (cells.count() < column) {
            cells.add("", CellType.TEXT);
        }
        if (column >= 0) {
            boolean unknown = cell.mayLackResult() && !isCalculated();
            cells.add(unknown ? cell.formula() : cell.text(), unknown ? CellType.TEXT : cell.type());
        }
    }

    /** One result that is not 0 shows that the writer stored real ones. */
    private boolean isCalculated() throws IOException, XMLStreamException {
        if (calculated == null) {
            calculated = !book.asksForCalculation
                    || hasCell(sheet, cell -> !cell.formula().isEmpty() && !cell.mayLackResult());
        }
        return calculated;
    }

    @Override
    public void close() throws IOException {
        book.close();
    }
}
