package dev.elpis.io.internal.table;

import dev.elpis.io.internal.zones.Content;
import java.io.IOException;
import java.io.OutputStream;
import java.time.LocalDateTime;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;

/** Writes a workbook of one sheet. Text is stored as text, so no spreadsheet runs it as a formula. */
final class SheetWriter implements RowSink {
    static final int MAX_ROWS = 1 << 20;
    static final int MAX_COLUMNS = 1 << 14;

    private static final int MAX_TEXT = 32_767;
    private static final int CELLS_HELD = 1 << 14;

    private final Worksheet sheet;
    private final Dialect dialect;
    private int row;
    private int column;
    private int held;

    private SheetWriter(Worksheet sheet, Dialect dialect) {
        this.sheet = sheet;
        this.dialect = dialect;
    }

    static void write(OutputStream out, String name, Dialect dialect, Content content) throws IOException {
        Workbook book = new Workbook(out, "Elpis", "1.0");
        book.setCompressionLevel(1);
        content.write(new SheetWriter(book.newWorksheet(name), dialect));
        book.finish();
    }

    @Override
    public RowSink text(String text) {
        if (text.length() > MAX_TEXT) {
            throw new IllegalArgumentException(
                    "row " + (row + 1) + " has a text of more than the 32,767 characters that a cell holds");
        }
        if (!text.isEmpty()) {
            sheet.inlineString(row, column, text);
        }
        column++;
        return this;
    }

    @Override
    public RowSink label(String label) {
        double number = dialect.plainNumber(label);
        return number == Math.rint(number) ? number(number) : text(label);
    }

    @Override
    public RowSink number(double value) {
        if (!Double.isFinite(value)) {
            return text(Double.isNaN(value) ? "" : value > 0 ? "inf" : "-inf");
        }
        sheet.value(row, column++, value);
        return this;
    }

    @Override
    public RowSink copy(Cells cells, int count) {
        for (int index = 0; index < count; index++) {
            copy(cells.cell(index), cells.type(index));
        }
        return this;
    }

    private void copy(String cell, CellType type) {
        double number = type.isNumber() && !isLongId(cell)
                ? Double.parseDouble(cell)
                : type == CellType.UNKNOWN ? dialect.plainNumber(cell) : Double.NaN;
        String format = type.format();
        if (!Double.isNaN(number)) {
            number(number);
        } else if (type == CellType.BOOLEAN) {
            sheet.value(row, column++, Boolean.valueOf(cell));
        } else if (type.kind() == CellType.Kind.DATE && cell.indexOf('-') == 4) {
            sheet.value(
                    row, column++, LocalDateTime.parse(cell.length() == 10 ? cell + "T00:00" : cell.replace(' ', 'T')));
            format = !format.isEmpty() ? format : cell.length() == 10 ? "yyyy-mm-dd" : "yyyy-mm-dd hh:mm:ss";
        } else {
            text(cell);
            return;
        }
        if (!format.isEmpty()) {
            sheet.style(row, column - 1).format(format).set();
        }
    }

    /** A sheet keeps only 15 digits. */
    private static boolean isLongId(String cell) {
        return cell.length() > 15 && cell.chars().allMatch(Character::isDigit);
    }

    @Override
    public void endRow() throws IOException {
        if (row == MAX_ROWS) {
            throw new IOException("it has more than the 1,048,576 rows that a sheet holds; write CSV or Parquet");
        }
        row++;
        held += column;
        column = 0;
        if (held > CELLS_HELD) {
            sheet.flush();
            held = 0;
        }
    }
}
