package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.Checks;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BinaryOperator;
import java.util.function.Supplier;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.api.java.function.Function2;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.storage.StorageLevel;
import scala.Tuple2;

/** The cached chunks of one solve, and passes over them as Spark jobs. */
final class Cluster implements AutoCloseable {
    /** No machine takes in more partial results than this, or more numbers than {@link #MAX_GATHERED}. */
    private static final int MAX_FAN_IN = 32;

    private static final long MAX_GATHERED = 1 << 24;

    /** A chunk's part of a pass. */
    interface Task<T> extends Serializable {
        T run(Chunk chunk);
    }

    /** Joins two neighbouring parts. */
    interface Merge<T> extends BinaryOperator<T>, Serializable {}

    final int rows;
    final Summary summary;

    private final JavaSparkContext context;
    private final JavaRDD<Chunk> chunks;

    /** Jobs run here, where an interrupt of the solving thread cannot abort them and lose the best point. */
    private final ExecutorService submitter = Executors.newSingleThreadExecutor();

    Cluster(Columns columns) {
        Columns.Format format = columns.format();
        rows = format.rows();
        context =
                JavaSparkContext.fromSparkContext(columns.data().sparkSession().sparkContext());
        chunks = columns.data()
                .javaRDD()
                .mapPartitionsWithIndex(
                        (index, part) ->
                                List.of(Chunk.read(index, part, format)).iterator(),
                        true)
                .setName("elpis columns")
                .persist(StorageLevel.MEMORY_ONLY());
        try {
            Checks.that(partitions() > 0, "the DataFrame has no rows");
            summary = pass(1, chunk -> Summary.of(chunk, chunk.oracle(null)), Summary::merge);
            Checks.that(summary.fault() == null, String.valueOf(summary.fault()));
            Checks.that(summary.live() > 0, "the DataFrame has no row with a positive prior");
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    int partitions() {
        return chunks.getNumPartitions();
    }

    /**
     * Broadcasts the task, runs it on every chunk, and merges the parts, of {@code size} numbers each, in a tree whose
     * shape and order depend on the number of partitions alone.
     */
    <T> T pass(long size, Task<T> task, Merge<T> merge) {
        int fanIn = (int) Math.max(2, Math.min(MAX_FAN_IN, MAX_GATHERED / Math.max(1, size)));
        return uninterruptibly(() -> {
            Broadcast<Task<T>> shared = context.broadcast(task);
            try {
                JavaPairRDD<Integer, T> parts =
                        JavaPairRDD.fromJavaRDD(chunks.mapPartitionsWithIndex(new Runner<>(shared), true));
                for (int count = partitions(); count > fanIn; count = (count + fanIn - 1) / fanIn) {
                    parts = parts.groupBy(part -> part._1() / fanIn, (count + fanIn - 1) / fanIn)
                            .mapValues(group -> inOrder(group, merge));
                }
                return inOrder(Collect.all(parts.rdd()), merge);
            } finally {
                shared.destroy();
            }
        });
    }

    /** A class, because Spark would read the byte code of a lambda expression for every job. */
    private record Runner<T>(Broadcast<Task<T>> task)
            implements Function2<Integer, Iterator<Chunk>, Iterator<Tuple2<Integer, T>>> {
        @Override
        public Iterator<Tuple2<Integer, T>> call(Integer index, Iterator<Chunk> partition) {
            List<Tuple2<Integer, T>> parts = new ArrayList<>();
            // Spark holds a cached block's lock until its iterator is used up.
            partition.forEachRemaining(chunk -> {
                synchronized (chunk) {
                    parts.add(new Tuple2<>(index, task.value().run(chunk)));
                }
            });
            return parts.iterator();
        }
    }

    private static <T> T inOrder(Iterable<Tuple2<Integer, T>> parts, Merge<T> merge) {
        Map<Integer, T> sorted = new TreeMap<>();
        parts.forEach(part -> sorted.put(part._1(), part._2()));
        return sorted.values().stream().reduce(merge).orElseThrow();
    }

    private <T> T uninterruptibly(Supplier<T> job) {
        try {
            return CompletableFuture.supplyAsync(job, submitter).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause
                    ? cause
                    : new IllegalStateException("a Spark job failed", e.getCause());
        }
    }

    @Override
    public void close() {
        try {
            uninterruptibly(() -> chunks.unpersist(true));
        } finally {
            submitter.shutdown();
        }
    }
}
