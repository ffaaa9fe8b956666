package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** The rows of a sheet of an Excel workbook. A formula gives its stored result, and an error its name. */
final class SheetRows implements RowSource {
    /** So many rows show how many columns to the left of the table are empty. */
    private static final int SAMPLE_ROWS = 200;

    private final Path file;
    private final ReadableWorkbook book;
    private final Iterator<org.dhatim.fastexcel.reader.Row> rows;
    private final Map<String, CellType> formats = new HashMap<>();
    private final Cells cells = new Cells(true);
    private final int margin;

    SheetRows(Source source) throws IOException {
        file = source.path;
        book = open(file);
        try {
            Sheet sheet = choose(source.part(0));
            source.reading.note("the sheet " + Faults.quote(sheet.getName()));
            margin = margin(sheet);
            rows = sheet.openStream().iterator();
        } catch (IOException | RuntimeException e) {
            book.close();
            throw e instanceof FileException named ? named : damaged(file, e);
        }
    }

    private static ReadableWorkbook open(Path file) throws FileException {
        try {
            return new ReadableWorkbook(file.toFile(), new ReadingOptions(true, true));
        } catch (IOException | RuntimeException e) {
            throw damaged(file, e);
        }
    }

    /** The library reports damage through exceptions of many kinds. */
    private static FileException damaged(Path file, Exception e) {
        return new FileException(
                file,
                "it is damaged, or is not an Excel workbook (" + Faults.quote(String.valueOf(e.getMessage())) + ")");
    }

    /** Returns the names of a workbook's sheets. */
    static List<String> names(Path file) throws IOException {
        try (ReadableWorkbook book = open(file)) {
            return book.getSheets().map(Sheet::getName).toList();
        }
    }

    private Sheet choose(String name) throws IOException {
        List<Sheet> found = new ArrayList<>();
        for (Sheet sheet : book.getSheets().toList()) {
            if (name.isEmpty()
                    ? isVisible(sheet) && hasCells(sheet)
                    : Words.key(sheet.getName()).equals(Words.key(name))) {
                found.add(sheet);
            }
        }
        if (found.size() == 1) {
            return found.get(0);
        }
        String choice = "name one of its sheets after a colon: "
                + book.getSheets().map(Sheet::getName).collect(Collectors.joining(", "));
        throw new FileException(
                file,
                !name.isEmpty()
                        ? "it has no sheet " + Faults.quote(name) + "; " + choice
                        : found.isEmpty() ? "the file has no rows" : choice);
    }

    private static boolean isVisible(Sheet sheet) {
        return sheet.getVisibility() == SheetVisibility.VISIBLE;
    }

    private static boolean hasCells(Sheet sheet) throws IOException {
        try (Stream<org.dhatim.fastexcel.reader.Row> all = sheet.openStream()) {
            return all.anyMatch(row -> row.stream().anyMatch(SheetRows::isFilled));
        }
    }

    private static boolean isFilled(@Nullable Cell cell) {
        return cell != null && (cell.getFormula() != null || !cell.getText().isBlank());
    }

    /** A title may stand to the left of the table, so a row of one cell counts only if it is a number. */
    private static int margin(Sheet sheet) throws IOException {
        try (Stream<org.dhatim.fastexcel.reader.Row> all = sheet.openStream()) {
            return all.limit(SAMPLE_ROWS)
                    .map(row -> row.stream().filter(SheetRows::isFilled).toList())
                    .filter(filled -> filled.size() > 1
                            || (filled.size() == 1 && filled.get(0).getValue() instanceof BigDecimal))
                    .mapToInt(filled -> filled.get(0).getColumnIndex())
                    .min()
                    .orElse(0);
        }
    }

    @Override
    public @Nullable Cells next() throws FileException {
        try {
            if (!rows.hasNext()) {
                return null;
            }
            org.dhatim.fastexcel.reader.Row row = rows.next();
            cells.begin(row.getRowNum());
            int first = 0;
            while (first < Math.min(margin, row.getCellCount()) && !isFilled(row.getCell(first))) {
                first++;
            }
            if (first < margin && row.stream().filter(SheetRows::isFilled).count() > 1) {
                throw new FileException(file, row.getRowNum(), "the row starts to the left of the table");
            }
            for (int column = first; column < row.getCellCount(); column++) {
                add(row.getCell(column));
            }
            return cells;
        } catch (RuntimeException e) {
            throw damaged(file, e);
        }
    }

    private void add(@Nullable Cell cell) {
        if (cell == null) {
            cells.add("", CellType.TEXT);
        } else if (cell.getValue() instanceof BigDecimal number) {
            CellType type = formats.computeIfAbsent(format(cell), SheetRows::typeOf);
            boolean date = !type.isNumber() && number.doubleValue() >= 0 && number.doubleValue() < 3e6;
            cells.add(
                    date ? date(number.doubleValue()) : NumberText.formatPlainly(number.doubleValue()),
                    date || type.isNumber() ? type : CellType.NUMBER);
        } else if (cell.getValue() instanceof Boolean truth) {
            cells.add(truth ? "TRUE" : "FALSE", CellType.BOOLEAN);
        } else if (cell.getValue() == null) {
            String raw = Objects.requireNonNullElse(cell.getRawValue(), "");
            cells.add(raw.isEmpty() && cell.getFormula() != null ? "=" + cell.getFormula() : raw, CellType.TEXT);
        } else {
            cells.add(cell.getText(), CellType.TEXT);
        }
    }

    /** The formats of dates that Excel has built in are stored by their numbers alone. */
    private static String format(Cell cell) {
        int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
        boolean builtInDate = (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
        return Objects.requireNonNullElse(cell.getDataFormatString(), builtInDate ? "yyyy-mm-dd" : "");
    }

    /** A format shows a date or a time if it has one of their letters outside quotes and brackets. */
    private static CellType typeOf(String format) {
        char closing = 0;
        for (int k = 0; k < format.length(); k++) {
            char c = Character.toLowerCase(format.charAt(k));
            if (closing != 0) {
                closing = c == closing ? 0 : closing;
            } else if (c == '"' || c == '[') {
                closing = c == '"' ? '"' : ']';
            } else if (c == '\\' || c == '_' || c == '*') {
                k++;
            } else if ("ydhms".indexOf(c) >= 0) {
                return new CellType(CellType.Kind.DATE, format);
            }
        }
        return new CellType(CellType.Kind.NUMBER, format.equalsIgnoreCase("general") ? "" : format);
    }

    /** Excel counts a 29 February 1900 that never was. */
    private String date(double serial) {
        LocalDate start = book.isDate1904() ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, serial < 60 ? 31 : 30);
        LocalDateTime moment = start.atStartOfDay().plusSeconds(Math.round(serial * 86_400));
        return serial < 1 ? moment.toLocalTime().toString() : Dates.format(moment);
    }

    @Override
    public void close() throws IOException {
        book.close();
    }
}
