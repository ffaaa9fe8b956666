package dev.elpis.io.internal.table;

import com.fasterxml.jackson.core.io.NumberOutput;
import dev.elpis.io.internal.Halves;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Turns the values of one Parquet field into cells, spelled as pandas would write them to CSV. */
final class ParquetValues {
    /** The Julian day of 1 January 1970. */
    private static final long JULIAN_EPOCH = 2_440_588;

    private final Type type;
    private final int field;
    private final @Nullable LogicalTypeAnnotation logical;
    private final @Nullable ChronoUnit duration;

    /** It is null for a time without a zone, and for UTC. */
    private final @Nullable ZoneId zone;

    ParquetValues(Type type, int field, @Nullable ArrowSchema arrow, PandasMetadata pandas) {
        this.type = type;
        this.field = field;
        logical = type.getLogicalTypeAnnotation();
        duration = logical instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time
                ? (pandas.isDuration(type.getName()) ? unit(time.getUnit()) : null)
                : arrow == null ? null : arrow.durationUnit(field);
        zone = logical instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation
                ? zone(arrow == null ? pandas.zone(type.getName()) : arrow.zone(field))
                : null;
    }

    private static @Nullable ZoneId zone(String name) {
        try {
            return name.isEmpty() || name.equals("UTC") ? null : ZoneId.of(name);
        } catch (DateTimeException unknown) {
            return null;
        }
    }

    private static ChronoUnit unit(LogicalTypeAnnotation.TimeUnit unit) {
        return ChronoUnit.valueOf(unit.name());
    }

    void add(Group group, Cells cells) {
        if (group.getFieldRepetitionCount(field) == 0
                || !type.isPrimitive()
                || type.isRepetition(Type.Repetition.REPEATED)) {
            cells.add(nested(group, field), CellType.TEXT);
            return;
        }
        switch (type.asPrimitiveType().getPrimitiveTypeName()) {
            case BOOLEAN -> cells.add(group.getBoolean(field, 0) ? "TRUE" : "FALSE", CellType.BOOLEAN);
            case DOUBLE -> addReal(group.getDouble(field, 0), CellType.NUMBER, cells);
            case FLOAT -> addReal(group.getFloat(field, 0), CellType.FLOAT, cells);
            case INT32 ->
                addWhole(
                        isUnsigned() ? Integer.toUnsignedLong(group.getInteger(field, 0)) : group.getInteger(field, 0),
                        cells);
            case INT64 -> addWhole(group.getLong(field, 0), cells);
            case INT96 -> {
                NanoTime time = NanoTime.fromBinary(group.getInt96(field, 0));
                cells.add(
                        Dates.format(LocalDate.ofEpochDay(time.getJulianDay() - JULIAN_EPOCH)
                                .atStartOfDay()
                                .plusNanos(time.getTimeOfDayNanos())),
                        CellType.DATE);
            }
            default -> addBytes(group.getBinary(field, 0), cells);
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

    private boolean isUnsigned() {
        return logical instanceof LogicalTypeAnnotation.IntLogicalTypeAnnotation whole && !whole.isSigned();
    }

    private static void addReal(double value, CellType kind, Cells cells) {
        if (Double.isNaN(value)) {
            cells.add("NaN", CellType.TEXT);
        } else if (kind == CellType.FLOAT && value != Math.rint(value)) {
            cells.add(NumberOutput.toString((float) value, true), kind);
        } else {
            cells.add(NumberText.formatPlainly(value), CellType.NUMBER);
        }
    }

    private void addWhole(long value, Cells cells) {
        if (duration != null) {
            cells.add(Dates.format(Duration.of(value, duration)), CellType.TEXT);
        } else if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            cells.add(BigDecimal.valueOf(value, decimal.getScale()).toPlainString(), CellType.NUMBER);
        } else if (logical instanceof LogicalTypeAnnotation.DateLogicalTypeAnnotation) {
            cells.add(LocalDate.ofEpochDay(value).toString(), CellType.DATE);
        } else if (logical instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation stamp) {
            Instant moment = Instant.EPOCH.plus(value, unit(stamp.getUnit()));
            cells.add(
                    zone == null
                            ? Dates.format(LocalDateTime.ofInstant(moment, ZoneOffset.UTC))
                            : Dates.format(moment, zone),
                    zone == null ? CellType.DATE : CellType.TEXT);
        } else if (logical instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time) {
            cells.add(LocalTime.MIDNIGHT.plus(value, unit(time.getUnit())).toString(), CellType.TEXT);
        } else {
            cells.add(isUnsigned() ? Long.toUnsignedString(value) : Long.toString(value), CellType.NUMBER);
        }
    }

    private void addBytes(Binary bytes, Cells cells) {
        if (logical instanceof LogicalTypeAnnotation.DecimalLogicalTypeAnnotation decimal) {
            cells.add(new BigDecimal(new BigInteger(bytes.getBytes()), decimal.getScale()).toString(), CellType.NUMBER);
        } else if (logical instanceof LogicalTypeAnnotation.Float16LogicalTypeAnnotation) {
            addReal(Halves.toFloat(bytes.get2BytesLittleEndian()), CellType.NUMBER, cells);
        } else if (logical instanceof LogicalTypeAnnotation.UUIDLogicalTypeAnnotation) {
            cells.add(type.asPrimitiveType().stringifier().stringify(bytes), CellType.TEXT);
        } else {
            cells.add(bytes.toStringUsingUTF8(), CellType.TEXT);
        }
    }
}
