package dev.elpis.kernel.internal.spi;

/** A factorisation of an oracle's Hessian on some of its rows. Methods use it without knowing how it is stored. */
public interface Factor {
    /** Entries that a method adds to the Hessian, such as those that tie the rows of a ball together. */
    interface Coupling {
        void addTo(Sink sink);
    }

    /** Receives an entry of the lower triangle, by the oracle's row numbers. */
    interface Sink {
        void add(int row, int column, double value);
    }

    /** Returns the cost of {@link #refresh}, in the unit of {@link Oracle#passCost}; +∞ if the factor is too large. */
    double cost();

    /** Returns the cost of {@link #solve}. */
    double solveCost();

    /** Factors the Hessian at the λ last evaluated, plus a diagonal and the coupling. The first call takes the memory. */
    void refresh(double[] diagonal, Coupling coupling);

    /** Multiplies v by the inverse of the factored matrix. Rows that are left out become 0. */
    void solve(double[] v);
}
