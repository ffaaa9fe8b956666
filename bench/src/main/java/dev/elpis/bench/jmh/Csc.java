package dev.elpis.bench.jmh;

import dev.elpis.io.MatrixFiles;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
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
        IntStream.Builder starts = IntStream.builder().add(0);
        IntStream.Builder index = IntStream.builder();
        DoubleStream.Builder values = DoubleStream.builder();
        int count = 0;
        for (CompressedColumns block : Layout.of(matrix).unpack().toList()) {
            for (int j = 1; j < block.starts().length; j++) {
                starts.add(count + block.starts()[j]);
            }
            Arrays.stream(block.rows()).forEach(index);
            Arrays.stream(block.values()).forEach(values);
            count += block.rows().length;
        }
        return new Csc(
                matrix.rows(),
                starts.build().toArray(),
                index.build().toArray(),
                values.build().toArray());
    }

    /** A row of large numbers, such as incomes, is scaled to 1, or the seeded λ would put all of x on one column. */
    public static Csc read(Path file) throws IOException {
        Csc own = of(MatrixFiles.read(file)).sorted();
        double[] values = own.entries();
        double[] largest = new double[own.rows];
        for (int k = 0; k < values.length; k++) {
            largest[own.index[k]] = Math.max(largest[own.index[k]], Math.abs(values[k]));
        }
        Arrays.setAll(values, k -> largest[own.index[k]] > 100 ? values[k] / largest[own.index[k]] : values[k]);
        return own;
    }

    public int columns() {
        return starts.length - 1;
    }

    public double[] entries() {
        return values != null ? values : Vectors.filled(index.length, 1);
    }

    public Matrix matrix() {
        return Matrix.fromCsc(rows, columns(), starts, index, values);
    }

    public double[] logPrior() {
        return new SplittableRandom(101).doubles(columns(), -2, 2).toArray();
    }

    public double[] lambda() {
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
        int[] rowStarts = new int[rows + 1];
        for (int row : index) {
            rowStarts[row + 1]++;
        }
        Arrays.parallelPrefix(rowStarts, Integer::sum);
        int[] next = rowStarts.clone();
        int[] columnIndex = new int[index.length];
        double[] source = entries();
        double[] sorted = new double[index.length];
        for (int j = 0; j < columns(); j++) {
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                columnIndex[next[index[k]]] = j;
                sorted[next[index[k]]++] = source[k];
            }
        }
        return new Csc(columns(), rowStarts, columnIndex, sorted);
    }

    /** A number that every entry of a vector enters, by which answers are compared. */
    public static double checksum(double[] vector) {
        return IntStream.range(0, vector.length)
                .mapToDouble(i -> vector[i] * (1 + i % 7))
                .sum();
    }
}
