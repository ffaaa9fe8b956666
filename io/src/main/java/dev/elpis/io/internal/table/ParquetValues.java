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
import java.util.Map;
import java.util.Objects;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.NanoTime;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/** Turns the values of one Parquet field into cells, which match as labels what pandas would write to CSV. */
final class ParquetValues {
    /** The Julian day of 1 January 1970. */
    private static final long JULIAN_EPOCH = 2_440_588;

    private static final Pattern INTERVAL =
            Pattern.compile("interval\\[(?:timedelta64\\[(\\w+)]|.*?)(?:, (left|right|both|neither))?]");
    private static final Map<String, ChronoUnit> UNITS =
            Map.of("s", ChronoUnit.SECONDS, "ms", ChronoUnit.MILLIS, "us", ChronoUnit.MICROS, "ns", ChronoUnit.NANOS);

    private final Type type;
    private final int field;
    private final @Nullable LogicalTypeAnnotation logical;
    private final @Nullable ChronoUnit duration;

    /** It is null for a time without a zone, and for UTC. */
    private final @Nullable ZoneId zone;

    private final @Nullable LongFunction<String> period;
    private final @Nullable Interval interval;

    /** The two ends of one of pandas' intervals, and their brackets. */
    private record Interval(String opening, ParquetValues left, ParquetValues right, String closing) {
        static @Nullable Interval of(Type type, String pandasType) {
            Matcher found = INTERVAL.matcher(pandasType);
            if (!found.matches() || type.isPrimitive() || type.asGroupType().getFieldCount() != 2) {
                return null;
            }
            String closed = Objects.requireNonNullElse(found.group(2), "right");
            ChronoUnit duration = found.group(1) == null ? null : UNITS.get(found.group(1));
            return new Interval(
                    closed.matches("left|both") ? "[" : "(",
                    new ParquetValues(type.asGroupType().getType(0), 0, duration, null, ""),
                    new ParquetValues(type.asGroupType().getType(1), 1, duration, null, ""),
                    closed.matches("right|both") ? "]" : ")");
        }

        String spell(Group ends) {
            Cells cells = new Cells(true);
            left.add(ends, cells);
            right.add(ends, cells);
            return cells.isMissing(0) ? "" : opening + cells.cell(0) + ", " + cells.cell(1) + closing;
        }
    }

    private ParquetValues(
            Type type, int field, @Nullable ChronoUnit duration, @Nullable ZoneId zone, String pandasType) {
        this.type = type;
        this.field = field;
        this.duration = duration;
        this.zone = zone;
        logical = type.getLogicalTypeAnnotation();
        period = Periods.speller(pandasType);
        interval = Interval.of(type, pandasType);
    }

    static ParquetValues of(Type type, int field, @Nullable ArrowSchema arrow, PandasMetadata pandas) {
        LogicalTypeAnnotation logical = type.getLogicalTypeAnnotation();
        String pandasType = pandas.type(type.getName());
        ChronoUnit duration = logical instanceof LogicalTypeAnnotation.TimeLogicalTypeAnnotation time
                ? (pandasType.startsWith("timedelta") ? unit(time.getUnit()) : null)
                : arrow == null ? null : arrow.durationUnit(field);
        ZoneId zone = logical instanceof LogicalTypeAnnotation.TimestampLogicalTypeAnnotation
                ? zone(arrow == null ? pandas.zone(type.getName()) : arrow.zone(field))
                : null;
        return new ParquetValues(type, field, duration, zone, pandasType);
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
        if (interval != null && group.getFieldRepetitionCount(field) == 1) {
            cells.add(
                    interval.spell(group.getGroup(field, 0)),
                    new CellType(CellType.Kind.TEXT, "", nested(group, field)));
            return;
        }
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
            cells.add(
                    Dates.format(Duration.of(value, duration)),
                    new CellType(CellType.Kind.DURATION, "", Long.toString(value)));
        } else if (period != null) {
            String text = period.apply(value);
            // A year is its own number.
            CellType.Kind kind = NumberText.parse(text) == null ? CellType.Kind.PERIOD : CellType.Kind.NUMBER;
            cells.add(text, new CellType(kind, "", Long.toString(value)));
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
