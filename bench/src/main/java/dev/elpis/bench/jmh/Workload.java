package dev.elpis.bench.jmh;

import dev.elpis.io.MatrixFiles;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The seeded matrices of the gradient benchmarks. {@code shrink} halves the columns so many times. */
public enum Workload {
    GENERAL("n = 2²¹, m = 2,000, eight real entries a column"),
    POWER_LAW("the same with Pareto column lengths (index 1.5, at least 3)"),
    CATEGORICAL("n = 2²², ten variables of 2 to 50 levels, all entries 1"),
    DENSE("n = 2²⁰, m = 32"),
    TALL("n = 2²², m = 2²⁰, four real entries a column"),
    REAL("chicago-counts: n = 149,382, m = 3,724, 2.9 M ones"),
    NARROW("as dense, with values that are exact as floats; the peers hold them as doubles");

    private static final int[] LEVELS = {2, 7, 13, 18, 23, 29, 34, 39, 45, 50};

    public final String description;

    Workload(String description) {
        this.description = description;
    }

    public String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public Csc generate(int shrink) throws IOException {
        SplittableRandom random = new SplittableRandom(ordinal());
        return switch (this) {
            case GENERAL -> Csc.random(2000, 1 << 21 >> shrink, column -> 8, random);
            case POWER_LAW ->
                Csc.random(
                        2000,
                        1 << 21 >> shrink,
                        column -> (int) Math.min(2000, 3 * Math.pow(1 - random.nextDouble(), -1 / 1.5)),
                        random);
            case CATEGORICAL -> categorical(1 << 22 >> shrink, random);
            case DENSE -> Csc.random(32, 1 << 20 >> shrink, column -> 32, random);
            case NARROW -> rounded(DENSE.generate(shrink));
            case TALL -> Csc.random(1 << 20 >> shrink, 1 << 22 >> shrink, column -> 4, random);
            case REAL ->
                Csc.of(MatrixFiles.read(Path.of(System.getenv("ELPIS_DATA"), "problems", "chicago-counts", "A.mtx.gz")))
                        .sorted();
        };
    }

    private static Csc rounded(Csc wide) {
        return new Csc(
                wide.rows(),
                wide.starts(),
                wide.index(),
                Arrays.stream(wide.entries()).map(value -> (float) value).toArray());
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
        return new Csc(
                Arrays.stream(LEVELS).sum(),
                IntStream.rangeClosed(0, columns).map(j -> j * LEVELS.length).toArray(),
                index,
                null);
    }
}
