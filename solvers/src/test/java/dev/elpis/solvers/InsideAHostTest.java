package dev.elpis.solvers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.elpis.kernel.CsrMatrix;
import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Softmax;
import java.io.File;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** What a program that embeds the solver must be able to count on. */
@Timeout(120)
class InsideAHostTest {
    /** The identity, which counts its products. */
    private static final class Identity implements LinearOperator {
        private final int size;
        private int products;

        Identity(int size) {
            this.size = size;
        }

        @Override
        public int rows() {
            return size;
        }

        @Override
        public int columns() {
            return size;
        }

        @Override
        public void multiply(double[] x, double[] out) {
            products++;
            System.arraycopy(x, 0, out, 0, size);
        }

        @Override
        public void multiplyTranspose(double[] y, double[] out) {
            multiply(y, out);
        }
    }

    /** Stops while the rows are first read, and in each phase that reads them again. */
    @ParameterizedTest
    @CsvSource({"AUTO, 50", "AUTO, 1030", "RESTART, 50", "RESTART, 1030"})
    void readingAnOperatorsRowsHeedsAStop(Method method, int stopAt) {
        Identity identity = new Identity(1000);
        double[] b =
                IntStream.range(0, 1000).mapToDouble(i -> (i + 0.5) / 500_000).toArray();
        Options options = Options.builder()
                .method(method)
                .stopWhen(() -> identity.products >= stopAt)
                .build();
        Solution solution = Elpis.solve(Problem.builder(identity).equalTo(b).build(), options);
        assertThat(solution.status()).isEqualTo(Status.CANCELLED);
        assertThat(identity.products).isLessThan(stopAt + 20);
        assertThat(Arrays.stream(solution.x()).sum()).isCloseTo(1, within(1e-12));
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "FGM", "RESTART"})
    void aNaNFromAnOperatorEndsTheSolveAndIsNamed(Method method) {
        LinearOperator faulty = new PlainOperator(Instance.FACES) {
            @Override
            public void multiply(double[] x, double[] out) {
                super.multiply(x, out);
                out[0] = x[5] > 1.01 * x[0] ? Double.NaN : out[0];
            }
        };
        Solution solution = Elpis.solve(
                Problem.builder(faulty).equalTo(4.5).build(),
                Options.builder().method(method).build());
        assertThat(solution.status()).isEqualTo(Status.STALLED);
        assertThat(solution.reason()).isEqualTo("the operator's multiply returned NaN in row 0");
        assertThat(solution.passes()).isLessThan(15);
        assertThat(Arrays.stream(solution.x()).sum()).isCloseTo(1, within(1e-12));
    }

    @ParameterizedTest
    @EnumSource(names = {"AUTO", "FGM"})
    void aNaNFromAnObjectiveDoesToo(Method method) {
        SeparableObjective faulty = new SeparableObjective() {
            @Override
            public double value(int column, double x) {
                return column == 4 ? Double.NaN : x * x;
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
        Solution solution = Elpis.solve(
                Instance.die().equalTo(4).objective(faulty).build(),
                Options.builder().method(method).build());
        assertThat(solution.status()).isEqualTo(Status.STALLED);
        assertThat(solution.reason()).startsWith("the objective's value returned NaN for column 4");
        assertThat(solution.passes()).isLessThan(15);
    }

    @Test
    void aDetachedPlanSurvivesTheReuseOfTheCosts() {
        double[][] cost = {{1, 2}, {2, 1}};
        TransportPlan plan = Elpis.solve(Transport.builder(cost)
                        .origins(5, 5)
                        .destinations(5, 5)
                        .alpha(Math.log(4))
                        .build())
                .detached();
        cost[0][0] = 9;
        assertThat(plan.tripsFrom(0)).containsExactly(new double[] {4, 1}, within(1e-8));
        assertThat(plan.meanCost()).isCloseTo(1.2, within(1e-8));
    }

    @Test
    void sizesPastALimitAreRefusedWithTheLimit() {
        int most = Integer.MAX_VALUE;
        List<Runnable> tooLarge = List.of(
                () -> Matrix.builder(1, most).build(),
                () -> Matrix.fromCsc(1, most, new int[1], new int[0], null),
                () -> Matrix.fromCsr(most, 1, new int[1], new int[0], null),
                () -> Targets.builder(most),
                () -> Calibration.builder(most),
                () -> Transport.builder(most, 1, new int[0], new int[0], new double[0]));
        tooLarge.forEach(call -> assertThatThrownBy(call::run)
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining("from 0 to 214748363"));
    }

    /** A host that holds so much that the costs fit only once. */
    static void crowdedHost() {
        byte[][] held = new byte[1500][100_000];
        Random random = new Random(1);
        double[][] cost = Stream.generate(() -> random.doubles(3000).toArray())
                .limit(3000)
                .toArray(double[][]::new);
        double[] ones = DoubleStream.generate(() -> 1).limit(3000).toArray();
        TransportPlan plan = Elpis.solve(Transport.builder(cost)
                .origins(ones)
                .destinations(ones)
                .alpha(50)
                .build());
        assertThat(plan.requireOptimal().reason()).contains("without the stored kernel matrix");
        assertThat(held).hasDimensions(1500, 100_000);
    }

    @Test
    void aKernelMatrixGivesWayToTheHostsOwnData() throws Exception {
        Hosts.inHeap("256m", InsideAHostTest.class, "crowdedHost");
    }

    /** What a host's plug-in does. */
    public static final class PlugIn implements Runnable {
        @Override
        public void run() {
            Softmax.logSumExp(new double[3]);
            CsrMatrix.wrap(1, 1, new int[2], new int[0], new double[0]).multiply(new double[1], new double[1]);
            Problem die = Problem.builder(Matrix.fromRows(new double[] {1, 2, 3}))
                    .equalTo(2.5)
                    .build();
            Elpis.solve(die, Options.builder().method(Method.THEOREM1).build()).requireOptimal();
        }
    }

    @Test
    void nothingKeepsADroppedClassLoaderAlive() throws Exception {
        WeakReference<ClassLoader> loader = runInALoaderOfItsOwn();
        for (int round = 0; round < 100 && loader.get() != null; round++) {
            System.gc();
            Thread.sleep(20);
        }
        assertThat(loader.get()).isNull();
    }

    private static WeakReference<ClassLoader> runInALoaderOfItsOwn() throws Exception {
        List<URL> path = new ArrayList<>();
        for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
            path.add(Path.of(entry).toUri().toURL());
        }
        try (URLClassLoader loader =
                new URLClassLoader(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
            ((Runnable) loader.loadClass(PlugIn.class.getName())
                            .getConstructor()
                            .newInstance())
                    .run();
            return new WeakReference<>(loader);
        }
    }
}
