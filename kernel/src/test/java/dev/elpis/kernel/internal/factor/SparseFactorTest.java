package dev.elpis.kernel.internal.factor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Spares;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The sparse factor against the dense one, and both against a matrix that plain loops have formed. */
class SparseFactorTest {
    /** A random matrix on the unit simplex, with a ball that couples some of its rows. */
    private static final class Sample {
        final double[][] a;
        final double[] logPrior;
        final int[] positions;
        final double[] added;
        final int[] ball;
        final double[] ballVector;

        /**
         * Each column has a few entries within {@code reach} of each other. Some rows are dense and some columns long.
         */
        Sample(int rows, int reach, boolean singular, long seed) {
            Random random = new Random(seed);
            int columns = singular ? rows : 3 * rows;
            a = new double[rows][columns];
            for (int i = 0; i < columns; i++) {
                int centre = random.nextInt(rows);
                for (int k = i < seed % 3 ? rows : 1 + random.nextInt(4); k > 0; k--) {
                    a[(centre + random.nextInt(i < seed % 3 ? rows : reach)) % rows][i] = random.nextGaussian();
                }
            }
            for (int k = random.nextInt(3); k > 0; k--) {
                a[random.nextInt(rows)] = random.doubles(columns).toArray();
            }
            for (int k = singular ? 3 : 0; k > 0; k--) {
                a[random.nextInt(rows)] = a[random.nextInt(rows)].clone();
            }
            logPrior = random.doubles(columns)
                    .map(u -> u < 0.05 ? Double.NEGATIVE_INFINITY : u)
                    .toArray();
            logPrior[0] = 0;
            positions = new int[rows];
            for (int j = 0, count = 0; j < rows; j++) {
                positions[j] = j > 0 && random.nextInt(10) == 0 ? -1 : count++;
            }
            added = random.doubles(rows)
                    .map(u -> singular ? Double.MIN_NORMAL : 1e-4 * (0.1 + u))
                    .toArray();
            double share = singular ? 0 : random.nextDouble() * random.nextDouble();
            ball = IntStream.range(0, rows)
                    .filter(j -> positions[j] >= 0 && random.nextDouble() < share)
                    .toArray();
            ballVector = random.doubles(rows).toArray();
        }

        /** Returns (H + added + the ball's term) v by plain loops. */
        double[] times(double[] v, double mass, boolean centred) {
            double[] x = Arrays.stream(logPrior).map(Math::exp).toArray();
            double sum = Arrays.stream(x).sum();
            double[] z = new double[x.length];
            double mean = 0;
            for (int i = 0; i < x.length; i++) {
                for (int j = 0; j < a.length; j++) {
                    z[i] += positions[j] < 0 ? 0 : a[j][i] * v[j];
                }
                mean += centred ? z[i] * x[i] / sum : 0;
            }
            double[] out = new double[a.length];
            for (int j = 0; j < a.length; j++) {
                for (int i = 0; i < x.length && positions[j] >= 0; i++) {
                    out[j] += mass * a[j][i] * x[i] / sum * (z[i] - mean);
                }
                out[j] += positions[j] < 0 ? 0 : added[j] * v[j];
            }
            double along =
                    Arrays.stream(ball).mapToDouble(j -> ballVector[j] * v[j]).sum();
            Arrays.stream(ball).forEach(j -> out[j] += 0.01 * along * ballVector[j]);
            return out;
        }

        double[] solve(double[] b, boolean sparse, double total, boolean atMost, int threads) {
            try (Workers team = new Workers(threads)) {
                Oracle oracle = Kernels.entropy(
                        Matrix.fromRows(a),
                        LogPrior.of(logPrior),
                        total,
                        atMost,
                        Resources.of(team, new Budget(Double.NaN)));
                oracle.evaluate(new double[a.length], new double[a.length], null);
                Curvature curvature = oracle.curvature().orElseThrow();
                Equations equations = new Equations(
                        curvature,
                        positions,
                        sink -> sink.addOuter(0.01, ball, ballVector),
                        Resources.of(team, new Budget(Double.NaN)),
                        "a factor");
                Storage factor = sparse
                        ? SparseFactor.analyse(equations, curvature.terms().orElseThrow(), 1e12)
                        : new DenseFactor(equations);
                double[] diagonal = added.clone();
                Arrays.stream(ball).forEach(j -> diagonal[j] += 0.01 * ballVector[j] * ballVector[j]);
                // The second refresh must not see anything that the first has left.
                factor.refresh(new Random(1).doubles(a.length).map(u -> 1 + u).toArray());
                factor.refresh(diagonal);
                double[] x = b.clone();
                factor.solve(x);
                return x;
            }
        }
    }

