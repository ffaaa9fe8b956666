package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Limits;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/**
 * One Parquet file, with its columns in the order of pandas' CSV: the index first, and last those that its folders give
 * it.
 */
final class ParquetPart implements Closeable {
    /** Schemas under these keys would hide the columns that are added to a copy. */
    private static final Pattern STALE_METADATA = Pattern.compile(
            "org\\.apache\\.spark\\..*metadata|.*avro.*|writer\\.model\\.name|iceberg\\..*|parquet\\.proto\\..*|thrift\\..*");

    /** What a column is in place of a field of the file. */
    static final int RANGE = -1;

    static final int PARTITION = -2;

    final MessageType schema;
    final Map<String, String> metadata = new TreeMap<>();
    final List<String> names = new ArrayList<>();

    /** For each column, the field that holds it, or else {@link #RANGE} or {@link #PARTITION}. */
    final List<Integer> fields = new ArrayList<>();

    final int indexColumns;
    final PandasMetadata.@Nullable Range range;
    final long rows;

    /** Those of the rows that have been read, in this part and the ones before. */
    final Categories categories;

    private final List<ColumnDescriptor> categorical = new ArrayList<>();
    private final Map<String, String> partition;
    private final List<ParquetValues> values = new ArrayList<>();
    private final ParquetFileReader reader;
    private @Nullable RecordReader<Group> records;
    private long left;
    private long read;

    /** {@code showsRange} says whether an index that counts becomes a column. */
    ParquetPart(
            Path file, Map<String, String> partition, Predicate<PandasMetadata.Range> showsRange, Categories categories)
            throws IOException {
        this.partition = partition;
        this.categories = categories;
        reader = new ParquetFileReader(
                new LocalInputFile(file),
                ParquetReadOptions.builder(new PlainParquetConfiguration())
                        .withCodecFactory(new ParquetCodecs())
                        .usePageChecksumVerification()
                        .build());
        try {
            if (reader.getRowGroups().stream().anyMatch(group -> group.getTotalByteSize() > Limits.UNPACKED_BYTES)) {
                throw new FileException(
                        file, Limits.passed("a row group unpacks to more bytes", Limits.UNPACKED_BYTES));
            }
            schema = reader.getFileMetaData().getSchema();
            rows = reader.getRecordCount();
            metadata.putAll(reader.getFileMetaData().getKeyValueMetaData());
            metadata.keySet().removeIf(STALE_METADATA.asMatchPredicate());
            PandasMetadata pandas = new PandasMetadata(metadata.get(PandasMetadata.KEY));
            range = pandas.range(rows);
            indexColumns = addIndex(pandas, range != null && showsRange.test(range) ? range : null);
            addColumns(pandas);
        } catch (IOException | RuntimeException e) {
            reader.close();
            throw e;
        }
    }

    private void add(String name, int field) {
        names.add(name);
        fields.add(field);
    }

    private int addIndex(PandasMetadata pandas, PandasMetadata.@Nullable Range shown) {
        if (shown != null && !schema.containsField(shown.name())) {
            add(shown.name(), RANGE);
        }
        for (String name : pandas.indexFields()) {
            if (schema.containsField(name)) {
                add(name.startsWith("__index_level_") ? "" : name, schema.getFieldIndex(name));
            }
        }
        return names.size();
    }

    private void addColumns(PandasMetadata pandas) {
        ArrowSchema arrow = ArrowSchema.of(metadata.get(ArrowSchema.KEY), schema.getFieldCount());
        Set<Integer> index = Set.copyOf(fields);
        for (int field = 0; field < schema.getFieldCount(); field++) {
            String name = schema.getFieldName(field);
            values.add(ParquetValues.of(schema.getType(field), field, arrow, pandas));
            if (schema.getType(field).isPrimitive()
                    && (arrow == null ? pandas.isCategorical(name) : arrow.isDictionary(field))) {
                categorical.add(schema.getColumnDescription(new String[] {name}));
            }
            if (!index.contains(field)) {
                add(name, field);
            }
        }
        partition.keySet().stream().filter(name -> !schema.containsField(name)).forEach(name -> add(name, PARTITION));
    }

    /** Adds the cells of the next row, and returns its record; or null at the end. */
    @Nullable
    Group next(Cells cells) throws IOException {
        while (left == 0 || records == null) {
            PageReadStore pages = reader.readNextRowGroup();
            if (pages == null) {
                return null;
            }
            for (ColumnDescriptor column : categorical) {
                DictionaryPage page = pages.getPageReader(column).readDictionaryPage();
                if (page != null) {
                    categories.add(column, page);
                }
            }
            left = pages.getRowCount();
            records =
                    new ColumnIOFactory().getColumnIO(schema).getRecordReader(pages, new GroupRecordConverter(schema));
        }
        left--;
        Group group = records.read();
        for (int column = 0; column < fields.size(); column++) {
            int field = fields.get(column);
            if (field >= 0) {
                values.get(field).add(group, cells);
            } else if (field == RANGE && range != null) {
                cells.add(Long.toString(range.start() + read * range.step()), CellType.NUMBER);
            } else {
                cells.add(partition.getOrDefault(names.get(column), ""), CellType.UNKNOWN);
            }
        }
        read++;
        return group;
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }
}
