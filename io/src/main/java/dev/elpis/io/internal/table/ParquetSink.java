package dev.elpis.io.internal.table;

import dev.elpis.io.internal.zones.Content;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;

/** Writes a table, whose first row is its header, as Parquet. */
final class ParquetSink implements RowSink {
    private final RowGroups writer;
    private final MessageType schema;
    private final Dialect dialect;
    private final ParquetColumns columns;
    private Group row;
    private boolean inHeader = true;
    private int column;

    private ParquetSink(RowGroups writer, MessageType schema, Dialect dialect, ParquetColumns columns) {
        this.columns = columns;
        this.writer = writer;
        this.schema = schema;
        this.dialect = dialect;
        row = new SimpleGroup(schema);
    }

    static void write(Path file, Dialect dialect, Content preview, Content content) throws IOException {
        ParquetColumns columns = new ParquetColumns(dialect);
        preview.write(columns);
        MessageType schema = columns.schema();
        try (RowGroups writer = new RowGroups(file, schema, columns.categories())) {
            content.write(new ParquetSink(writer, schema, dialect, columns));
            writer.end(columns.metadata(schema));
        }
    }

    private RowSink add(String cell, CellType type) {
        int field = column++;
        if (inHeader || cell.isEmpty()) {
            return this;
        }
        switch (schema.getType(field).asPrimitiveType().getPrimitiveTypeName()) {
            case BINARY -> row.add(field, cell);
            case BOOLEAN -> row.add(field, Boolean.parseBoolean(cell));
            case INT32 -> row.add(field, (int) LocalDate.parse(cell).toEpochDay());
            case INT64 -> {
                if (!cell.equals("NA")) {
                    row.add(field, Long.parseLong(cell));
                }
            }
            default -> {
                if (!cell.equals("NA")) {
                    row.add(field, type.isNumber() ? type.value(cell) : dialect.plainNumber(cell));
                }
            }
        }
        return this;
    }

    @Override
    public RowSink text(String text) {
        return add(text, CellType.TEXT);
    }

    @Override
    public RowSink label(String label) {
        return add(label, CellType.UNKNOWN);
    }

    @Override
    public RowSink number(double value) {
        if (!Double.isNaN(value)) {
            row.add(column, value);
        }
        column++;
        return this;
    }

    @Override
    public RowSink copy(Cells cells, int count) {
        if (cells.stored instanceof ParquetRows.Stored stored) {
            for (int field = 0; field < stored.first().schema.getFieldCount(); field++) {
                copyField(stored.group(), field);
            }
        }
        for (int index = 0; index < count; index++) {
            if (columns.isAdded(index)) {
                add(cells.cell(index), cells.type(index));
            }
        }
        return this;
    }

    private void copyField(Group from, int field) {
        Type type = schema.getType(field);
        for (int k = 0; k < from.getFieldRepetitionCount(field); k++) {
            if (!type.isPrimitive()) {
                row.add(field, from.getGroup(field, k));
                continue;
            }
            switch (type.asPrimitiveType().getPrimitiveTypeName()) {
                case BOOLEAN -> row.add(field, from.getBoolean(field, k));
                case INT32 -> row.add(field, from.getInteger(field, k));
                case INT64 -> row.add(field, from.getLong(field, k));
                case FLOAT -> row.add(field, from.getFloat(field, k));
                case DOUBLE -> row.add(field, from.getDouble(field, k));
                case INT96 -> row.add(field, from.getInt96(field, k));
                default -> row.add(field, from.getBinary(field, k));
            }
        }
        column++;
    }

    @Override
    public void endRow() throws IOException {
        if (!inHeader) {
            writer.write(row);
        }
        row = new SimpleGroup(schema);
        inHeader = false;
        column = 0;
    }
}