    private static double distance(double[] a, double[] b) {
        return IntStream.range(0, a.length)
                .mapToDouble(j -> Math.abs(a[j] - b[j]))
                .max()
                .orElseThrow();
    }

    /** Two seeds in three give long columns, whose correction keeps only half of the digits. */
    private static double slackFor(int seed) {
        return seed % 3 == 0 ? 1 : 300;
    }

    private static double size(double[] a) {
        return distance(a, new double[a.length]);
    }

    @Property(tries = 150, seed = "1")
    void agreesWithTheDenseFactor(
            @ForAll @IntRange(min = 2, max = 400) int rows,
            @ForAll @IntRange(min = 1, max = 400) int reach,
            @ForAll boolean slack,
            @ForAll @IntRange(max = 999_999) int seed) {
        Sample sample = new Sample(rows, reach, false, seed);
        double mass = slack ? Arrays.stream(sample.logPrior).map(Math::exp).sum() / Math.E : 2;
        double[] b = sample.times(new Random(seed).doubles(rows).toArray(), mass, !slack);
        double[] sparse = sample.solve(b, true, slack ? 1e9 : 2, slack, 1);
        assertThat(distance(sample.times(sparse, mass, !slack), b)).isLessThan(1e-7 * size(b));
        assertThat(distance(sparse, sample.solve(b, false, slack ? 1e9 : 2, slack, 1)))
                .isLessThan(slackFor(seed) * 1e-5);
    }

    @Property(tries = 150, seed = "2")
    void solvesSingularEquationsThatHaveASolution(
            @ForAll @IntRange(min = 8, max = 300) int rows,
            @ForAll @IntRange(min = 1, max = 300) int reach,
            @ForAll @IntRange(max = 999_999) int seed) {
        Sample sample = new Sample(rows, reach, true, seed);
        double[] b = sample.times(new Random(seed).doubles(rows).toArray(), 1, true);
        assertThat(distance(sample.times(sample.solve(b, true, 1, false, 1), 1, true), b))
                .isLessThan(slackFor(seed) * 1e-7 * size(b));
    }

    /** Far reach gives fronts that the team shares, and short reach gives many subtrees. */
    @ParameterizedTest
    @ValueSource(ints = {6, 60, 2500})
    void givesTheSameBitsOnAnyTeam(int reach) {
        Sample sample = new Sample(2500, reach, false, 5);
        double[] b = sample.times(new Random(1).doubles(2500).toArray(), 1, true);
        double[] alone = sample.solve(b, true, 1, false, 1);
        assertThat(distance(sample.times(alone, 1, true), b)).isLessThan(1e-7 * size(b));
        assertThat(sample.solve(b, true, 1, false, 3)).isEqualTo(alone);
    }

    /** The two-way margins of a cube give many large fronts under one parent, which add to its inbox. */
    @Test
    void largeSiblingsShareAnInbox() {
        int side = 33;
        int rows = 3 * side * side;
        Matrix.Builder builder = Matrix.builder(rows, side * side * side);
        for (int cell = 0; cell < side * side * side; cell++) {
            builder.add(cell / side, cell, 1);
            builder.add(side * side + cell % (side * side), cell, 1);
            builder.add(2 * side * side + cell / side / side * side + cell % side, cell, 1);
        }
        Oracle oracle = Kernels.simplex(
                builder.build(),
                LogPrior.of(new Random(1).doubles(side * side * side).toArray()),
                Workers.SINGLE);
        oracle.evaluate(new double[rows], new double[rows], null);
        Curvature curvature = oracle.curvature().orElseThrow();
        SparseFactor factor = SparseFactor.analyse(
                new Equations(
                        curvature,
                        IntStream.range(0, rows).toArray(),
                        Factor.Coupling.NONE,
                        Resources.of(Workers.SINGLE, new Budget(Double.NaN)),
                        "a factor"),
                curvature.terms().orElseThrow(),
                1e12);
        assertThat(factor.bytes()).isLessThan(12.0 * rows * rows);
        double[] b = new double[rows];
        curvature.hessianProduct(new Random(2).doubles(rows).toArray(), b);
        double[] x = b.clone();
        factor.refresh(new double[rows]);
        factor.refresh(new double[rows]);
        factor.solve(x);
        double[] back = new double[rows];
        curvature.hessianProduct(x, back);
        assertThat(distance(back, b)).isLessThan(1e-7 * size(b));
    }

