package dev.elpis.solvers;

import static dev.elpis.solvers.Differences.RETAIN;
import static dev.elpis.solvers.Differences.TIGHT;
import static dev.elpis.solvers.Differences.assertClose;
import static dev.elpis.solvers.Differences.central;
import static dev.elpis.solvers.Differences.dot;
import static dev.elpis.solvers.Differences.gaussian;
import static dev.elpis.solvers.Differences.norm;
import static dev.elpis.solvers.Differences.plus;
import static dev.elpis.solvers.Differences.sum;
import static dev.elpis.solvers.Differences.times;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The derivatives of x agree with central differences of whole solves, and with each other. */
class DerivativesTest {
    private static final Matrix DIE = Matrix.fromRows(new double[] {1, 2, 3, 4, 5, 6});

    enum Rows {
        EQUALITIES,
        RANGES,
        SOFT,
        SOFT_RANGES,
        MIXED
    }

    enum Sum {
        FIXED,
        AT_MOST,
        FREE
    }

    enum Distance {
        ENTROPY,
        BOUNDED_ENTROPY,
        CHI_SQUARE
    }

    enum Oddity {
        NONE,
        DEPENDENT_ROW,
        ROW_OF_ONES,
        BOUNDARY,
        EMPTY_COLUMN,
        NO_FACTOR
    }

    /** A problem that some x meets, and a direction along which that stays so. */
    static final class Family {
        final double[][] a;
        final double[] logPrior;
        final double[] x;
        final Tangent direction;
        private final long seed;
        private final Rows rows;
        private final Sum sum;
        private final Distance distance;
        private final int firstHard;

        Family(int seed, Rows rows, Sum sum, Distance distance, Oddity oddity) {
            Random random = new Random(seed * 7919L);
            this.seed = random.nextLong();
            this.rows = rows;
            this.sum = sum;
            this.distance = distance;
            int n = 12 + random.nextInt(30);
            int m = 3 + random.nextInt(4);
            a = new double[m][];
            Arrays.setAll(
                    a,
                    j -> j % 2 == 0
                            ? gaussian(random, n)
                            : random.ints(n, 0, 2).asDoubleStream().toArray());
            logPrior = Arrays.stream(gaussian(random, n)).map(z -> z / 2).toArray();
            x = random.doubles(n, 0.55, 1.45).toArray();
            firstHard = oddity == Oddity.ROW_OF_ONES || oddity == Oddity.BOUNDARY ? m - 1 : m;
            switch (oddity) {
                case DEPENDENT_ROW -> a[m - 1] = plus(a[0], 2, a[1]);
                case ROW_OF_ONES -> Arrays.fill(a[m - 1], 1);
                case BOUNDARY -> Arrays.setAll(a[m - 1], i -> i < 3 ? 1 + i : 0);
                case EMPTY_COLUMN -> logPrior[0] = Double.NEGATIVE_INFINITY;
                default -> {}
            }
            Arrays.fill(x, 0, oddity == Oddity.BOUNDARY ? 3 : oddity == Oddity.EMPTY_COLUMN ? 1 : 0, 0);
            double[] move = times(x, gaussian(random, n));
            direction = new Tangent(product(move), gaussian(random, n), sum(move));
        }

        double[] product(double[] v) {
            return Arrays.stream(a).mapToDouble(row -> dot(row, v)).toArray();
        }

        Problem at(double t) {
            Random random = new Random(seed);
            double[] b = plus(product(x), t, direction.b());
            Targets.Builder targets = Targets.builder(b.length);
            for (int j = 0; j < b.length; j++) {
                double low = b[j] - 3 * random.nextDouble();
                double high = j == 1 ? Double.POSITIVE_INFINITY : b[j] + 3 * random.nextDouble();
                double weight = Math.exp(2 * random.nextGaussian());
                switch (j >= firstHard ? Rows.EQUALITIES : rows == Rows.MIXED ? Rows.values()[j % 4] : rows) {
                    case RANGES -> targets.between(j, low, high);
                    case SOFT -> targets.soft(j, low, weight);
                    case SOFT_RANGES -> targets.softBetween(j, low, high, weight);
                    default -> targets.equalTo(j, b[j]);
                }
            }
            // Under a limit, the prior is large or small, so that the limit binds or does not.
            double level = sum == Sum.AT_MOST && random.nextBoolean() ? 1.5 : 0;
            Problem.Builder builder = Problem.builder(Matrix.fromRows(a))
                    .targets(targets.build())
                    .logPrior(Arrays.stream(plus(logPrior, t, direction.logPrior()))
                            .map(log -> log + level)
                            .toArray());
            switch (sum) {
                case FIXED -> builder.total(sum(x) + t * direction.total());
                case AT_MOST -> builder.totalAtMost(1.1 * sum(x) + t * direction.total());
                default -> builder.freeTotal();
            }
            if (distance != Distance.ENTROPY) {
                builder.bounds(
                        Arrays.stream(x).map(own -> own == 0 ? 0 : 0.5).toArray(),
                        Arrays.stream(x).map(own -> 1.5).toArray());
            }
            return (distance == Distance.CHI_SQUARE ? builder.chiSquare() : builder).build();
        }
    }

