package dev.elpis.bench.study;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Workload;
import dev.elpis.io.MatrixFiles;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.zones.Content;
import dev.elpis.io.internal.zones.CostFiles;
import dev.elpis.io.internal.zones.CostTable;
import dev.elpis.io.internal.zones.ZoneTrips;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a study measures on. Another size is made by repeating the columns of a matrix, or the origins of a cost, in
 * turn.
 */
public final class Input {
    /** Where an input comes from. */
    public enum Kind {
        MATRIX,
        COST,
        WORKLOAD,
        PROBLEM
    }

    /** The size of a problem, whose columns are the pairs if it is transport. */
    public record Shape(long rows, long columns, long nonZeros) implements Serializable {}

    private static final long MIXER = 0x9E3779B97F4A7C15L;

    final Kind kind;

    /** That of the file, the folder or the workload. */
    final String name;

    /** Null unless the matrix is generated. */
    private final @Nullable Workload workload;

    /** The matrix that was read, or a block of a generated one. */
    private final @Nullable Csc own;

    private final double[][] costs;
    final @Nullable OwnProblem problem;

    public Input(Kind kind, String name) throws IOException {
        this.kind = kind;
        this.name = name;
        Workload named = kind == Kind.WORKLOAD ? Workload.named(name) : null;
        workload = named == Workload.REAL ? null : named;
        problem = kind == Kind.PROBLEM ? OwnProblem.read(Path.of(name)) : null;
        costs = kind == Kind.COST ? readCosts(Path.of(name)) : new double[0][];
        if (named != null) {
            own = workload == null ? named.generate(0) : named.block(named.rows(Workload.BLOCK), Workload.BLOCK, 0);
        } else {
            own = kind == Kind.COST
                    ? null
                    : Csc.of(problem != null ? problem.matrix() : MatrixFiles.read(Path.of(name)))
                            .sorted();
        }
    }

    public static Input of(Workload workload) throws IOException {
        return new Input(Kind.WORKLOAD, workload.label());
    }

    private static double[][] readCosts(Path file) throws IOException {
        CostTable table = CostFiles.read(
                Source.open(file), "", Content.COST, ZoneTrips.absent("origin"), ZoneTrips.absent("destination"));
        CostTable.Pairs pairs = table.pairs();
        if (pairs == null) {
            return table.rows();
        }
        double[][] rows =
                new double[table.origins().size()][table.destinations().size()];
        Arrays.stream(rows).forEach(row -> Arrays.fill(row, Double.POSITIVE_INFINITY));
        IntStream.range(0, pairs.cost().length)
                .forEach(k -> rows[pairs.origin()[k]][pairs.destination()[k]] = pairs.cost()[k]);
        return rows;
    }

    /** Returns the matrix that was read, or a block of a generated one. */
    Csc sample() {
        return Objects.requireNonNull(own);
    }

    /** Returns the input's own number of columns. */
    public long columns() {
        return workload != null
                ? workload.columns
                : own != null ? own.columns() : (long) costs.length * costs[0].length;
    }

    /** Returns the shape at about a size, without making it. The non-zeros are scaled from the sample's. */
    public Shape shape(long size) {
        if (own == null) {
            long width = costs[0].length;
            long height = Math.max(1, size / width);
            return new Shape(height + width, height * width, height * width);
        }
        long nonZeros = (long) ((double) own.nonZeros() / own.columns() * size);
        return new Shape(workload != null ? workload.rows(size) : own.rows(), size, nonZeros);
    }

    /** Returns the matrix at a size, in blocks that are made as they are asked for. */
    Stream<Csc> blocks(long size) {
        return workload != null
                ? workload.blocks(size)
                : LongStream.iterate(0, first -> first < size, first -> first + Workload.BLOCK)
                        .mapToObj(first -> sample().cycled(first, (int) Math.min(Workload.BLOCK, size - first)));
    }

    /** Returns the same in one piece. */
    public Csc matrix(long size) {
        return Csc.joined(blocks(size).toList(), (int) shape(size).rows());
    }

    /**
     * Returns the λ at which gradients are taken. The user's entries may be of any size, and the logits should stay
     * near 1.
     */
    public double[] lambda(long size) {
        double[] lambda = Csc.lambda((int) shape(size).rows());
        if (workload == null) {
            double[] largest = sample().largest();
            Arrays.setAll(lambda, j -> largest[j] == 0 ? 0 : lambda[j] / largest[j]);
        }
        return lambda;
    }

    double[][] costs(long size) {
        return LongStream.range(0, Math.max(1, size / costs[0].length))
                .mapToObj(i -> costs[(int) (i % costs.length)].clone())
                .toArray(double[][]::new);
    }

    /** Returns a text that two inputs share only if they have the same numbers, whatever their files are called. */
    String identity() {
        if (kind == Kind.WORKLOAD) {
            return Workload.named(name).label();
        }
        Stream<double[]> numbers = own == null
                ? Arrays.stream(costs)
                : Stream.of(
                        new double[] {own.rows()},
                        Vectors.over(own.starts(), k -> k),
                        Vectors.over(own.index(), k -> k),
                        own.entries());
        long hash = Stream.concat(numbers, problem == null ? Stream.of() : problem.vectors())
                .flatMapToDouble(part -> DoubleStream.concat(DoubleStream.of(part.length), Arrays.stream(part)))
                .mapToLong(Double::doubleToLongBits)
                .reduce(0, (sum, bits) -> Long.rotateLeft(sum ^ bits, 29) * MIXER);
        return kind.name().toLowerCase(Locale.ROOT) + " " + Long.toHexString(hash);
    }

    @Override
    public String toString() {
        return "the " + kind.name().toLowerCase(Locale.ROOT) + " "
                + (kind == Kind.WORKLOAD
                        ? name
                        : Path.of(name).toAbsolutePath().normalize().getFileName());
    }
}
