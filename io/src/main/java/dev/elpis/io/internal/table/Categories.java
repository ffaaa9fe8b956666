package dev.elpis.io.internal.table;

import java.io.IOException;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import org.apache.parquet.bytes.ByteBufferAllocator;
import org.apache.parquet.bytes.HeapByteBufferAllocator;
import org.apache.parquet.column.ColumnDescriptor;
import org.apache.parquet.column.Dictionary;
import org.apache.parquet.column.Encoding;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.column.page.DictionaryPage;
import org.apache.parquet.column.values.ValuesWriter;
import org.apache.parquet.column.values.dictionary.DictionaryValuesWriter;
import org.apache.parquet.column.values.factory.DefaultValuesWriterFactory;
import org.apache.parquet.column.values.factory.ValuesWriterFactory;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.PrimitiveType;

/**
 * The categories of a table's columns, in order. Parquet has them only as a column's dictionary. A writer would make a
 * new one of the values as they come, so the writers from here start with the old one.
 */
final class Categories implements ValuesWriterFactory {
    /** The name that the first version of the format gives to dictionaries, which is the version that is written. */
    @SuppressWarnings("deprecation")
    private static final Encoding ENCODING = Encoding.PLAIN_DICTIONARY;

    private static final int SIZE = Integer.MAX_VALUE;
    private static final ByteBufferAllocator HEAP = HeapByteBufferAllocator.getInstance();

    private final Map<PrimitiveType, Set<Object>> byColumn = new HashMap<>();
    private final ValuesWriterFactory others = new DefaultValuesWriterFactory();

    /** Adds the dictionary of one row group. */
    void add(ColumnDescriptor column, DictionaryPage page) throws IOException {
        Dictionary dictionary = page.getEncoding().initDictionary(column, page);
        for (int id = 0; id <= dictionary.getMaxId(); id++) {
            Object category = switch (column.getPrimitiveType().getPrimitiveTypeName()) {
                case BINARY -> dictionary.decodeToBinary(id).copy();
                case INT32 -> dictionary.decodeToInt(id);
                case INT64 -> dictionary.decodeToLong(id);
                case FLOAT -> dictionary.decodeToFloat(id);
                case DOUBLE -> dictionary.decodeToDouble(id);
                default -> null;
            };
            if (category != null) {
                byColumn.computeIfAbsent(column.getPrimitiveType(), any -> new LinkedHashSet<>())
                        .add(category);
            }
        }
    }

    @Override
    public void initialize(ParquetProperties properties) {
        others.initialize(properties);
    }

    @Override
    public ValuesWriter newValuesWriter(ColumnDescriptor column) {
        Set<Object> categories = byColumn.get(column.getPrimitiveType());
        if (categories == null) {
            return others.newValuesWriter(column);
        }
        ValuesWriter writer;
        switch (column.getPrimitiveType().getPrimitiveTypeName()) {
            case BINARY -> {
                writer = new DictionaryValuesWriter.PlainBinaryDictionaryValuesWriter(SIZE, ENCODING, ENCODING, HEAP);
                categories.forEach(category -> writer.writeBytes((Binary) category));
            }
            case INT32 -> {
                writer = new DictionaryValuesWriter.PlainIntegerDictionaryValuesWriter(SIZE, ENCODING, ENCODING, HEAP);
                categories.forEach(category -> writer.writeInteger((Integer) category));
            }
            case INT64 -> {
                writer = new DictionaryValuesWriter.PlainLongDictionaryValuesWriter(SIZE, ENCODING, ENCODING, HEAP);
                categories.forEach(category -> writer.writeLong((Long) category));
            }
            case FLOAT -> {
                writer = new DictionaryValuesWriter.PlainFloatDictionaryValuesWriter(SIZE, ENCODING, ENCODING, HEAP);
                categories.forEach(category -> writer.writeFloat((Float) category));
            }
            default -> {
                writer = new DictionaryValuesWriter.PlainDoubleDictionaryValuesWriter(SIZE, ENCODING, ENCODING, HEAP);
                categories.forEach(category -> writer.writeDouble((Double) category));
            }
        }
        // This forgets the values and keeps the dictionary.
        writer.reset();
        return writer;
    }
}
