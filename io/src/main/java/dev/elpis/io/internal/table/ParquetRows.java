package dev.elpis.io.internal.table;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Halves;
import dev.elpis.io.internal.Limits;
import dev.elpis.io.internal.Memory;
import dev.elpis.io.internal.Source;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.metadata.BlockMetaData;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalInputFile;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** The rows of a Parquet file. The names of its columns are line 1, and a null is an empty cell. */
final class ParquetRows implements RowSource {
    private static final CellType DATE = new CellType(CellType.Kind.DATE, "");

    /** The Julian day of 1 January 1970. */
    private static final long JULIAN_EPOCH = 2_440_588;

    /** Metadata that stay true when columns are added. The schemas that Spark and Arrow store would hide those, or be ignored. */
    private static final Set<String> KEPT_METADATA = Set.of("pandas", "geo");

    /** A row as its file has it, and the metadata that a copy of the file should have. */
    record Stored(Group group, Map<String, String> metadata) {}

    private final Map<String, String> metadata = new TreeMap<>();
    private final Path file;
    private final ParquetFileReader reader;
    private final MessageType schema;
    private final Cells cells = new Cells(true);
    private @Nullable RecordReader<Group> records;
    private long left;
    private long line;

    ParquetRows(Source source) throws IOException {
        file = source.path;
        try {
            reader = new ParquetFileReader(
                    new LocalInputFile(file),
                    ParquetReadOptions.builder(new PlainParquetConfiguration())
                            .withCodecFactory(new ParquetCodecs())
                            .usePageChecksumVerification()
                            .build());
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw damaged(e);
        }
        schema = reader.getFileMetaData().getSchema();
        metadata.putAll(reader.getFileMetaData().getKeyValueMetaData());
        metadata.keySet().retainAll(KEPT_METADATA);
        if (reader.getRowGroups().stream()
                .mapToLong(BlockMetaData::getTotalByteSize)
                .anyMatch(size -> size > Limits.UNPACKED_BYTES)) {
            reader.close();
            throw new FileException(file, Limits.passed("a row group unpacks to more bytes", Limits.UNPACKED_BYTES));
        }
        source.reading.note("Parquet");
    }

    /** The library reports damage through exceptions of many kinds, and allocates whatever size a damaged file declares. */
    private FileException damaged(Throwable e) {
        if (e instanceof OutOfMemoryError) {
            return new FileException(file, "the Parquet file is damaged, or needs more than " + Memory.limit());
        }
        Throwable cause = e;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        return new FileException(
                file,
                "the Parquet file is damaged or cannot be read ("
                        + String.valueOf(cause.getMessage()).lines().findFirst().orElse("") + ")");
    }

    @Override
    public @Nullable Cells next() throws FileException {
        cells.begin(++line);
        if (line == 1) {
            schema.getFields().forEach(field -> cells.add(field.getName(), CellType.TEXT));
            return cells;
        }
        try {
            while (left == 0 || records == null) {
                PageReadStore pages = reader.readNextRowGroup();
                if (pages == null) {
                    return null;
                }
                left = pages.getRowCount();
                records = new ColumnIOFactory()
                        .getColumnIO(schema)
                        .getRecordReader(pages, new GroupRecordConverter(schema));
            }
            left--;
            Group group = records.read();
            for (int field = 0; field < schema.getFieldCount(); field++) {
                add(group, field, schema.getType(field));
            }
            cells.stored = new Stored(group, metadata);
            return cells;
        } catch (IOException | RuntimeException | OutOfMemoryError e) {
            throw damaged(e);
        }
    }

