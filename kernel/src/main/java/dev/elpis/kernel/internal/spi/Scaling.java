package dev.elpis.kernel.internal.spi;

/** The capability to take a step of balancing, because the rows are margins: groups of disjoint indicators. */
public interface Scaling {
    /** Returns the number of leading rows that are margins. At most one more row may follow them. */
    int margins();

    /**
     * Sets the margins' entries of {@code out} to the change in λ that one round of balancing makes, from the λ last
     * evaluated. {@code wanted} has their targets per unit of the total. Rows whose target is 0 get no change.
     */
    void balance(double[] wanted, double[] out);

    /** Returns the cost of {@link #balance}, in the unit of {@link Oracle#passCost}. */
    double balanceCost();
}
