package dev.elpis.io.internal.table;

import ch.randelshofer.fastdoubleparser.JavaDoubleParser;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLStreamException;
import org.jspecify.annotations.Nullable;

/** The filled cells of a sheet as its file has them, a row at a time. */
final class SheetCells implements Closeable {
    /** {@code formula} starts with "=", or is empty. */
    record Cell(int column, String text, CellType type, String formula) {
        /** A writer that cannot calculate leaves a 0 for each result. */
        boolean mayLackResult() {
            return !formula.isEmpty() && type.isNumber() && text.equals("0");
        }
    }

    /** The number of the row that was read last. */
    long line;

    private final SheetBook book;
    private final SheetXml xml;

    SheetCells(SheetBook book, SheetBook.Sheet sheet) throws IOException, XMLStreamException {
        this.book = book;
        xml = book.open(sheet.part());
    }

    /** Returns null at the end. */
    @Nullable
    List<Cell> next() throws XMLStreamException {
        if (!xml.find("row", "")) {
            return null;
        }
        line = xml.attribute("r").isEmpty() ? line + 1 : Long.parseLong(xml.attribute("r"));
        List<Cell> row = new ArrayList<>();
        for (int column = 0; xml.find("c", "row"); column++) {
            column = Math.max(column, column(xml.attribute("r")));
            if (column >= SheetWriter.MAX_COLUMNS) {
                throw new XMLStreamException("a cell lies beyond the last column that a sheet has");
            }
            Cell cell = read(column);
            if (!cell.text.isEmpty()) {
                row.add(cell);
            }
        }
        return row;
    }

    /** Returns the column of a reference such as B7, counted from 0; or −1 if it is empty. */
    static int column(String reference) {
        int column = 0;
        for (int k = 0; k < reference.length() && reference.charAt(k) >= 'A'; k++) {
            column = Math.min(26 * column + (reference.charAt(k) & 31), SheetWriter.MAX_COLUMNS + 1);
        }
        return column - 1;
    }

    private Cell read(int column) throws XMLStreamException {
        String kind = xml.attribute("t");
        CellType style = book.style(xml.attribute("s"));
        String value = null;
        String formula = "";
        for (String name = xml.next("c"); !name.isEmpty(); name = xml.next("c")) {
            switch (name) {
                case "v" -> value = xml.text();
                case "is" -> value = xml.richText(name);
                case "f" -> formula = "=" + xml.text();
                default -> xml.find("", name);
            }
        }
        // An empty value is a result only where the cell says that it is text.
        if (value == null || (value.isEmpty() && !kind.equals("str"))) {
            return new Cell(column, formula, CellType.TEXT, "");
        }
        return switch (kind) {
            case "s" -> new Cell(column, book.string(value), CellType.TEXT, formula);
            case "b" -> new Cell(column, value.matches("1|true") ? "TRUE" : "FALSE", CellType.BOOLEAN, formula);
            case "d" -> new Cell(column, Dates.ofIso(value), style.isNumber() ? CellType.DATE : style, formula);
            case "", "n" -> number(column, JavaDoubleParser.parseDouble(value), style, formula);
            default -> new Cell(column, value, CellType.TEXT, formula);
        };
    }

    private Cell number(int column, double number, CellType style, String formula) {
        boolean date = !style.isNumber() && number >= 0 && number < 3e6;
        return new Cell(
                column,
                date ? book.date(number) : NumberText.formatPlainly(number),
                date || style.isNumber() ? style : CellType.NUMBER,
                formula);
    }

    @Override
    public void close() throws IOException {
        xml.close();
    }
}
