package dev.elpis.spark;

import java.io.DataInput;
import java.io.DataOutput;
import java.io.IOException;
import java.util.Iterator;
import java.util.Objects;
import org.apache.hadoop.io.Writable;
import org.apache.spark.SerializableWritable;
import org.apache.spark.util.KnownSizeEstimation;
import org.jspecify.annotations.Nullable;

/**
 * A chunk as Spark caches it: laid out while in memory, and as bytes on a disk or a wire. It goes inside a
 * {@link SerializableWritable}, the one wrapper for any content that Spark has registered with Kryo.
 */
final class Parcel implements Writable, KnownSizeEstimation {
    private @Nullable Chunk chunk;
    private boolean restored;

    static Iterator<SerializableWritable<Parcel>> wrap(Iterator<Chunk> chunks) {
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return chunks.hasNext();
            }

            @Override
            public SerializableWritable<Parcel> next() {
                return of(chunks.next());
            }
        };
    }

    private static SerializableWritable<Parcel> of(Chunk chunk) {
        Parcel parcel = new Parcel();
        parcel.chunk = chunk;
        return new SerializableWritable<>(parcel);
    }

    Chunk chunk() {
        return Objects.requireNonNull(chunk);
    }

    /** Returns whether the chunk was read back from bytes since this was last asked. */
    boolean wasRestored() {
        boolean was = restored;
        restored = false;
        return was;
    }

    @Override
    public void write(DataOutput out) throws IOException {
        byte[] bytes = Wire.pack(chunk());
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    @Override
    public void readFields(DataInput in) throws IOException {
        byte[] bytes = new byte[in.readInt()];
        in.readFully(bytes);
        chunk = Wire.unpack(bytes);
        restored = true;
    }

    @Override
    public long estimatedSize() {
        return chunk().bytes();
    }
}
