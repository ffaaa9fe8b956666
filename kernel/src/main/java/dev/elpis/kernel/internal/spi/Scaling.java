package dev.elpis.kernel.internal.spi;

import org.jspecify.annotations.Nullable;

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

    /**
     * Returns the margins at the λ last evaluated if they are unknowns themselves, and otherwise null. Such rows are
     * differences with the target 0, and {@link #balance} does not read {@code wanted}.
     */
    default double @Nullable [] floatingMargins() {
        return null;
    }

    /**
     * Returns combinations of the margins that are the same in every column, and so lie in the Hessian's null space; or
     * null if none are known. The result has a column for each margin, with the combinations that it is in and its sign
     * there.
     */
    default @Nullable CompressedColumns dependencies() {
        return null;
    }

    /**
     * Returns whether {@link #balance} takes {@code wanted} as upper limits, and keeps their multipliers from being
     * positive.
     */
    default boolean heedsLimits() {
        return false;
    }
}
