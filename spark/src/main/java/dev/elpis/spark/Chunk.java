package dev.elpis.spark;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Workers;
import java.io.Serializable;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Row;
import org.apache.spark.util.KnownSizeEstimation;
import org.jspecify.annotations.Nullable;

/** One partition's columns, laid out for the kernel. Tasks lock it while they use its oracles. */
final class Chunk implements Serializable, KnownSizeEstimation {
    private static final long serialVersionUID = 1;

    /** Presolve's chain of cuts fits; a search for conflicts may leave more behind. */
    private static final int MAX_ORACLES = 10;

    /** Keeps those columns of the parent that have [Aᵀd]ᵢ ≥ level. A level of NaN subtracts d from each column instead. */
    record Cut(long id, @Nullable Cut parent, double[] direction, double level) implements Serializable {}

    final int index;
    final @Nullable String fault;

    private final transient Matrix matrix;
    private final transient LogPrior prior;
    private final transient Map<Long, LocalOracle> oracles = new HashMap<>();

    private Chunk(int index, Matrix matrix, double[] logPrior, @Nullable String fault) {
        this.index = index;
        this.fault = fault;
        this.matrix = matrix;
        prior = LogPrior.of(logPrior);
    }

    /** Stops at the first faulty row. The fault is kept rather than thrown, or Spark would retry and wrap it. */
    static Chunk read(int index, Iterator<Row> rows, Columns.Format format) {
        Matrix.Feed feed = Matrix.feed(format.rows());
        DoubleStream.Builder logPrior = DoubleStream.builder();
        int[] everyRow = IntStream.range(0, format.rows()).toArray();
        String fault = null;
        while (rows.hasNext() && fault == null) {
            Row row = rows.next();
            fault = format.fault(row);
            if (fault == null) {
                Vector features = row.getAs(1);
                double[] values = Columns.values(features);
                feed.addColumn(
                        features instanceof SparseVector sparse ? sparse.indices() : everyRow, values, values.length);
                logPrior.add(format.logPrior(row));
            }
        }
        return new Chunk(index, feed.build(), logPrior.build().toArray(), fault);
    }

    LocalOracle oracle(@Nullable Cut cut) {
        long id = cut == null ? 0 : cut.id;
        LocalOracle known = oracles.get(id);
        if (known == null) {
            if (cut == null || Double.isNaN(cut.level)) {
                LinearOperator columns = cut == null ? matrix : Kernels.centred(matrix, cut.direction);
                known = new LocalOracle(Kernels.simplex(columns, prior, Workers.SINGLE), Double.POSITIVE_INFINITY);
            } else {
                known = oracle(cut.parent).restrict(cut.direction, cut.level);
            }
            if (oracles.size() == MAX_ORACLES) {
                oracles.clear();
            }
            oracles.put(id, known);
        }
        return known;
    }

    @Override
    public long estimatedSize() {
        return matrix.bytes() + 16L * matrix.columns() + Kernels.workspaceBytes(matrix);
    }

    /** Spark ships a cached block when a task runs elsewhere. The layout is rebuilt there, to the same bits. */
    private Object writeReplace() {
        return new Shipped(index, matrix.rows(), Kernels.unpack(matrix).toList(), prior.values(), fault);
    }

    private record Shipped(
            int index,
            int rows,
            List<CompressedColumns> blocks,
            double[] logPrior,
            @Nullable String fault) implements Serializable {
        private Object readResolve() {
            Matrix.Feed feed = Matrix.feed(rows);
            blocks.forEach(block -> feed.addColumns(block.starts(), block.rows(), block.values()));
            return new Chunk(index, feed.build(), logPrior, fault);
        }
    }
}
