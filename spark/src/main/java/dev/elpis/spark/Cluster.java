package dev.elpis.spark;

import dev.elpis.kernel.internal.util.Checks;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import scala.Tuple2;

/** Passes over the chunks of one solve, as Spark jobs. Each pass checks that it saw the rows that the first one saw. */
final class Cluster implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger("dev.elpis.spark");

    /** What a job costs before it reads an entry, and what shipping a number costs, in visits to an entry. */
    private static final double JOB_COST = 6e7;

    private static final double SHIPPING_COST = 20;

    /** Hessians of fewer rows are always cheap enough to ship. */
    private static final int SMALL_HESSIAN = 500;

    /** What the driver learns of a chunk. */
    private record Census(long key, long entries, Fingerprint fingerprint) implements Serializable {}

    final Format format;

    /** The input as this solve reads it. Forming x from the same RDD keeps its files, its seeds and its partitions. */
    final JavaRDD<Row> input;

    /** What each partition of the input held. */
    final Fingerprint[] partitions;

    private final Jobs jobs;
    private final Capacity capacity;
    private final Placement placement;
    private @Nullable Fingerprint expected;
    private @Nullable Chunk gathered;
    private boolean quiet = true;
    private int chunks;

    Cluster(Dataset<Row> query, Format format, Jobs jobs) {
        this.format = format;
        this.jobs = jobs;
        capacity = Capacity.of(query.sparkSession().sparkContext());
        // Adaptive execution runs the query's shuffles here, so this is a job too.
        input = jobs.run(() -> {
            JavaRDD<Row> rows = query.javaRDD();
            rows.getNumPartitions();
            return rows;
        });
        placement = new Placement(input, format, capacity);
        partitions = new Fingerprint[placement.partitions()];
        try {
            survey();
        } catch (RuntimeException | Error e) {
            close();
            throw e;
        }
    }

    private void survey() {
        Pass.Task<List<Census>> count =
                chunk -> new ArrayList<>(List.of(new Census(chunk.key, chunk.entries(), chunk.fingerprint)));
        Pass.Reply<List<Census>> reply = run(1, new Pass<>(count, Cluster::concat));
        String fault = reply.fingerprint().fault();
        Checks.that(fault == null, String.valueOf(fault));
        List<Census> all = reply.value();
        if (all == null) {
            throw new IllegalArgumentException("the DataFrame has no rows");
        }
        expected = reply.fingerprint();
        chunks = all.size();
        Arrays.fill(partitions, Fingerprint.EMPTY);
        for (Census chunk : all) {
            int partition = placement.partitionOf(chunk.key);
            partitions[partition] = partitions[partition].merge(chunk.fingerprint);
        }
        long[] entries = all.stream().mapToLong(Census::entries).toArray();
        double total = Arrays.stream(entries).sum();
        double hessian = 0.5 * format.rows() * format.rows();
        if (format.rows() > SMALL_HESSIAN
                && (hessian > total || !capacity.admitsHessian(format.rows()))
                && 16 * total <= capacity.replyBytes()) {
            // The columns are smaller than their Hessian, so the driver takes them, and can make a sparse factor.

            gathered = Chunk.join(this.<List<Chunk>>pass(
                    2 * (long) total / placement.taskKeys().length,
                    chunk -> new ArrayList<>(List.of(chunk)),
                    Cluster::concat));
        } else if (placement.fit(
                all.stream().mapToLong(Census::key).toArray(),
                entries,
                input.context().defaultParallelism())) {
            this.<Integer>pass(1, chunk -> 0, Integer::sum);
            placement.dropMoved();
        }
        quiet = false;
    }

    private static <T> List<T> concat(List<T> first, List<T> second) {
        first.addAll(second);
        return first;
    }

    /** Returns all columns as one chunk, if the driver holds them. */
    @Nullable
    Chunk gathered() {
        return gathered;
    }

    long columns() {
        return Objects.requireNonNull(expected).rows();
    }

    /** Costs rest on the data alone, so that the method's choices do not depend on the cluster's size. */
    double passCost(double work) {
        return work + JOB_COST;
    }

    /** Returns +∞ if a task's Hessian would not fit the heaps or Spark's limits. */
    double hessianCost(double work) {
        return capacity.admitsHessian(format.rows() + 1)
                ? passCost(work) + SHIPPING_COST * format.rows() * format.rows() * Math.min(chunks, 2 + chunks / 16.0)
                : Double.POSITIVE_INFINITY;
    }

    /** Runs a task on every chunk, and merges the parts, of {@code size} numbers each. */
    <T> T pass(long size, Pass.Task<T> task, Pass.Merge<T> merge) {
        if (gathered != null) {
            return task.run(gathered);
        }
        Pass.Reply<T> reply = run(size, new Pass<>(task, merge));
        reply.fingerprint().requireSameAs(Objects.requireNonNull(expected));
        if (reply.restored() && !quiet) {
            quiet = true;
            LOG.warn(
                    "Some laid-out columns are read from disk or from another executor, which slows each pass. More storage memory would keep them at hand.");
        }
        return Objects.requireNonNull(reply.value());
    }

    private <T> Pass.Reply<T> run(long size, Pass<T> pass) {
        int fanIn = (int) Math.max(2, capacity.gatheredBytes() / (8.0 * size + 1000));
        return jobs.run(() -> {
            Broadcast<byte[]> shared =
                    JavaSparkContext.fromSparkContext(input.context()).broadcast(Wire.pack(pass));
            List<RDD<?>> shuffled = new ArrayList<>();
            try {
                JavaRDD<byte[]> replies = placement.tasks().mapPartitionsWithIndex(new Pass.Runner(shared), true);
                for (long[] keys = placement.taskKeys(); keys.length > fanIn; ) {
                    long[] below = keys;
                    keys = MergeTree.firstKeys(
                            below, Arrays.stream(below).map(key -> 1).toArray(), fanIn);
                    JavaPairRDD<Long, byte[]> moved = JavaPairRDD.fromJavaRDD(replies.mapPartitionsWithIndex(
                                    (index, own) -> List.of(new Tuple2<>(below[index], own.next()))
                                            .iterator(),
                                    false))
                            .partitionBy(new Placement.ByFirstKey(keys));
                    shuffled.add(moved.rdd());
                    replies = moved.values()
                            .mapPartitions(own -> List.of(Wire.pack(
                                            Wire.<Pass<?>>unpack(shared.value()).join(() -> own)))
                                    .iterator());
                }
                return pass.join(Collect.all(replies.rdd()));
            } finally {
                Jobs.undisturbed(() -> {
                    shared.destroy();
                    shuffled.forEach(Placement::removeShuffle);
                });
            }
        });
    }

    /** A task that was cancelled may hold its block for a while yet, so a stopped solve does not wait. */
    @Override
    public void close() {
        Jobs.undisturbed(() -> placement.release(!jobs.wereStopped()));
    }
}
