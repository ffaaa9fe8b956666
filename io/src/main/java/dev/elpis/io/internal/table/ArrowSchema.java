package dev.elpis.io.internal.table;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.parquet.schema.Type;
import org.jspecify.annotations.Nullable;

/**
 * The schema that Arrow stores in a Parquet file, for types that Parquet lacks: durations, time zones and categories.
 * It is a FlatBuffer in Base64. Arrow's own Java library would add many megabytes, to read a little of it and to append
 * a few fields.
 */
final class ArrowSchema {
    static final String KEY = "ARROW:schema";

    // The numbers of Arrow's types, and the slots of its Message, Schema and Field tables.
    private static final int INT = 2;
    private static final int FLOAT = 3;
    private static final int UTF8 = 5;
    private static final int BOOL = 6;
    private static final int DATE = 8;
    private static final int TIMESTAMP = 10;
    private static final int DURATION = 18;
    private static final int VERSION = 0;
    private static final int HEADER = 2;
    private static final int FIELDS = 1;
    private static final int METADATA = 2;
    private static final int TYPE_NUMBER = 2;
    private static final int TYPE = 3;
    private static final int DICTIONARY = 4;

    /** The table's metadata. Arrow reads this copy, and not the file's own. */
    final Map<String, String> metadata = new LinkedHashMap<>();

    private final ByteBuffer data;
    private final int message;
    private final int schema;
    private final int[] fields;

    private ArrowSchema(String text) {
        ByteBuffer whole = ByteBuffer.wrap(Base64.getDecoder().decode(text));
        data = whole.position(whole.getInt(0) == -1 ? 8 : 4).slice().order(ByteOrder.LITTLE_ENDIAN);
        message = follow(0);
        schema = follow(slot(message, HEADER));
        fields = tables(slot(schema, FIELDS));
        for (int pair : tables(slot(schema, METADATA))) {
            metadata.put(text(slot(pair, 0)), text(slot(pair, 1)));
        }
    }

    /** Returns null unless the text is a schema of this many fields. Arrow ignores any other too. */
    static @Nullable ArrowSchema of(@Nullable String text, int count) {
        try {
            ArrowSchema found = text == null ? null : new ArrowSchema(text);
            return found != null && found.fields.length == count ? found : null;
        } catch (IllegalArgumentException | IndexOutOfBoundsException unreadable) {
            return null;
        }
    }

    private int follow(int at) {
        return at + data.getInt(at);
    }

    /** Returns where a table keeps a value, or −1 if it has the default. */
    private int slot(int table, int index) {
        int offsets = table - data.getInt(table);
        int offset = 4 + 2 * index < data.getShort(offsets) ? data.getShort(offsets + 4 + 2 * index) : 0;
        return offset == 0 ? -1 : table + offset;
    }

    /** Returns the tables of the list in a slot, which may be absent. */
    private int[] tables(int slot) {
        return IntStream.range(0, slot < 0 ? 0 : Math.min(data.limit(), data.getInt(follow(slot))))
                .map(k -> follow(follow(slot) + 4 + 4 * k))
                .toArray();
    }

    private String text(int slot) {
        return slot < 0
                ? ""
                : StandardCharsets.UTF_8
                        .decode(data.slice(follow(slot) + 4, data.getInt(follow(slot))))
                        .toString();
    }

    private boolean is(int field, int type) {
        return slot(fields[field], TYPE_NUMBER) >= 0 && data.get(slot(fields[field], TYPE_NUMBER)) == type;
    }

    /** Returns whether a field holds categories. */
    boolean isDictionary(int field) {
        return slot(fields[field], DICTIONARY) >= 0;
    }

    /** Returns the unit of a field that is a duration, and else null. */
    @Nullable
    ChronoUnit durationUnit(int field) {
        if (!is(field, DURATION)) {
            return null;
        }
        int unit = slot(follow(slot(fields[field], TYPE)), 0);
        return List.of(ChronoUnit.SECONDS, ChronoUnit.MILLIS, ChronoUnit.MICROS, ChronoUnit.NANOS)
                .get(unit < 0 ? 1 : data.getShort(unit));
    }

