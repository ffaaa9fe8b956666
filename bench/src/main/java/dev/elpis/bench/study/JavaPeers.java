package dev.elpis.bench.study;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.kernel.CsrMatrix;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Softmax;
import dev.elpis.kernel.Team;
import java.util.function.Supplier;
import org.ejml.data.DMatrixRMaj;
import org.ejml.data.DMatrixSparseCSC;
import org.ejml.dense.row.mult.MatrixVectorMult_DDRM;
import org.ejml.sparse.csc.mult.MatrixVectorMult_DSCC;

/**
 * The same operations as one would write them with EJML and {@code Math.exp}. Each is checked against Elpis before it
 * is timed.
 */
final class JavaPeers {
    static final String PREFIX = "java-";

    private JavaPeers() {}

    static Supplier<Object> of(Trial trial, Input input) {
        String name = trial.operation().substring(PREFIX.length());
        if (name.equals("log-sum-exp")) {
            double[] logits = Csc.logPrior((int) trial.shape().columns());
            agree(logSumExp(logits), Softmax.logSumExp(logits));
            return () -> logSumExp(logits);
        }
        return name.equals("gradient")
                ? gradient(
                        input.matrix(trial.shape().columns()),
                        input.lambda(trial.shape().columns()))
                : product(name.startsWith("multiply"), Operations.csr(trial, input));
    }

    private static void agree(double theirs, double ours) {
        if (!(Math.abs(theirs - ours) <= 1e-8 * Math.abs(ours))) {
            throw new IllegalStateException("the peer in Java got " + theirs + " where Elpis got " + ours);
        }
    }

    private static DMatrixSparseCSC wrap(Csc data) {
        DMatrixSparseCSC matrix = new DMatrixSparseCSC(data.rows(), data.columns(), 0);
        matrix.col_idx = data.starts();
        matrix.nz_rows = data.index();
        matrix.nz_values = data.entries();
        matrix.nz_length = data.nonZeros();
        return matrix;
    }

    private static double max(double[] logits) {
        double max = Double.NEGATIVE_INFINITY;
        for (double logit : logits) {
            if (logit > max) {
                max = logit;
            }
        }
        return max;
    }

    static double logSumExp(double[] logits) {
        double max = max(logits);
        double sum = 0;
        for (double logit : logits) {
            sum += Math.exp(logit - max);
        }
        return max + Math.log(sum);
    }

    /** EJML has no compressed rows, so it gets them as the columns of the transpose. */
    private static Supplier<Object> product(boolean plain, Csc rows) {
        DMatrixSparseCSC transposed = wrap(rows);
        CsrMatrix ours = CsrMatrix.wrap(rows.columns(), rows.rows(), rows.starts(), rows.index(), transposed.nz_values);
        double[] in = Csc.logPrior(plain ? ours.columns() : ours.rows());
        double[] out = new double[plain ? ours.rows() : ours.columns()];
        Supplier<double[]> call = () -> {
            if (plain) {
                MatrixVectorMult_DSCC.mult(in, 0, transposed, out, 0);
            } else {
                MatrixVectorMult_DSCC.mult(transposed, in, 0, out, 0);
            }
            return out;
        };
        double theirs = Csc.checksum(call.get());
        if (plain) {
            ours.multiply(in, out);
        } else {
            ours.multiplyTranspose(in, out);
        }
        agree(theirs, Csc.checksum(out));
        return call::get;
    }

    /** A full matrix gets EJML's dense layout, which is the faster. */
    private static Supplier<Object> gradient(Csc data, double[] multipliers) {
        DMatrixSparseCSC sparse = wrap(data);
        DMatrixRMaj transposed = data.nonZeros() == (long) data.rows() * data.columns()
                ? DMatrixRMaj.wrap(data.columns(), data.rows(), data.entries())
                : null;
        double[] logPrior = data.logPrior();
        DMatrixRMaj lambda = new DMatrixRMaj(multipliers);
        DMatrixRMaj z = new DMatrixRMaj(data.columns(), 1);
        DMatrixRMaj ax = new DMatrixRMaj(data.rows(), 1);
        Supplier<double[]> call = () -> {
            if (transposed == null) {
                MatrixVectorMult_DSCC.mult(lambda.data, 0, sparse, z.data, 0);
            } else {
                MatrixVectorMult_DDRM.mult(transposed, lambda, z);
            }
            double sum = exponentiate(z.data, logPrior);
            if (transposed == null) {
                MatrixVectorMult_DSCC.mult(sparse, z.data, 0, ax.data, 0);
            } else {
                MatrixVectorMult_DDRM.multTransA_reorder(transposed, z, ax);
            }
            for (int i = 0; i < ax.data.length; i++) {
                ax.data[i] /= sum;
            }
            return ax.data;
        };
        double[] ours = new double[data.rows()];
        DualOracle.of(data.matrix(), logPrior, Team.single()).evaluate(lambda.data, ours);
        agree(Csc.checksum(call.get()), Csc.checksum(ours));
        return call::get;
    }

    /** Adds the log prior, exponentiates against the largest logit, and returns the sum. */
    private static double exponentiate(double[] logits, double[] logPrior) {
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
        return sum;
    }
}
