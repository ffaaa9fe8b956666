package dev.elpis.bench.jmh;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.IntUnaryOperator;

/** The seeded matrices of the gradient benchmarks. {@code shrink} halves the columns this many times. */
public enum Workload {
    GENERAL(1 << 21, "n = 2²¹, m = 2,000, eight real entries a column"),
    POWER_LAW(1 << 21, "the same with Pareto column lengths (index 1.5, at least 3)"),
    CATEGORICAL(1 << 22, "n = 2²², ten variables of 2 to 50 levels, all entries 1"),
    DENSE(1 << 20, "n = 2²⁰, m = 32"),
    TALL(1 << 22, "n = 2²², m = 2²⁰, four real entries a column"),
    REAL(149_382, "chicago-counts: n = 149,382, m = 3,724, 2.9 M ones"),
    NARROW(1 << 20, "as dense, with values that are exact as floats; the peers hold them as doubles");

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

    /** Returns the rows at some size, given the matrix at another. */
    public long rows(long size, Csc sample) {
        return this == TALL ? Math.max(4, size / 4) : sample.rows();
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public Csc generate(int shrink) throws IOException {
        return withColumns(columns >> shrink);
    }

    /** The real matrix keeps its own size. */
    public Csc withColumns(int size) throws IOException {
        SplittableRandom random = new SplittableRandom(ordinal());
        IntUnaryOperator pareto = column -> (int) Math.min(2000, 3 * Math.pow(1 - random.nextDouble(), -1 / 1.5));
        Path data = Path.of(System.getenv().getOrDefault("ELPIS_DATA", "ELPIS_DATA"));
        return switch (this) {
            case GENERAL -> Csc.random(2000, size, column -> 8, random);
            case POWER_LAW -> Csc.random(2000, size, pareto, random);
            case CATEGORICAL -> categorical(size, random);
            case DENSE -> Csc.random(32, size, column -> 32, random);
            case NARROW -> rounded(DENSE.withColumns(size));
            case TALL -> Csc.random(Math.max(4, size / 4), size, column -> 4, random);
            case REAL -> Csc.read(data.resolve("problems/chicago-counts/A.mtx.gz"));
        };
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
