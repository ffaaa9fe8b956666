package dev.elpis.kernel.internal.oracle;

import dev.elpis.kernel.internal.spi.ColumnOracle;

/** Entropy over a matrix that is at hand, with a total that is fixed or an upper limit. */
public final class EntropyOracle extends TotalOracle<SoftmaxOracle> implements ColumnOracle {
    private final double total;

    public EntropyOracle(SoftmaxOracle unit, double total, boolean atMost) {
        super(unit, total, atMost);
        this.total = total;
    }

    @Override
    public void primal(double[] x) {
        unit().primal(mass(), x);
    }

    @Override
    public Measured measure(double[] x, double[] ax) {
        return unit().measure(x, ax);
    }

    @Override
    public double shift(double[] delta, double[] x) {
        return unit().shift(delta, mass() == total, x);
    }
}