    /** Returns the name of a field's time zone, or "". */
    String zone(int field) {
        return is(field, TIMESTAMP) ? text(slot(follow(slot(fields[field], TYPE)), 1)) : "";
    }

    /**
     * Returns the schema with more fields. Offsets point only forwards, so the new tables stand before a whole copy of
     * the old ones.
     */
    String with(List<Type> added) {
        int ofTypes =
                added.stream().mapToInt(type -> 24 + type.getName().length()).sum();
        int ofMetadata = metadata.entrySet().stream()
                .mapToInt(pair -> 8 + (pair.getKey().length() + pair.getValue().length()) / 2)
                .sum();
        int start = 8 * (32 + fields.length + ofTypes + ofMetadata);
        ByteBuffer out = ByteBuffer.allocate(start + (data.limit() + 7) / 8 * 8).order(ByteOrder.LITTLE_ENDIAN);
        out.put(start, data, 0, data.limit()).position(4);
        int root = table(out, 0, data.getShort(slot(message, VERSION)), 1, 0);
        int top = table(out, root + 4 * HEADER, new int[3]);
        int entry = list(out, top + 4 * METADATA, metadata.size());
        for (Map.Entry<String, String> pair : metadata.entrySet()) {
            int key = table(out, entry, 0, 0);
            string(out, key, pair.getKey());
            string(out, key + 4, pair.getValue());
            entry += 4;
        }
        int list = list(out, top + 4 * FIELDS, fields.length + added.size());
        for (int k = 0; k < fields.length; k++) {
            point(out, list + 4 * k, start + fields[k]);
        }
        for (int k = 0; k < added.size(); k++) {
            addField(out, list + 4 * (fields.length + k), added.get(k));
        }
        ByteBuffer framed = ByteBuffer.allocate(8 + out.capacity()).order(ByteOrder.LITTLE_ENDIAN);
        return Base64.getEncoder()
                .encodeToString(framed.putInt(-1)
                        .putInt(out.capacity())
                        .put(out.array())
                        .array());
    }

    private static void addField(ByteBuffer out, int pointer, Type column) {
        int[] type = switch (column.asPrimitiveType().getPrimitiveTypeName()) {
            case INT64 -> new int[] {INT, 64, 1};
            case DOUBLE -> new int[] {FLOAT, 2};
            case BOOLEAN -> new int[] {BOOL};
            case INT32 -> new int[] {DATE, 0};
            default -> new int[] {UTF8};
        };
        // The slots are the name, whether it may be null, the type's number, the type, no dictionary, and the children.
        int field = table(out, pointer, 0, 1, type[0], 0, -1, 0);
        table(out, field + 4 * TYPE, Arrays.copyOfRange(type, 1, type.length));
        list(out, field + 4 * 5, 0);
        string(out, field, column.getName());
    }

    /** Leaves room for a list of pointers, and returns where the first one is. */
    private static int list(ByteBuffer out, int pointer, int size) {
        point(out, pointer, out.position());
        int first = out.putInt(size).position();
        out.position(first + 4 * size);
        return first;
    }

    private static void string(ByteBuffer out, int pointer, String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        point(out, pointer, out.position());
        out.putInt(bytes.length).put(bytes).position((out.position() + 4) / 4 * 4);
    }

    private static void point(ByteBuffer out, int pointer, int target) {
        out.putInt(pointer, target - pointer);
    }

    /**
     * Writes a table with four bytes for each slot, of which −1 marks an absent one. Returns where the first slot is.
     */
    private static int table(ByteBuffer out, int pointer, int... slots) {
        int offsets = out.position();
        out.putShort((short) (4 + 2 * slots.length)).putShort((short) (4 + 4 * slots.length));
        for (int k = 0; k < slots.length; k++) {
            out.putShort((short) (slots[k] < 0 ? 0 : 4 + 4 * k));
        }
        int table = out.position((out.position() + 3) / 4 * 4).position();
        point(out, pointer, table);
        out.putInt(table - offsets);
        Arrays.stream(slots).forEach(out::putInt);
        return table + 4;
    }
}