    @Property(tries = 1500, seed = "1", shrinking = ShrinkingMode.OFF)
    void bothDerivativesAgreeWithCentralDifferences(
            @ForAll @IntRange(max = 1_000_000) int seed,
            @ForAll Rows rows,
            @ForAll Sum sum,
            @ForAll Distance distance,
            @ForAll Oddity oddity) {
        Family family = new Family(seed, rows, sum, distance, oddity);
        Options options =
                oddity == Oddity.NO_FACTOR ? RETAIN.toBuilder().memory(1).build() : RETAIN;
        Solution found = Elpis.solve(family.at(0), options).requireOptimal();
        double[] expected = central(t -> {
            Solution tight = Elpis.solve(family.at(t), TIGHT);
            Assume.that(tight.status() == Status.OPTIMAL);
            return tight.x();
        });
        double[] g = gaussian(new Random(seed), expected.length);

        double[] forward = found.jvp(family.direction);
        Tangent gradient = found.vjp(g);

        Tangent d = family.direction;
        double reverse =
                dot(gradient.b(), d.b()) + dot(gradient.logPrior(), d.logPrior()) + gradient.total() * d.total();
        assertClose(forward, expected, 1e-5 * (1 + norm(expected)));
        assertThat(reverse).isCloseTo(dot(g, expected), within(1e-5 * (1 + norm(expected))));
        assertThat(reverse).isCloseTo(dot(g, forward), within(1e-7 * (1 + norm(expected))));
    }

    /** For the die, ∂x/∂b is x·(a − b) over the variance. That holds in any units, and under any offset. */
    @ParameterizedTest
    @CsvSource({
        "1, 0, 1, true",
        "1e200, 0, 1e-100, true",
        "1e-200, 0, 1e100, true",
        "1, 0, 1e250, true",
        "1, 1e9, 1, true",
        "1, 1e9, 1, false"
    })
    void theDieHasItsClosedFormInAnyUnits(double unit, double offset, double total, boolean fixed) {
        double[] faces = {1, 2, 3, 4, 5, 6};
        double[] row = Arrays.stream(faces).map(face -> unit * face + offset).toArray();
        double target = (4.5 * unit + offset) * total;
        Problem problem = fixed
                ? Problem.builder(Matrix.fromRows(row))
                        .equalTo(target)
                        .total(total)
                        .build()
                : Problem.builder(Matrix.fromRows(row, new double[] {1, 1, 1, 1, 1, 1}))
                        .equalTo(target, total)
                        .freeTotal()
                        .build();
        Solution found = Elpis.solve(problem, RETAIN).requireOptimal();
        double[] p = Arrays.stream(found.x()).map(x -> x / total).toArray();
        double[] centred = Arrays.stream(faces).map(face -> face - 4.5).toArray();
        double[] expected = plus(new double[6], 1 / dot(p, times(centred, centred)), times(p, centred));

        double[] db = Arrays.copyOf(new double[] {unit * total}, fixed ? 1 : 2);
        double[] forward = found.jvp(new Tangent(db, new double[6], 0));
        Tangent reverse = found.vjp(new double[] {0, 0, 0, 0, 0, 1});

        assertClose(Arrays.stream(forward).map(x -> x / total).toArray(), expected, 1e-7);
        assertThat(reverse.b()[0] * unit).isCloseTo(expected[5], within(1e-7));
    }

