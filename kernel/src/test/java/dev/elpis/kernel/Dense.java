package dev.elpis.kernel;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** A matrix as a list of entries, with plain loops that share nothing with the product. */
record Dense(int rows, int columns, int[] starts, int[] index, double[] values) {
    /** Shapes that reach every layout. */
    enum Kind {
        REAL,
        ONES,
        UNEVEN,
        FULL,
        CATEGORICAL,
        MIXED,
        TALL_REAL,
        TALL_ONES,
        MESSY,
        TABLE,
        PATHS,
        HOUSEHOLDS
    }

    static Dense random(Kind kind, int columns, long seed) {
        Random random = new Random(seed);
        int[] levels = {2, 7, 3, 11, 40};
        int rows = switch (kind) {
            case FULL -> 7;
            case CATEGORICAL, MIXED -> 65;
            case TALL_REAL, TALL_ONES -> 70_001;
            default -> 150;
        };
        int[] starts = new int[columns + 1];
        IntStream.Builder index = IntStream.builder();
        DoubleStream.Builder values = DoubleStream.builder();
        for (int j = 0; j < columns; j++) {
            int[] column = switch (kind) {
                case FULL -> IntStream.range(0, rows).toArray();
                case CATEGORICAL, MIXED -> categories(levels, kind == Kind.MIXED, j > 66_000 && j % 50 == 0, random);
                case TABLE -> new int[] {j / 43 % 50, 50 + j % 43, 93 + j / 43 % 14 + j % 43};
                case PATHS, HOUSEHOLDS -> path(random.nextInt(64, 128));
                case MESSY -> random.ints(random.nextInt(30), 0, rows).toArray();
                default ->
                    random.ints(kind == Kind.UNEVEN ? random.nextInt(40) : 5, 0, rows)
                            .distinct()
                            .sorted()
                            .toArray();
            };
            for (int row : column) {
                boolean one = kind == Kind.ONES
                        || kind == Kind.TALL_ONES
                        || (rows == 65 && row < 63)
                        || kind == Kind.PATHS
                        || (kind == Kind.TABLE && row >= 50)
                        || (kind == Kind.HOUSEHOLDS && row % 3 != 1);
                index.add(row);
                values.add(one ? 1 : kind == Kind.MESSY ? random.nextInt(5) - 2 : random.nextGaussian());
            }
            starts[j + 1] = starts[j] + column.length;
        }
        return new Dense(
                rows, columns, starts, index.build().toArray(), values.build().toArray());
    }

    /** The nodes of a binary tree from its root to a leaf. */
    private static int[] path(int leaf) {
        return IntStream.iterate(leaf, node -> node > 0, node -> node / 2)
                .sorted()
                .toArray();
    }

    /** An odd column does not fit the variables that the first columns showed. */
    private static int[] categories(int[] levels, boolean numeric, boolean odd, Random random) {
        IntStream.Builder rows = IntStream.builder();
        int first = 0;
        for (int count : levels) {
            rows.add(odd && count == 7 ? 62 - 40 : first + random.nextInt(count));
            first += count;
        }
        if (numeric) {
            rows.add(63).add(64);
        }
        return rows.build().distinct().sorted().toArray();
    }

    Matrix matrix() {
        return Matrix.fromCsc(rows, columns, starts, index, values);
    }

    double[] times(double[] x) {
        double[] out = new double[rows];
        for (int j = 0; j < columns; j++) {
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                out[index[k]] += values[k] * x[j];
            }
        }
        return out;
    }

    double[] transposedTimes(double[] y) {
        double[] out = new double[columns];
        for (int j = 0; j < columns; j++) {
            for (int k = starts[j]; k < starts[j + 1]; k++) {
                out[j] += values[k] * y[index[k]];
            }
        }
        return out;
    }

    /** Fills x(λ) and returns ln Z. */
    double gibbs(double[] logPrior, double[] lambda, double[] x) {
        double[] z = transposedTimes(lambda);
        Arrays.setAll(z, j -> z[j] + logPrior[j]);
        double max = Arrays.stream(z).max().orElseThrow();
        double sum = Arrays.stream(z).map(value -> Math.exp(value - max)).sum();
        Arrays.setAll(x, j -> Math.exp(z[j] - max) / sum);
        return max + Math.log(sum);
    }

    static double[] gaussians(int n, long seed) {
        Random random = new Random(seed);
        return DoubleStream.generate(random::nextGaussian).limit(n).toArray();
    }

    static double distance(double[] a, double[] b) {
        assertThat(a).hasSameSizeAs(b);
        return IntStream.range(0, a.length)
                .mapToDouble(i -> Math.abs(a[i] - b[i]))
                .max()
                .orElse(0);
    }
}
