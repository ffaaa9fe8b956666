package dev.elpis.bench.jmh;

import dev.elpis.kernel.internal.factor.Cholesky;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Workers;
import java.util.SplittableRandom;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.decomposition.chol.CholeskyDecompositionBlock_DDRM;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** Newton's Cholesky factorisation beside EJML's blocked one, on one thread. */
public class Factorisation extends Timed {
    private Triangle original;
    private Triangle matrix;
    private Cholesky cholesky;
    private DMatrixRMaj full;
    private DMatrixRMaj copy;

    @Setup
    public void prepare() {
        int size = 2000 >> shrink / 2;
        SplittableRandom random = new SplittableRandom(1);
        original = new Triangle(size);
        matrix = new Triangle(size);
        cholesky = new Cholesky(matrix);
        full = new DMatrixRMaj(size, size);
        for (int i = 0; i < size; i++) {
            for (int j = 0; j <= i; j++) {
                original.rows()[i][j] = i == j ? 1 : random.nextDouble() / size;
                full.set(i, j, original.rows()[i][j]);
                full.set(j, i, original.rows()[i][j]);
            }
        }
        copy = full.copy();
    }

    @Benchmark
    public Triangle elpis() {
        matrix.clear();
        matrix.add(1, original);
        cholesky.factor(Workers.SINGLE, () -> false);
        return matrix;
    }

    @Benchmark
    public boolean ejml() {
        copy.setTo(full);
        return new CholeskyDecompositionBlock_DDRM(60).decompose(copy);
    }
}
