package dev.elpis.kernel.internal.spi;

/** A factorisation of an oracle's Hessian on some of its rows. Methods use it without knowing how it is stored. */
public interface Factor {
    /** Terms that a method adds off the Hessian's diagonal, such as those that tie the rows of a ball together. */
    interface Coupling {
        Coupling NONE = sink -> {};

        /** Hands over the terms. Their number, order and rows must be the same at every call. */
        void addTo(Sink sink);
    }

    /** Receives the term weight·vvᵀ, where v is {@code byRow} in the given rows and 0 elsewhere. */
    interface Sink {
        void addOuter(double weight, int[] rows, double[] byRow);
    }

    /**
     * Returns the cost of {@link #refresh}, in the unit of {@link Oracle#passCost}; +∞ if the factor is too large.
     * Until {@link #analyse} has been called, it may be a hopeful guess.
     */
    double cost();

    /** Returns the cost of {@link #solve}. */
    double solveCost();

    /**
     * Finds the true cost, and whether the budget has room. That can take as long as a few Hessians, so call it only
     * when the guess makes the factor look worthwhile. Returns the work that it did, which is 0 if the cost was known.
     */
    double analyse();

    /** Returns whether the memory that the factor lacked has come free. Its cost is then a hopeful guess again. */
    default boolean reconsider() {
        return false;
    }

    /**
     * Factors the Hessian at the λ last evaluated, plus a diagonal and the coupling. The cost must be known and finite.
     */
    void refresh(double[] diagonal);

    /** Multiplies v by the inverse of the factored matrix. Rows that are left out become 0. */
    void solve(double[] v);
}
