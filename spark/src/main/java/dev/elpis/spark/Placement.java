package dev.elpis.spark;

import dev.elpis.kernel.internal.util.Checks;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.spark.Dependency;
import org.apache.spark.Partition;
import org.apache.spark.Partitioner;
import org.apache.spark.SerializableWritable;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.PartitionCoalescer;
import org.apache.spark.rdd.PartitionGroup;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Row;
import org.apache.spark.storage.StorageLevel;
import scala.Option;
import scala.Tuple2;
import scala.jdk.javaapi.CollectionConverters;

/**
 * The cached chunks of one solve, and the tasks that a pass deals them out to. Each task is one branch of the
 * {@link MergeTree}.
 */
final class Placement {
    private final List<JavaRDD<SerializableWritable<Parcel>>> cached = new ArrayList<>();
    private final JavaRDD<SerializableWritable<Parcel>> read;
    private final long[] partitionKeys;
    private final int[] taskOfPartition;
    private JavaRDD<SerializableWritable<Parcel>> tasks;
    private long[] taskKeys = {};

    /** Neighbouring partitions share a task from the first pass on, so that they are cached on one executor. */
    Placement(JavaRDD<Row> rows, Format format, Capacity capacity) {
        int partitions = rows.getNumPartitions();
        Checks.that(partitions > 0, "the DataFrame has no rows");
        read = cache(rows.mapPartitionsWithIndex(
                (index, part) -> Parcel.wrap(Chunk.read(MergeTree.firstKey(index, partitions), part, format)), true));
        partitionKeys = IntStream.range(0, partitions)
                .mapToLong(index -> MergeTree.firstKey(index, partitions))
                .toArray();
        taskOfPartition = MergeTree.branches(
                partitionKeys, LongStream.generate(() -> 1).limit(partitions).toArray(), capacity.shareOf(partitions));
        tasks = grouped(partition -> true);
    }

    private JavaRDD<SerializableWritable<Parcel>> cache(JavaRDD<SerializableWritable<Parcel>> parcels) {
        cached.add(parcels.setName("elpis columns").persist(StorageLevel.MEMORY_AND_DISK()));
        return parcels;
    }

    JavaRDD<SerializableWritable<Parcel>> tasks() {
        return tasks;
    }

    /** Returns a key of each task. */
    long[] taskKeys() {
        return taskKeys;
    }

    int partitionOf(long key) {
        return Arrays.binarySearch(partitionKeys, MergeTree.firstKey(key));
    }

    int partitions() {
        return partitionKeys.length;
    }

    /**
     * Leaves out the empty partitions. If one task has far more than its share, it moves chunks to even them out, and
     * returns true.
     */
    boolean fit(long[] keys, long[] entries, int cores) {
        long[] loads = new long[taskOfPartition.length];
        BitSet filled = new BitSet();
        for (int k = 0; k < keys.length; k++) {
            loads[taskOfPartition[partitionOf(keys[k])]] += entries[k];
            filled.set(partitionOf(keys[k]));
        }
        double share = (double) Arrays.stream(entries).sum() / cores;
        if (Arrays.stream(loads).max().orElseThrow()
                <= Math.max(
                        1.5 * share, share + Arrays.stream(entries).max().orElseThrow() / 2.0 + Chunk.ENTRIES / 2.0)) {
            tasks = grouped(filled::get);
            return false;
        }
        taskKeys = MergeTree.firstKeys(keys, entries, 0.7 * share);
        tasks = cache(read.mapToPair(parcel -> new Tuple2<>(parcel.value().chunk().key, parcel))
                .repartitionAndSortWithinPartitions(new ByFirstKey(taskKeys))
                .values());
        return true;
    }

    /** Drops the first copy of chunks that have moved. */
    void dropMoved() {
        read.unpersist(false);
    }

    private JavaRDD<SerializableWritable<Parcel>> grouped(IntPredicate kept) {
        int[][] groups = IntStream.range(0, taskOfPartition.length)
                .filter(kept)
                .boxed()
                .collect(Collectors.groupingBy(
                        partition -> taskOfPartition[partition], TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(group -> group.stream().mapToInt(partition -> partition).toArray())
                .toArray(int[][]::new);
        taskKeys = Arrays.stream(groups)
                .mapToLong(group -> partitionKeys[group[0]])
                .toArray();
        return read.wrapRDD(read.rdd().coalesce(groups.length, false, Option.apply(new Groups(groups)), null));
    }

    /** Spark's own choice of groups depends on where the data lie. */
    private record Groups(int[][] members) implements PartitionCoalescer, Serializable {
        @Override
        public PartitionGroup[] coalesce(int count, RDD<?> parent) {
            Partition[] partitions = parent.partitions();
            return Arrays.stream(members)
                    .map(own -> {
                        PartitionGroup group = new PartitionGroup(Option.empty());
                        Arrays.stream(own).forEach(index -> group.partitions().addOne(partitions[index]));
                        return group;
                    })
                    .toArray(PartitionGroup[]::new);
        }
    }

    /** Sends a key to the last task whose first key is not above it. */
    static final class ByFirstKey extends Partitioner {
        private static final long serialVersionUID = 1;
        private final long[] firstKeys;

        ByFirstKey(long[] firstKeys) {
            this.firstKeys = firstKeys;
        }

        @Override
        public int numPartitions() {
            return firstKeys.length;
        }

        @Override
        public int getPartition(Object key) {
            int found = Arrays.binarySearch(firstKeys, (Long) key);
            return found >= 0 ? found : Math.max(0, -found - 2);
        }
    }

    /**
     * Removes the files of the shuffles that lead straight to an RDD. Those of the user's own query stay, since x needs
     * them.
     */
    static void removeShuffle(RDD<?> rdd) {
        for (Dependency<?> dependency : CollectionConverters.asJava(rdd.dependencies())) {
            if (dependency instanceof ShuffleDependency<?, ?, ?> shuffle
                    && rdd.context().cleaner().isDefined()) {
                rdd.context().cleaner().get().doCleanupShuffle(shuffle.shuffleId(), false);
            }
        }
    }

    void release(boolean waiting) {
        cached.forEach(parcels -> parcels.unpersist(waiting));
        if (cached.size() > 1) {
            removeShuffle(tasks.rdd().dependencies().head().rdd());
        }
    }
}
