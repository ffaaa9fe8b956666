package dev.elpis.bench.study;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Workload;
import dev.elpis.io.MatrixFiles;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.zones.Content;
import dev.elpis.io.internal.zones.CostFiles;
import dev.elpis.io.internal.zones.CostTable;
import dev.elpis.io.internal.zones.ZoneTrips;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * What a study measures on: a matrix or a cost from a file, or a generated workload. Another size is made by repeating the columns of a matrix, or the
 * origins of a cost, in turn.
 *
 * @param name that of the file or of the workload
 */
record Input(Kind kind, String name) {
    enum Kind {
        MATRIX,
        COST,
        WORKLOAD
    }

    /** The size of a problem, whose columns are the pairs if it is transport. */
    record Shape(long rows, long columns, long nonZeros) {
        /** The arrays by columns and by rows, the layout and the copy that is being laid out take 12 bytes an entry each, and sorting as much again. */
        double bytes(Kind kind) {
            return 2e8 + (kind == Kind.COST ? 64.0 * columns : 64.0 * nonZeros + 96.0 * columns + 2000.0 * rows);
        }
    }

    private Workload workload() {
        return Workload.named(name);
    }

    /** Returns the shapes at some sizes, where 0 stands for the input's own, without making the large ones. */
    List<Shape> shapes(List<Long> sizes) throws IOException {
        if (kind == Kind.COST) {
            double[][] cost = costs(0);
            long width = cost[0].length;
            return sizes.stream()
                    .map(size -> size == 0 ? cost.length : Math.max(1, size / width))
                    .map(height -> new Shape(height + width, height * width, height * width))
                    .toList();
        }
        Csc sample = matrix(kind == Kind.MATRIX ? 0 : 1 << 14);
        return sizes.stream()
                .map(size -> {
                    long columns = size != 0 ? size : kind == Kind.MATRIX ? sample.columns() : workload().columns;
                    return new Shape(
                            kind == Kind.MATRIX ? sample.rows() : workload().rows(columns, sample), columns, (long)
                                    ((double) sample.index().length / sample.columns() * columns));
                })
                .toList();
    }

    Csc matrix(int size) throws IOException {
        if (kind == Kind.WORKLOAD && workload() != Workload.REAL) {
            return workload().withColumns(size == 0 ? workload().columns : size);
        }
        Csc own = kind == Kind.WORKLOAD
                ? workload().generate(0)
                : Csc.of(MatrixFiles.read(Path.of(name))).sorted();
        return size == 0 ? own : repeated(own, size);
    }

    private static Csc repeated(Csc own, int columns) {
        int[] starts = new int[columns + 1];
        int period = own.index().length;
        Arrays.setAll(starts, j -> j / own.columns() * period + own.starts()[j % own.columns()]);
        double[] values = own.entries();
        return new Csc(
                own.rows(),
                starts,
                Indices.of(starts[columns], k -> own.index()[k % period]),
                Vectors.of(starts[columns], k -> values[k % period]));
    }

    double[][] costs(long size) throws IOException {
        CostTable table = CostFiles.read(
                Source.open(Path.of(name)),
                "",
                Content.COST,
                ZoneTrips.absent("origin"),
                ZoneTrips.absent("destination"));
        CostTable.Pairs pairs = table.pairs();
        double[][] rows = pairs == null
                ? table.rows()
                : new double[table.origins().size()][table.destinations().size()];
        if (pairs != null) {
            Arrays.stream(rows).forEach(row -> Arrays.fill(row, Double.POSITIVE_INFINITY));
            IntStream.range(0, pairs.cost().length)
                    .forEach(k -> rows[pairs.origin()[k]][pairs.destination()[k]] = pairs.cost()[k]);
        }
        return size == 0
                ? rows
                : LongStream.range(0, Math.max(1, size / rows[0].length))
                        .mapToObj(i -> rows[(int) (i % rows.length)].clone())
                        .toArray(double[][]::new);
    }

    @Override
    public String toString() {
        return kind == Kind.WORKLOAD
                ? "the workload " + name
                : "the " + kind.name().toLowerCase(Locale.ROOT) + " "
                        + Path.of(name).getFileName();
    }
}