    private void add(Group group, int field, Type type) {
        int count = group.getFieldRepetitionCount(field);
        if (count == 0 || !type.isPrimitive() || type.isRepetition(Type.Repetition.REPEATED)) {
            cells.add(nested(group, field), CellType.TEXT);
            return;
        }
        LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
        switch (type.asPrimitiveType().getPrimitiveTypeName()) {
            case BOOLEAN -> cells.add(group.getBoolean(field, 0) ? "TRUE" : "FALSE", CellType.BOOLEAN);
            case DOUBLE -> addReal(group.getDouble(field, 0));
            case FLOAT -> addReal(group.getFloat(field, 0));
            case INT32 ->
                addWhole(
                        isUnsigned(logical)
                                ? Integer.toUnsignedLong(group.getInteger(field, 0))
                                : group.getInteger(field, 0),
                        logical);
            case INT64 -> addWhole(group.getLong(field, 0), logical);
            case INT96 -> {
                NanoTime time = NanoTime.fromBinary(group.getInt96(field, 0));
                cells.add(
                        Dates.format(LocalDate.ofEpochDay(time.getJulianDay() - JULIAN_EPOCH)
                                .atStartOfDay()
                                .plusNanos(time.getTimeOfDayNanos())),
                        DATE);
            }
            default -> addBytes(group.getBinary(field, 0), type);
        }
    }

    /** Lists and structures become their plain values, with semicolons between them. */
    private static String nested(Group group, int field) {
        boolean plain = group.getType().getType(field).isPrimitive();
        return IntStream.range(0, group.getFieldRepetitionCount(field))
                .mapToObj(k -> plain
                        ? group.getValueToString(field, k)
                        : IntStream.range(0, group.getGroup(field, k).getType().getFieldCount())
                                .mapToObj(inner -> nested(group.getGroup(field, k), inner))
                                .collect(Collectors.joining(";")))
                .collect(Collectors.joining(";"));
    }

    private static boolean isUnsigned(@Nullable LogicalTypeAnnotation logical) {
        return logical instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation whole && !whole.isSigned();
    }

    private void addReal(double value) {
        cells.add(
                Double.isNaN(value) ? "NaN" : NumberText.formatPlainly(value),
                Double.isNaN(value) ? CellType.TEXT : CellType.NUMBER);
    }

    private void addWhole(long value, @Nullable LogicalTypeAnnotation logical) {
        if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            cells.add(BigDecimal.valueOf(value, decimal.getScale()).toPlainString(), CellType.NUMBER);
        } else if (logical instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
            cells.add(LocalDate.ofEpochDay(value).toString(), DATE);
        } else if (logical instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
            long perSecond = perSecond(stamp.getUnit());
            int nanos = (int) (Math.floorMod(value, perSecond) * (1_000_000_000 / perSecond));
            cells.add(
                    Dates.format(LocalDateTime.ofEpochSecond(Math.floorDiv(value, perSecond), nanos, ZoneOffset.UTC)),
                    DATE);
        } else if (logical instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time) {
            cells.add(
                    LocalTime.ofNanoOfDay(value * (1_000_000_000 / perSecond(time.getUnit())))
                            .toString(),
                    CellType.TEXT);
        } else {
            cells.add(isUnsigned(logical) ? Long.toUnsignedString(value) : Long.toString(value), CellType.NUMBER);
        }
    }

    private static long perSecond(LogicalTypeAnnotation.TimeUnit unit) {
        return switch (unit) {
            case MILLIS -> 1_000;
            case MICROS -> 1_000_000;
            case NANOS -> 1_000_000_000;
        };
    }

    private void addBytes(Binary bytes, Type type) {
        LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
        if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            cells.add(new BigDecimal(new BigInteger(bytes.getBytes()), decimal.getScale()).toString(), CellType.NUMBER);
        } else if (logical instanceof LogicalTypeAnnotation.Float16LogicalTypeAnnotation) {
            addReal(Halves.toFloat(bytes.get2BytesLittleEndian()));
        } else if (logical instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation) {
            cells.add(type.asPrimitiveType().stringifier().stringify(bytes), CellType.TEXT);
        } else {
            cells.add(bytes.toStringUsingUTF8(), CellType.TEXT);
        }
    }

    @Override
    public void close() throws IOException {
        reader.close();
    }
}
