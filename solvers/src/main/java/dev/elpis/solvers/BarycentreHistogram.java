package dev.elpis.solvers;

/** The answer to a {@link Barycentre}. */
public final class BarycentreHistogram extends Answer {
    private final double[] masses;

    BarycentreHistogram(Result figures, double[] masses) {
        super(figures);
        this.masses = masses;
    }

    /** Returns a copy of the barycentre's mass in each bin. */
    public double[] histogram() {
        return masses.clone();
    }

    @Override
    String shape() {
        return Shapes.OF_BARYCENTRE;
    }

    @Override
    public BarycentreHistogram requireOptimal() {
        super.requireOptimal();
        return this;
    }
}
