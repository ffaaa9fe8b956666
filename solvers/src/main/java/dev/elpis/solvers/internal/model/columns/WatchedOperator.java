package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Monitor;
import java.util.Optional;

/** A user's operator, whose first NaN ends the solve with the name of the product that gave it. */
record WatchedOperator(LinearOperator operator, Monitor monitor) implements LinearOperator {
    /** Beyond this, a NaN may come from an overflow that is the solver's own fault. */
    private static final double MAX_INPUT = 1e100;

    static LinearOperator of(LinearOperator operator, Monitor monitor) {
        return operator instanceof Matrix ? operator : new WatchedOperator(operator, monitor);
    }

    @Override
    public int rows() {
        return operator.rows();
    }

    @Override
    public int columns() {
        return operator.columns();
    }

    @Override
    public Optional<double[]> rowMagnitudes() {
        return operator.rowMagnitudes();
    }

    @Override
    public void multiply(double[] x, double[] out) {
        operator.multiply(x, out);
        check("multiply", "row", x, out);
    }

    @Override
    public void multiplyTranspose(double[] y, double[] out) {
        operator.multiplyTranspose(y, out);
        check("multiplyTranspose", "column", y, out);
    }

    private void check(String method, String place, double[] in, double[] out) {
        boolean suspect = !Double.isFinite(Vectors.sum(out)) && Vectors.norm(in) < MAX_INPUT;
        int at = suspect ? Indices.first(out.length, k -> !Double.isFinite(out[k])) : -1;
        if (at >= 0) {
            monitor.fail("the operator's " + method + " returned " + out[at] + " in " + place + " " + at);
        }
    }
}
