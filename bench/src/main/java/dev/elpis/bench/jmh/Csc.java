package dev.elpis.bench.jmh;

import dev.elpis.io.MatrixFiles;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A matrix in compressed columns, with the seeded vectors that every contender gets. No values means all ones. */
public record Csc(int rows, int[] starts, int[] index, double @Nullable [] values) {
    public static Csc random(int rows, int columns, IntUnaryOperator length, SplittableRandom random) {
        int[] starts = new int[columns + 1];
        for (int j = 0; j < columns; j++) {
            starts[j + 1] = starts[j] + length.applyAsInt(j);
        }
        int[] index = new int[starts[columns]];
        for (int j = 0; j < columns; j++) {
            distinctRows(rows, index, starts[j], starts[j + 1], random);
        }
        return new Csc(rows, starts, index, random.doubles(index.length, 0.1, 1).toArray());
    }

    /** Sorted draws from a shorter range, each moved up by its rank, are distinct. */
    private static void distinctRows(int rows, int[] index, int from, int to, SplittableRandom random) {
        for (int k = from; k < to; k++) {
            index[k] = random.nextInt(rows - (to - from) + 1);
        }
        Arrays.sort(index, from, to);
        for (int k = from; k < to; k++) {
            index[k] += k - from;
        }
    }

    public static Csc of(Matrix matrix) {
        return joined(
                Layout.of(matrix)
                        .unpack()
                        .map(block -> new Csc(matrix.rows(), block.starts(), block.rows(), block.values()))
                        .toList(),
                matrix.rows());
    }

    /** Returns blocks of columns side by side. */
    public static Csc joined(List<Csc> blocks, int rows) {
        int[] starts = new int[blocks.stream().mapToInt(Csc::columns).sum() + 1];
        int[] index =
                new int[Math.toIntExact(blocks.stream().mapToLong(Csc::nonZeros).sum())];
        double[] values = blocks.stream().allMatch(block -> block.values == null) ? null : new double[index.length];
        int column = 0;
        for (Csc block : blocks) {
            int first = starts[column];
            System.arraycopy(block.index, 0, index, first, block.nonZeros());
            if (values != null) {
                System.arraycopy(block.entries(), 0, values, first, block.nonZeros());
            }
            for (int j = 1; j <= block.columns(); j++) {
                starts[++column] = first + block.starts[j];
            }
        }
        return new Csc(rows, starts, index, values);
    }

    /** Returns so many columns from the given one on, and begins again after the last. */
    public Csc cycled(long first, int count) {
        int[] chosen = Indices.of(count, j -> (int) ((first + j) % columns()));
        int[] ends = Indices.of(count + 1, j -> j == 0 ? 0 : starts[chosen[j - 1] + 1] - starts[chosen[j - 1]]);
        Arrays.parallelPrefix(ends, Math::addExact);
        int[] own = new int[ends[count]];
        double[] entries = values == null ? null : new double[own.length];
        for (int j = 0; j < count; j++) {
            System.arraycopy(index, starts[chosen[j]], own, ends[j], ends[j + 1] - ends[j]);
            if (entries != null) {
                System.arraycopy(values, starts[chosen[j]], entries, ends[j], ends[j + 1] - ends[j]);
            }
        }
        return new Csc(rows, ends, own, entries);
    }

    /** Returns the largest magnitude in each row. */
    public double[] largest() {
        double[] all = entries();
        double[] largest = new double[rows];
        for (int k = 0; k < all.length; k++) {
            largest[index[k]] = Math.max(largest[index[k]], Math.abs(all[k]));
        }
        return largest;
    }

    /** A row of large numbers, such as incomes, is scaled to 1, or the seeded λ would put all of x on one column. */
    public static Csc read(Path file) throws IOException {
        Csc own = of(MatrixFiles.read(file)).sorted();
        double[] values = own.entries();
        double[] largest = own.largest();
        Arrays.setAll(values, k -> largest[own.index[k]] > 100 ? values[k] / largest[own.index[k]] : values[k]);
        return own;
    }

    public int columns() {
        return starts.length - 1;
    }

    public int nonZeros() {
        return starts[columns()];
    }

    public double[] entries() {
        return values != null ? values : Vectors.filled(index.length, 1);
    }

    public Matrix matrix() {
        return Matrix.fromCsc(rows, columns(), starts, index, values);
    }

    public double[] logPrior() {
        return logPrior(columns());
    }

    public static double[] logPrior(int columns) {
        return new SplittableRandom(101).doubles(columns, -2, 2).toArray();
    }

    public double[] lambda() {
        return lambda(rows);
    }

    public static double[] lambda(int rows) {
        return new SplittableRandom(102).doubles(rows, -0.2, 0.2).toArray();
    }

    public void writeMatrixMarket(Path file) throws IOException {
        double[] all = entries();
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write("%%MatrixMarket matrix coordinate real general\n" + rows + " " + columns() + " " + all.length
                    + "\n");
            for (int j = 0; j < columns(); j++) {
                for (int k = starts[j]; k < starts[j + 1]; k++) {
                    out.write((index[k] + 1) + " " + (j + 1) + " " + all[k] + "\n");
                }
            }
        }
    }

    /** With each column's rows in ascending order, as the generators make them. */
    public Csc sorted() {
        return transposed().transposed();
    }

    /** The same matrix in compressed rows, which is its transpose in compressed columns. */
    public Csc transposed() {
        return transposed(rows, () -> Stream.of(this));
    }

    /** The same for a matrix that comes in blocks. They are asked for twice, so that they need not all be kept. */
    public static Csc transposed(int rows, Supplier<Stream<Csc>> blocks) {
        int[] rowStarts = new int[rows + 1];
        blocks.get().forEach(block -> Arrays.stream(block.index).forEach(row -> rowStarts[row + 1]++));
        Arrays.parallelPrefix(rowStarts, Math::addExact);
        int[] next = rowStarts.clone();
        int[] columnIndex = new int[rowStarts[rows]];
        double[] sorted = new double[columnIndex.length];
        int[] column = {0};
        blocks.get().forEach(block -> {
            double[] source = block.entries();
            for (int j = 0; j < block.columns(); j++, column[0]++) {
                for (int k = block.starts[j]; k < block.starts[j + 1]; k++) {
                    columnIndex[next[block.index[k]]] = column[0];
                    sorted[next[block.index[k]]++] = source[k];
                }
            }
        });
        return new Csc(column[0], rowStarts, columnIndex, sorted);
    }

    /** A number that every entry of a vector enters, by which answers are compared. */
    public static double checksum(double[] vector) {
        return IntStream.range(0, vector.length)
                .mapToDouble(i -> vector[i] * (1 + i % 7))
                .sum();
    }
}
