package dev.elpis.io.internal.table;

import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;

/** Rows that are written many times, each time with a label and other numbers after them. As text they are spelled only once. */
public final class RepeatedRows {
    private final RowSink sink;
    private final int width;
    private final List<Row> rows = new ArrayList<>();
    private final List<byte[]> spelled = new ArrayList<>();
    private final TableWriter speller;

    public RepeatedRows(RowSink sink, Dialect dialect, int width) {
        this.sink = sink;
        this.width = width;
        speller = new TableWriter(
                OutputStream.nullOutputStream(), new Dialect(dialect.delimiter(), dialect.decimal(), false));
    }

    public void keep(Cells row) {
        if (sink instanceof TableWriter) {
            spelled.add(speller.copy(row, width).takeRow());
        } else {
            rows.add(row.toRow());
        }
    }

    public void write(String label, double[][] columns) throws IOException {
        byte[] spelledLabel = speller.label(label).takeRow();
        Cells cells = new Cells(true);
        for (int k = 0; k < columns[0].length; k++) {
            if (sink instanceof TableWriter text) {
                text.spelled(spelled.get(k)).spelled(spelledLabel);
            } else {
                sink.copy(cells.load(rows.get(k)), width).label(label);
            }
            for (double[] column : columns) {
                sink.number(column[k]);
            }
            sink.endRow();
        }
    }
}
