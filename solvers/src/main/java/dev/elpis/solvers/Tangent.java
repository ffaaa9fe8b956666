package dev.elpis.solvers;

/**
 * A number for each input of a {@link Problem}: a gradient by them, or a change of them. The arrays are not copied.
 *
 * @param b one for each row. For a range, it belongs to the end that binds, and counts for nothing if neither does
 * @param logPrior one for each column's ln ξ. Under a user's own objective f, it belongs to ℓ in f(x) − ℓx
 * @param total that of a fixed total, or of an upper limit that binds
 */
@SuppressWarnings("ArrayRecordComponent")
public record Tangent(double[] b, double[] logPrior, double total) {}
