package dev.elpis.bench.jmh;

import dev.elpis.kernel.Blocks;
import dev.elpis.kernel.CsrMatrix;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Nesterov;
import dev.elpis.kernel.Softmax;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** The kernel on blocks of 16 vectors over the general workload, with the single forms beside it. */
public class BlockPrimitives extends Timed {
    public static final int VECTORS = 16;

    @Param("2")
    public int threads;

    private final double[] numbers = Vectors.filled(VECTORS, 0.5);
    private final double[] logSums = new double[VECTORS];
    private Team team;
    private Blocks blocks;
    private CsrMatrix matrix;
    private DualOracle oracle;
    private Blocks.Oracle blockOracle;

    /** Three blocks over the columns and over the rows, and after them three vectors for each single call. */
    private double[][] wide;

    private double[][] narrow;

    private int turn;

    @Setup
    public void prepare() throws IOException {
        Csc data = Workload.GENERAL.generate(shrink);
        Csc rows = data.transposed();
        team = Team.of(threads);
        blocks = Blocks.of(VECTORS, team);
        matrix = CsrMatrix.wrap(data.rows(), data.columns(), rows.starts(), rows.index(), rows.entries());
        oracle = DualOracle.of(data.matrix(), data.logPrior(), team);
        blockOracle = blocks.oracle(data.matrix(), data.logPrior());
        wide = vectors(data.columns());
        narrow = vectors(data.rows());
    }

    private static double[][] vectors(int length) {
        SplittableRandom random = new SplittableRandom(1);
        return Vectors.rows(
                3 + 3 * VECTORS,
                k -> random.doubles((k < 3 ? VECTORS : 1L) * length).toArray());
    }

    /** Single calls go through as many vectors as a block has, or they alone would work in the cache. */
    private int next() {
        turn = turn % VECTORS + 1;
        return 3 * turn;
    }

    @TearDown
    public void close() {
        team.close();
    }

    @Benchmark
    public void multiply() {
        blocks.multiply(matrix, wide[0], narrow[1]);
    }

    @Benchmark
    public void multiplySingle() {
        matrix.multiply(wide[next()], narrow[4], team);
    }

    @Benchmark
    public void transposed() {
        blocks.multiplyTranspose(matrix, narrow[0], wide[1]);
    }

    @Benchmark
    public void transposedSingle() {
        matrix.multiplyTranspose(narrow[3], wide[next()], team);
    }

    @Benchmark
    public void softmax() {
        blocks.softmax(wide[0], wide[1], logSums);
    }

    @Benchmark
    public double softmaxSingle() {
        int at = next();
        return Softmax.softmax(wide[at], wide[at + 1], team);
    }

    @Benchmark
    public void step() {
        blocks.nesterovStep(wide[0], wide[1], wide[2], numbers, numbers, numbers);
    }

    @Benchmark
    public void stepSingle() {
        int at = next();
        Nesterov.step(wide[at], wide[at + 1], wide[at + 2], 0.5, 0.5, 0.5, team);
    }

    @Benchmark
    public void gradient() {
        blockOracle.evaluate(narrow[0], narrow[1], logSums);
    }

    @Benchmark
    public double gradientSingle() {
        return oracle.evaluate(narrow[3], narrow[4]);
    }
}
