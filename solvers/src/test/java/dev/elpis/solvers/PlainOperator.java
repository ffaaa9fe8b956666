package dev.elpis.solvers;

import dev.elpis.kernel.LinearOperator;
import java.util.Arrays;

/** A dense matrix that is known to the solver only by its products. */
public class PlainOperator implements LinearOperator {
    private final double[][] a;

    public PlainOperator(double[]... a) {
        this.a = a;
    }

    @Override
    public int rows() {
        return a.length;
    }

    @Override
    public int columns() {
        return a[0].length;
    }

    @Override
    public void multiply(double[] x, double[] out) {
        Arrays.fill(out, 0);
        for (int j = 0; j < a.length; j++) {
            for (int i = 0; i < x.length; i++) {
                out[j] += a[j][i] * x[i];
            }
        }
    }

    @Override
    public void multiplyTranspose(double[] y, double[] out) {
        Arrays.fill(out, 0);
        for (int j = 0; j < a.length; j++) {
            for (int i = 0; i < out.length; i++) {
                out[i] += a[j][i] * y[j];
            }
        }
    }
}
