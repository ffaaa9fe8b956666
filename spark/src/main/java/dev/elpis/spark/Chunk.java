package dev.elpis.spark;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;

/** A run of one partition's columns, laid out for the kernel. Tasks lock it while they use its oracles. */
final class Chunk implements Serializable {
    private static final long serialVersionUID = 1;

    /** Presolve's chain of cuts fits; a search for conflicts may leave more behind. */
    private static final int MAX_ORACLES = 10;

    /**
     * A chunk ends after about this many entries, or more if there are many targets. It is the least that can move to
     * another task.
     */
    static final long ENTRIES = 1 << 19;

    private static final long ENTRIES_PER_ROW = 128;

    /**
     * Keeps those columns of the parent that have [Aᵀd]ᵢ ≥ level. A level of NaN subtracts d from each column instead.
     */
    record Cut(long id, @Nullable Cut parent, double[] direction, double level) implements Serializable {
        private static final AtomicLong IDS = new AtomicLong();

        static Cut of(@Nullable Cut parent, double[] direction, double level) {
            return new Cut(IDS.incrementAndGet(), parent, direction.clone(), level);
        }

        boolean centres() {
            return Double.isNaN(level);
        }
    }

    /** A number for each column. The bounds are empty unless the format is boxed. */
    record Values(double[] prior, double[] lower, double[] upper) implements Serializable {}

    /** Its place in the order of merging. */
    final long key;

    final Fingerprint fingerprint;
    final transient Matrix matrix;
    final transient Values values;
    private final transient Map<Long, Object> oracles = new HashMap<>();

    private Chunk(long key, Fingerprint fingerprint, Matrix matrix, Values values) {
        this.key = key;
        this.fingerprint = fingerprint;
        this.matrix = matrix;
        this.values = values;
    }

    /** Lays a partition out, a chunk at a time. It stops at the first faulty row. */
    static Iterator<Chunk> read(long firstKey, Iterator<Row> rows, Format format) {
        return Stream.iterate(
                        rows.hasNext() ? readOne(firstKey, rows, format) : null,
                        Objects::nonNull,
                        last -> last != null && last.fingerprint.fault() == null && rows.hasNext()
                                ? readOne(last.key + 1, rows, format)
                                : null)
                .iterator();
    }

    private static Chunk readOne(long key, Iterator<Row> rows, Format format) {
        Matrix.Feed feed = Matrix.feed(format.rows(), Team.single());
        DoubleStream.Builder prior = DoubleStream.builder();
        DoubleStream.Builder lower = DoubleStream.builder();
        DoubleStream.Builder upper = DoubleStream.builder();
        int[] everyRow = IntStream.range(0, format.rows()).toArray();
        long hash = 0;
        String fault = null;
        try {
            for (long left = Math.max(ENTRIES, ENTRIES_PER_ROW * format.rows()); left > 0 && rows.hasNext(); ) {
                Format.Entry entry = format.read(rows.next());
                feed.addColumn(
                        Objects.requireNonNullElse(entry.indices(), everyRow), entry.values(), entry.values().length);
                prior.add(entry.prior());
                if (format.boxed()) {
                    lower.add(entry.lower());
                    upper.add(entry.upper());
                }
                hash += entry.fingerprint();
                left -= entry.values().length + 1;
            }
        } catch (Format.Fault found) {
            fault = found.getMessage();
        }
        Matrix matrix = feed.build();
        Values values = new Values(
                prior.build().toArray(), lower.build().toArray(), upper.build().toArray());
        return new Chunk(key, new Fingerprint(matrix.columns(), hash, fault), matrix, values);
    }

    /** Returns one chunk with the columns of all. */
    static Chunk join(List<Chunk> chunks) {
        Matrix.Feed feed = Matrix.feed(chunks.get(0).matrix.rows());
        chunks.forEach(chunk -> Kernels.unpack(chunk.matrix)
                .forEach(block -> feed.addColumns(block.starts(), block.rows(), block.values())));
        Function<Function<Values, double[]>, double[]> joined = part -> chunks.stream()
                .flatMapToDouble(chunk -> Arrays.stream(part.apply(chunk.values)))
                .toArray();
        Values values =
                new Values(joined.apply(Values::prior), joined.apply(Values::lower), joined.apply(Values::upper));
        return new Chunk(0, Fingerprint.EMPTY, feed.build(), values);
    }

    /** Returns the columns, centred if the cut asks for that. */
    LinearOperator columns(@Nullable Cut cut) {
        return cut == null ? matrix : Kernels.restated(matrix, cut.direction, new int[cut.direction.length]);
    }

    /** Returns the oracle for a cut, which is made on first use. */
    <O> O oracle(@Nullable Cut cut, Class<O> type, Supplier<O> maker) {
        long id = cut == null ? 0 : cut.id;
        Object known = oracles.get(id);
        if (known == null) {
            known = maker.get();
            if (oracles.size() == MAX_ORACLES) {
                oracles.clear();
            }
            oracles.put(id, known);
        }
        return type.cast(known);
    }

    long entries() {
        return matrix.nonZeros() + matrix.columns();
    }

    long bytes() {
        return matrix.bytes()
                + (values.lower.length == 0 ? 16L : 48L) * matrix.columns()
                + Kernels.workspaceBytes(matrix);
    }

    /** The layout is rebuilt wherever a chunk is read back, to the same bits. */
    private Object writeReplace() {
        return new Shipped(
                key, fingerprint, matrix.rows(), Kernels.unpack(matrix).toList(), values);
    }

    private record Shipped(long key, Fingerprint fingerprint, int rows, List<CompressedColumns> blocks, Values values)
            implements Serializable {
        private Object readResolve() {
            Matrix.Feed feed = Matrix.feed(rows, Team.single());
            blocks.forEach(block -> feed.addColumns(block.starts(), block.rows(), block.values()));
            return new Chunk(key, fingerprint, feed.build(), values);
        }
    }

    /** Returns a number below 2³² that other chunks are most unlikely to have. */
    long salt() {
        return key * 0x9E3779B97F4A7C15L >>> 32;
    }
}
