package dev.elpis.io.internal.table;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import org.apache.parquet.column.ColumnWriteStore;
import org.apache.parquet.column.ParquetProperties;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.GroupWriter;
import org.apache.parquet.hadoop.ColumnChunkPageWriteStore;
import org.apache.parquet.hadoop.ParquetFileWriter;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.LocalOutputFile;
import org.apache.parquet.io.api.RecordConsumer;
import org.apache.parquet.schema.MessageType;
import org.jspecify.annotations.Nullable;

/**
 * Writes records to a Parquet file, a row group at a time. The library's own writer cannot be given {@link Categories}.
 */
final class RowGroups implements Closeable {
    private static final long GROUP_BYTES = 32L << 20;
    private static final int ROWS_BETWEEN_CHECKS = 100;

    private final MessageType schema;
    private final ParquetProperties properties;
    private final ParquetFileWriter file;
    private @Nullable Pending pending;

    /** The row group that is being filled. */
    private final class Pending {
        final ColumnChunkPageWriteStore pages = ColumnChunkPageWriteStore.builder()
                .withCompressorProvider(column -> new ParquetCodecs())
                .withSchema(schema)
                .withAllocator(properties.getAllocator())
                .withColumnIndexTruncateLength(properties.getColumnIndexTruncateLength())
                .withPageWriteChecksumEnabled(true)
                .build();
        final ColumnWriteStore columns = properties.newColumnWriteStore(schema, pages);
        final RecordConsumer consumer =
                new ColumnIOFactory().getColumnIO(schema).getRecordWriter(columns);
        final GroupWriter records = new GroupWriter(consumer, schema);
        long rows;
    }

    RowGroups(Path path, MessageType schema, Categories categories) throws IOException {
        this.schema = schema;
        properties =
                ParquetProperties.builder().withValuesWriterFactory(categories).build();
        file = new ParquetFileWriter(
                new LocalOutputFile(path), schema, ParquetFileWriter.Mode.OVERWRITE, GROUP_BYTES, 0, null, properties);
        file.start();
    }

    void write(Group record) throws IOException {
        pending = pending == null ? new Pending() : pending;
        pending.records.write(record);
        if (++pending.rows % ROWS_BETWEEN_CHECKS == 0 && pending.columns.getBufferedSize() > GROUP_BYTES) {
            flush();
        }
    }

    private void flush() throws IOException {
        if (pending != null) {
            pending.consumer.flush();
            file.startBlock(pending.rows);
            pending.columns.flush();
            pending.pages.flushToFileWriter(file);
            file.endBlock();
            pending = null;
        }
    }

    /** Completes the file. */
    void end(Map<String, String> metadata) throws IOException {
        flush();
        file.end(metadata);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