    @Test
    void minimumDegreeLeavesATreeWithoutFillAndAGridFarBelowItsBand() {
        int[][] tree = new int[1023][];
        Arrays.setAll(
                tree,
                i -> IntStream.of(i == 0 ? -1 : (i - 1) / 2, 2 * i + 1, 2 * i + 2)
                        .filter(j -> j >= 0 && j < 1023)
                        .toArray());
        assertThat(edgesAfterElimination(tree)).isEqualTo(1022);
        int[][] grid = new int[3600][];
        Arrays.setAll(
                grid,
                i -> IntStream.of(i % 60 == 0 ? -1 : i - 1, i % 60 == 59 ? -1 : i + 1, i - 60, i + 60)
                        .filter(j -> j >= 0 && j < 3600)
                        .toArray());
        assertThat(edgesAfterElimination(grid)).isLessThan(3600 * 60 / 3);
        assertThat(MinimumDegree.of(grid, 1000, Double.POSITIVE_INFINITY, () -> false))
                .isNull();
    }

    private static int edgesAfterElimination(int[][] neighbours) {
        BitSet[] sets = Stream.generate(BitSet::new).limit(neighbours.length).toArray(BitSet[]::new);
        IntStream.range(0, sets.length)
                .forEach(i -> Arrays.stream(neighbours[i]).forEach(sets[i]::set));
        int[] order = MinimumDegree.of(neighbours, 1e12, Double.POSITIVE_INFINITY, () -> false)
                .nodes();
        assertThat(Arrays.stream(order).sorted().toArray())
                .isEqualTo(IntStream.range(0, sets.length).toArray());
        int edges = 0;
        for (int line : order) {
            edges += sets[line].cardinality();
            sets[line].stream().forEach(other -> {
                sets[other].or(sets[line]);
                sets[other].clear(other);
                sets[other].clear(line);
            });
        }
        return edges;
    }

    @Test
    void anIncompleteFactorOfAChainIsExactButForTheTotal() {
        int rows = 500;
        Matrix.Builder chain = Matrix.builder(rows, rows + 1);
        for (int j = 0; j < rows; j++) {
            chain.add(j, j, 1).add(j, j + 1, -1);
        }
        Oracle oracle = Kernels.simplex(chain.build(), LogPrior.of(new double[rows + 1]), Workers.SINGLE);
        oracle.evaluate(new double[rows], new double[rows], null);
        Factor factor = Kernels.incompleteFactor(
                oracle.curvature().orElseThrow(),
                IntStream.range(0, rows).toArray(),
                Resources.of(Workers.SINGLE, new Budget(Double.NaN)));
        double[] x = new Random(1).doubles(rows).toArray();
        double[] b = new double[rows];
        oracle.curvature().orElseThrow().hessianProduct(x, b);
        factor.refresh(new double[rows]);
        factor.solve(b);
        assertThat(distance(b, x)).isLessThan(1e-7);
    }

    /**
     * However far its making has come, a factor of a stopped solve ends at the next check, and does not blame memory.
     */
    @ParameterizedTest
    @ValueSource(ints = {5, 600})
    void aStopEndsTheMakingOfAFactor(int reach) {
        Sample sample = new Sample(600, reach, false, 1);
        Oracle oracle = Kernels.entropy(
                Matrix.fromRows(sample.a), LogPrior.of(sample.logPrior), 1, false, Resources.of(Workers.SINGLE));
        oracle.evaluate(new double[600], new double[600], null);
        for (int checks = 0; checks < 5; checks++) {
            AtomicInteger left = new AtomicInteger(checks);
            Budget memory = new Budget(Double.NaN);
            Resources stopping = new Resources(
                    Workers.SINGLE, memory, Spares.NONE, () -> left.getAndDecrement() <= 0, () -> false, null);
            Factor factor =
                    Kernels.factor(oracle.curvature().orElseThrow(), sample.positions, Factor.Coupling.NONE, stopping);
            factor.analyse();
            factor.refresh(sample.added);
            double[] v = sample.ballVector.clone();
            factor.solve(v);
            assertThat(factor.cost()).isInfinite();
            assertThat(v).containsOnly(0);
            assertThat(left.get()).isGreaterThan(-4);
            assertThat(memory.shortage(true)).isEmpty();
        }
    }
}
