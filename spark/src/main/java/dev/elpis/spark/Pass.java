package dev.elpis.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.function.BinaryOperator;
import org.apache.spark.SerializableWritable;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/** Work on every chunk, as it is sent to the executors. */
record Pass<T>(Task<T> task, Merge<T> merge) implements Serializable {
    /** A chunk's part of a pass. */
    interface Task<T> extends Serializable {
        T run(Chunk chunk);
    }

    /** Joins two neighbouring parts. */
    interface Merge<T> extends BinaryOperator<T>, Serializable {}

    /** The merged parts of some chunks, what rows they were, and whether any had to be laid out again from bytes. */
    record Reply<T>(long key, @Nullable T value, Fingerprint fingerprint, boolean restored) implements Serializable {}

    Reply<T> run(Iterator<SerializableWritable<Parcel>> parcels) {
        Joined joined = new Joined();
        // Spark holds a cached block's lock until its iterator is used up.
        parcels.forEachRemaining(parcel -> {
            Chunk chunk = parcel.value().chunk();
            boolean restored = parcel.value().wasRestored();
            synchronized (chunk) {
                joined.add(new Reply<>(chunk.key, task.run(chunk), chunk.fingerprint, restored));
            }
        });
        return joined.reply();
    }

    Reply<T> join(Iterable<byte[]> packed) {
        List<Reply<T>> replies = new ArrayList<>();
        packed.forEach(bytes -> replies.add(Wire.unpack(bytes)));
        Joined joined = new Joined();
        replies.stream().sorted(Comparator.comparingLong(Reply::key)).forEach(joined::add);
        return joined.reply();
    }

    private final class Joined {
        private final MergeTree<T> tree = new MergeTree<>(merge);
        private Fingerprint fingerprint = Fingerprint.EMPTY;
        private boolean restored;
        private long key;

        void add(Reply<T> part) {
            if (part.value != null) {
                key = part.key;
                tree.add(key, part.value);
            }
            fingerprint = fingerprint.merge(part.fingerprint);
            restored |= part.restored;
        }

        Reply<T> reply() {
            return new Reply<>(key, tree.result(), fingerprint, restored);
        }
    }

    /** A class, because Spark would read the byte code of a lambda expression for every job. */
    record Runner(Broadcast<byte[]> pass)
            implements Function2<Integer, Iterator<SerializableWritable<Parcel>>, Iterator<byte[]>> {
        @Override
        public Iterator<byte[]> call(Integer index, Iterator<SerializableWritable<Parcel>> parcels) {
            return List.of(Wire.pack(Wire.<Pass<?>>unpack(pass.value()).run(parcels)))
                    .iterator();
        }
    }
}
