package dev.elpis.solvers.internal.derivative;

/**
 * The change y = D(h + Aᵀu) of an answer, where h is the change of the log prior and u that of the multipliers. Both
 * derivatives look for the u at which Ay + Su = db. Forward, y is the change of x. In reverse, h is the given gradient
 * and db is 0; then y is ∂L/∂ℓ and −u is ∂L/∂b.
 */
public interface Response {
    /** Forms y and sets {@code ay}, in one pass. The first call, at u = 0, is never the last. */
    void evaluate(double[] u, double[] ay);

    /** Returns the mean of |h| + |h + Aᵀu| under the weights D, at the last evaluation. */
    double level();

    /** Returns Σ|a|·D of a row. */
    double weight(int row);

    /** Returns Σ|a|·|y| of each row, at the last evaluation. It may take a pass. */
    double[] sizes();

    String rowName(int row);
}
