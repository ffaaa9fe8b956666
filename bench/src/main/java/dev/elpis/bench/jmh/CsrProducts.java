package dev.elpis.bench.jmh;

import dev.elpis.kernel.CsrMatrix;
import java.io.IOException;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.sparse.csc.mult.MatrixVectorMult_DSCC;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The stand-alone products on one thread: with the general workload's long rows, and its transpose's short ones. */
public class CsrProducts extends Timed {
    @Param({"long", "short"})
    public String rows;

    private CsrMatrix matrix;
    private DMatrixSparseCSC transposed;
    private double[] x;
    private double[] y;
    private double[] ax;
    private double[] aty;

    @Setup
    public void prepare() throws IOException {
        Csc general = Workload.GENERAL.generate(shrink);
        Csc data = rows.equals("long") ? general.transposed() : general;
        matrix = CsrMatrix.wrap(data.columns(), data.rows(), data.starts(), data.index(), data.entries());
        transposed = ScalarGradient.wrap(data);
        x = data.lambda();
        y = data.logPrior();
        ax = new double[y.length];
        aty = new double[x.length];
        if (Math.abs(Csc.checksum(multiply()) / Csc.checksum(ejmlMultiply()) - 1)
                        + Math.abs(Csc.checksum(multiplyTranspose()) / Csc.checksum(ejmlMultiplyTranspose()) - 1)
                > 1e-8) {
            throw new IllegalStateException("EJML's products differ from ours");
        }
    }

    @Benchmark
    public double[] multiply() {
        matrix.multiply(x, ax);
        return ax;
    }

    @Benchmark
    public double[] multiplyTranspose() {
        matrix.multiplyTranspose(y, aty);
        return aty;
    }

    @Benchmark
    public double[] ejmlMultiply() {
        MatrixVectorMult_DSCC.mult(x, 0, transposed, ax, 0);
        return ax;
    }

    @Benchmark
    public double[] ejmlMultiplyTranspose() {
        MatrixVectorMult_DSCC.mult(transposed, y, 0, aty, 0);
        return aty;
    }
}
