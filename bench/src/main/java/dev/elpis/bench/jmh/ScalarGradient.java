package dev.elpis.bench.jmh;

import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Team;
import java.io.IOException;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.dense.row.mult.MatrixVectorMult_DDRM;
import org.ejml.sparse.csc.mult.MatrixVectorMult_DSCC;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The same gradient as one would write it with EJML and {@code Math.exp}, in the faster of its layouts. */
public class ScalarGradient extends Timed {
    @Param({"GENERAL", "POWER_LAW", "CATEGORICAL", "DENSE", "TALL"})
    public Workload workload;

    private DMatrixSparseCSC sparse;
    private @Nullable DMatrixRMaj denseTransposed;
    private double[] logPrior;
    private DMatrixRMaj lambda;
    private DMatrixRMaj z;
    private DMatrixRMaj ax;

    static DMatrixSparseCSC wrap(Csc data) {
        DMatrixSparseCSC matrix = new DMatrixSparseCSC(data.rows(), data.columns(), 0);
        matrix.col_idx = data.starts();
        matrix.nz_rows = data.index();
        matrix.nz_values = data.entries();
        matrix.nz_length = data.index().length;
        return matrix;
    }

    @Setup
    public void prepare() throws IOException {
        Csc data = workload.generate(shrink);
        sparse = wrap(data);
        denseTransposed = workload == Workload.DENSE || workload == Workload.NARROW
                ? DMatrixRMaj.wrap(data.columns(), data.rows(), data.entries())
                : null;
        logPrior = data.logPrior();
        lambda = new DMatrixRMaj(data.lambda());
        z = new DMatrixRMaj(data.columns(), 1);
        ax = new DMatrixRMaj(data.rows(), 1);
        double[] expected = new double[data.rows()];
        double logZ = DualOracle.of(data.matrix(), logPrior, Team.single()).evaluate(lambda.data, expected);
        if (!(Math.abs(ejml() - logZ) + Math.abs(Csc.checksum(ax.data) / Csc.checksum(expected) - 1) < 1e-9)) {
            throw new IllegalStateException("EJML's gradient differs from ours");
        }
    }

    @Benchmark
    public double ejml() {
        if (denseTransposed == null) {
            MatrixVectorMult_DSCC.mult(lambda.data, 0, sparse, z.data, 0);
        } else {
            MatrixVectorMult_DDRM.mult(denseTransposed, lambda, z);
        }
        double[] logits = z.data;
        double max = Double.NEGATIVE_INFINITY;
        for (int j = 0; j < logits.length; j++) {
            logits[j] += logPrior[j];
            if (logits[j] > max) {
                max = logits[j];
            }
        }
        double sum = 0;
        for (int j = 0; j < logits.length; j++) {
            logits[j] = Math.exp(logits[j] - max);
            sum += logits[j];
        }
        if (denseTransposed == null) {
            MatrixVectorMult_DSCC.mult(sparse, logits, 0, ax.data, 0);
        } else {
            MatrixVectorMult_DDRM.multTransA_reorder(denseTransposed, z, ax);
        }
        for (int i = 0; i < ax.data.length; i++) {
            ax.data[i] /= sum;
        }
        return max + Math.log(sum);
    }
}
