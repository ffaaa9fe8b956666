package dev.elpis.io.internal.table;

import dev.elpis.io.internal.Faults;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName;
import org.apache.parquet.schema.Type;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/**
 * Looks at a table, whose first row is its header, to find its Parquet schema. Columns from Parquet keep their types.
 */
final class ParquetColumns implements RowSink {
    /** What the cells of a column are. Whole numbers and reals mix to reals, and any other two to text. */
    private enum Kind {
        EMPTY,
        WHOLE,
        REAL,
        BOOLEAN,
        DATE,
        TEXT
    }

    private final Dialect dialect;
    private final List<String> names = new ArrayList<>();
    private final List<Kind> kinds = new ArrayList<>();
    /** The Parquet table whose rows are copied, if any, and the number of those rows. */
    private @Nullable ParquetPart origin;

    private long copied;

    /** Whether the rows come once for each of several labels. */
    private boolean labelled;

    private boolean inHeader = true;
    private int column;

    ParquetColumns(Dialect dialect) {
        this.dialect = dialect;
    }

    /**
     * Returns whether a column gets a field after those that are kept. A range stays in the metadata, as long as it
     * fits the rows.
     */
    boolean isAdded(int index) {
        if (origin == null || index >= origin.fields.size()) {
            return true;
        }
        int field = origin.fields.get(index);
        return field == ParquetPart.PARTITION || (field == ParquetPart.RANGE && (labelled || copied != origin.rows));
    }

    /** Returns the metadata of the original, with Arrow's schema extended to that of the copy. */
    Map<String, String> metadata(MessageType schema) {
        if (origin == null) {
            return Map.of();
        }
        Map<String, String> metadata = new TreeMap<>(origin.metadata);
        int kept = origin.schema.getFieldCount();
        ArrowSchema arrow = ArrowSchema.of(metadata.remove(ArrowSchema.KEY), kept);
        metadata.computeIfPresent(PandasMetadata.KEY, (key, json) -> PandasMetadata.withTextNames(json));
        if (arrow != null) {
            arrow.metadata.computeIfPresent(PandasMetadata.KEY, (key, json) -> PandasMetadata.withTextNames(json));
            metadata.put(ArrowSchema.KEY, arrow.with(schema.getFields().subList(kept, schema.getFieldCount())));
        }
        return metadata;
    }

    Categories categories() {
        return origin == null ? new Categories() : origin.categories;
    }

    MessageType schema() {
        List<Type> fields = new ArrayList<>(origin == null ? List.of() : origin.schema.getFields());
        Set<String> taken = fields.stream().map(Type::getName).collect(Collectors.toCollection(HashSet::new));
        for (int k : IntStream.range(0, names.size()).filter(this::isAdded).toArray()) {
            String name = names.get(k).isEmpty() ? "Unnamed: " + k : names.get(k);
            if (!taken.add(name)) {
                throw new IllegalArgumentException("Parquet cannot hold two columns called " + Faults.quote(name));
            }
            fields.add((switch (kinds.get(k)) {
                        case WHOLE -> Types.optional(PrimitiveTypeName.INT64);
                        case REAL -> Types.optional(PrimitiveTypeName.DOUBLE);
                        case BOOLEAN -> Types.optional(PrimitiveTypeName.BOOLEAN);
                        case DATE -> Types.optional(PrimitiveTypeName.INT32).as(LogicalTypeAnnotation.dateType());
                        case EMPTY, TEXT ->
                            Types.optional(PrimitiveTypeName.BINARY).as(LogicalTypeAnnotation.stringType());
                    })
                    .named(name));
        }
        return new MessageType("elpis", fields);
    }

    private RowSink see(String text, Kind kind) {
        if (inHeader) {
            names.add(text);
            kinds.add(Kind.EMPTY);
        } else if (kind != Kind.EMPTY && kinds.get(column) != kind) {
            Kind known = kinds.get(column);
            boolean numbers = (known == Kind.WHOLE || known == Kind.REAL) && (kind == Kind.WHOLE || kind == Kind.REAL);
            kinds.set(column, known == Kind.EMPTY ? kind : numbers ? Kind.REAL : Kind.TEXT);
        }
        column++;
        return this;
    }

    @Override
    public RowSink text(String text) {
        return see(text, text.isEmpty() ? Kind.EMPTY : Kind.TEXT);
    }

    @Override
    public RowSink label(String label) {
        labelled = true;
        return see(label, kindOf(label, CellType.UNKNOWN) == Kind.WHOLE ? Kind.WHOLE : Kind.TEXT);
    }

    @Override
    public RowSink number(double value) {
        return see("", Kind.REAL);
    }

    @Override
    public RowSink copy(Cells cells, int count) {
        if (cells.stored instanceof ParquetRows.Stored stored) {
            origin = stored.first();
            copied++;
        }
        for (int index = 0; index < count; index++) {
            if (origin != null && origin.fields.get(index) >= 0) {
                column++;
            } else {
                see(cells.cell(index), kindOf(cells.cell(index), cells.type(index)));
            }
        }
        return this;
    }

    /** R writes NA for a number that is missing. */
    private Kind kindOf(String cell, CellType type) {
        if (cell.isEmpty() || (type == CellType.UNKNOWN && cell.equals("NA"))) {
            return Kind.EMPTY;
        }
        if (type.isNumber() || (type == CellType.UNKNOWN && !Double.isNaN(dialect.plainNumber(cell)))) {
            return cell.chars().skip(1).allMatch(Character::isDigit) ? Kind.WHOLE : Kind.REAL;
        }
        boolean date = type.kind() == CellType.Kind.DATE && cell.length() == 10;
        return type == CellType.BOOLEAN ? Kind.BOOLEAN : date ? Kind.DATE : Kind.TEXT;
    }

    @Override
    public void endRow() {
        inHeader = false;
        column = 0;
    }
}
