package dev.elpis.kernel.internal.layout;

/** A few dense rows beside sparse ones, such as an income beside the indicators of a survey. */
final class MixedBlock extends Block {
    private final DenseBlock dense;
    private final Block sparse;

    MixedBlock(DenseBlock dense, Block sparse) {
        super(dense.first, dense.columns);
        this.dense = dense;
        this.sparse = sparse;
    }

    @Override
    public void gather(double[] lambda, double[] z) {
        dense.gather(lambda, z);
        sparse.gather(lambda, z);
    }

    @Override
    public void scatter(double[] x, double[] sums) {
        dense.scatter(x, sums);
        sparse.scatter(x, sums);
    }

    @Override
    public void scatterSquares(double[] w, double[] sums) {
        dense.scatterSquares(w, sums);
        sparse.scatterSquares(w, sums);
    }

    @Override
    public void scatterDeviations(double[] x, double[] centres, double[] ones, double[] rest) {
        dense.scatterDeviations(x, centres, ones, rest);
        sparse.scatterDeviations(x, centres, ones, rest);
    }

    @Override
    void unpack(Entries out) {
        dense.unpack(out);
        sparse.unpack(out);
    }

    @Override
    int entries() {
        return dense.entries() + sparse.entries();
    }

    @Override
    double passCost() {
        return sparse.passCost() + 0.4 * dense.entries();
    }

    @Override
    long bytes() {
        return dense.bytes() + sparse.bytes();
    }
}