    @Test
    void aUsersOwnObjectiveHasDerivatives() {
        SeparableObjective square = new SeparableObjective() {
            @Override
            public double value(int column, double x) {
                return x * x;
            }

            @Override
            public double inverseDerivative(int column, double slope) {
                return slope / 2;
            }

            @Override
            public double secondDerivative(int column, double x) {
                return 2;
            }
        };
        Problem problem =
                Problem.builder(DIE).equalTo(91).freeTotal().objective(square).build();

        double[] change = Elpis.solve(problem, RETAIN).jvp(new Tangent(new double[] {91}, new double[6], 0));

        assertClose(change, new double[] {1, 2, 3, 4, 5, 6}, 1e-7);
    }

    @Test
    void anOperatorHasTheDerivativesOfItsMatrix() {
        Family family = new Family(1, Rows.EQUALITIES, Sum.FREE, Distance.ENTROPY, Oddity.DEPENDENT_ROW);
        Matrix matrix = Matrix.fromRows(family.a);
        double[] g = gaussian(new Random(1), family.x.length);
        double[][] gradients = Stream.of(matrix, new PlainOperator(family.a))
                .map(rows ->
                        Problem.builder(rows).equalTo(family.product(family.x)).freeTotal())
                .map(builder -> Elpis.solve(builder.build(), RETAIN).vjp(g).logPrior())
                .toArray(double[][]::new);

        assertClose(gradients[1], gradients[0], 1e-7 * norm(gradients[0]));
    }

    @Test
    void targetsThatDependOnEachOtherMustMoveTogether() {
        Matrix twice = Matrix.fromRows(new double[] {1, 2, 3}, new double[] {2, 4, 6});
        Problem problem = Problem.builder(twice).equalTo(2.5, 5).build();
        for (Options options :
                new Options[] {RETAIN, RETAIN.toBuilder().memory(1).build()}) {
            Solution found = Elpis.solve(problem, options);

            assertThatThrownBy(() -> found.jvp(new Tangent(new double[] {1, 2.001}, new double[3], 0)))
                    .isInstanceOf(ArithmeticException.class)
                    .hasMessageContaining("must move together");
            double[] change = found.jvp(new Tangent(new double[] {1, 2}, new double[3], 0));
            assertThat(dot(change, new double[] {1, 2, 3})).isCloseTo(1, within(1e-8));
        }
    }

    @Test
    void whatHasNoDerivativeIsRefused() {
        double[] g = new double[6];
        Problem die = Problem.builder(DIE).equalTo(4.5).build();
        Problem ball = Problem.builder(DIE)
                .targets(Targets.builder(1)
                        .ball(new int[] {0}, new double[] {5}, 0.1)
                        .build())
                .build();

        assertThatThrownBy(() -> Elpis.solve(die).vjp(g)).isInstanceOf(IllegalStateException.class);
        assertThatThrownBy(() -> Elpis.solve(Problem.builder(DIE).equalTo(7).build(), RETAIN)
                        .vjp(g))
                .isInstanceOf(NotOptimalException.class);
        assertThatThrownBy(() -> Elpis.solve(ball, RETAIN).vjp(g))
                .isInstanceOf(UnsupportedOperationException.class)
                .hasMessageContaining("ball or a cone");
        assertThatThrownBy(() -> Elpis.solve(die, RETAIN).vjp(new double[5])).hasMessageContaining("g has 5");
        assertThatThrownBy(() -> Elpis.solve(die, RETAIN).vjp(new double[] {1, 1, 1, 1, 1, Double.NaN}))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("finite");
    }

    @Test
    void aRetainedResultOutlivesItsTeamAndItsWorkspaceAndGivesTheSameBits() {
        Random random = new Random(1);
        double[][] a = new double[40][];
        Arrays.setAll(a, j -> gaussian(random, 20_000));
        Problem problem =
                Problem.builder(Matrix.fromRows(a)).equalTo(new double[40]).build();
        double[] g = gaussian(random, 20_000);
        Workspace workspace = new Workspace();
        Solution shared;
        try (Team team = Team.of(3);
                Workspace.Scope scope = workspace.enter()) {
            shared = Elpis.solve(problem, RETAIN.toBuilder().team(team).build());
        }
        try (Workspace.Scope scope = workspace.enter()) {
            Elpis.solve(Problem.builder(Matrix.fromRows(a[0])).equalTo(0.5).build());
        }

        assertThat(shared.vjp(g).logPrior())
                .isEqualTo(Elpis.solve(problem, RETAIN).vjp(g).logPrior());
    }
}
