package dev.elpis.bench.jmh;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** The seeded matrices of the gradient benchmarks. {@code shrink} halves the columns this many times. */
public enum Workload {
    GENERAL(1 << 21, "n = 2²¹, m = 2,000, eight real entries a column"),
    POWER_LAW(1 << 21, "the same with Pareto column lengths (index 1.5, at least 3)"),
    CATEGORICAL(1 << 22, "n = 2²², ten variables of 2 to 50 levels, all entries 1"),
    DENSE(1 << 20, "n = 2²⁰, m = 32"),
    TALL(1 << 22, "n = 2²², m = 2²⁰, four real entries a column"),
    REAL(149_382, "chicago-counts: n = 149,382, m = 3,724, 2.9 M ones"),
    NARROW(1 << 20, "as dense, with values that are exact as floats; the peers hold them as doubles"),
    ONES(1 << 20, "n = 2²⁰, m = 2,000, 72 ones a column");

    /** The columns that are generated at a time. */
    public static final int BLOCK = 1 << 16;

    private static final int BLOCKS_AT_ONCE = 8;

    private static final int[] LEVELS = {2, 7, 13, 18, 23, 29, 34, 39, 45, 50};

    public final String description;

    /** The number of columns in the description. */
    public final int columns;

    Workload(int columns, String description) {
        this.columns = columns;
        this.description = description;
    }

    public static Workload named(String label) {
        return Arrays.stream(values())
                .filter(one -> one.label().equalsIgnoreCase(label.replace('_', '-')))
                .findFirst()
                .orElseThrow(() -> new IllegalArgumentException("there is no workload " + label + "; there are "
                        + Arrays.stream(values()).map(Workload::label).toList()));
    }

    /** Returns the rows of a generated matrix with so many columns. */
    public int rows(long size) {
        return switch (this) {
            case CATEGORICAL -> Arrays.stream(LEVELS).sum();
            case DENSE, NARROW -> 32;
            case TALL -> (int) Math.min(Integer.MAX_VALUE, Math.max(4, size / 4));
            default -> 2000;
        };
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** The real matrix is read, and keeps its own size. */
    public Csc generate(int shrink) throws IOException {
        Path data = Path.of(System.getenv().getOrDefault("ELPIS_DATA", "ELPIS_DATA"));
        return this == REAL
                ? Csc.read(data.resolve("problems/chicago-counts/A.mtx.gz"))
                : Csc.joined(blocks(columns >> shrink).toList(), rows(columns >> shrink));
    }

    /** Generates a matrix a few blocks at a time. Each block has a seed of its own. */
    public Stream<Csc> blocks(long size) {
        long count = (size + BLOCK - 1) / BLOCK;
        return LongStream.iterate(0, first -> first < count, first -> first + BLOCKS_AT_ONCE)
                .boxed()
                .flatMap(first -> LongStream.range(first, Math.min(count, first + BLOCKS_AT_ONCE))
                        .parallel()
                        .mapToObj(k -> block(rows(size), (int) Math.min(BLOCK, size - k * BLOCK), k))
                        .toList()
                        .stream());
    }

    /** Generates some columns. */
    public Csc block(int rows, int width, long seed) {
        SplittableRandom random = new SplittableRandom(seed << 8 | ordinal());
        IntUnaryOperator pareto = column -> (int) Math.min(rows, 3 * Math.pow(1 - random.nextDouble(), -1 / 1.5));
        return switch (this) {
            case GENERAL -> Csc.random(rows, width, column -> 8, random);
            case POWER_LAW -> Csc.random(rows, width, pareto, random);
            case CATEGORICAL -> categorical(width, random);
            case DENSE -> Csc.random(rows, width, column -> rows, random);
            case NARROW -> rounded(DENSE.block(rows, width, seed));
            case TALL -> Csc.random(rows, width, column -> 4, random);
            case ONES -> ones(Csc.random(rows, width, column -> 72, random));
            case REAL -> throw new IllegalStateException("the real matrix is not generated");
        };
    }

    private static Csc ones(Csc pattern) {
        return new Csc(pattern.rows(), pattern.starts(), pattern.index(), null);
    }

    private static Csc rounded(Csc wide) {
        return new Csc(wide.rows(), wide.starts(), wide.index(), Vectors.map(wide.entries(), value -> (float) value));
    }

    private static Csc categorical(int columns, SplittableRandom random) {
        int[] index = new int[columns * LEVELS.length];
        for (int k = 0; k < index.length; ) {
            int first = 0;
            for (int levels : LEVELS) {
                index[k++] = first + random.nextInt(levels);
                first += levels;
            }
        }
        return new Csc(Arrays.stream(LEVELS).sum(), Indices.of(columns + 1, j -> j * LEVELS.length), index, null);
    }
}
