package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;

/**
 * The Sinkhorn divergence of two weighted clouds under squared distances: OT(a,b) − OT(a,a)/2 − OT(b,b)/2, where OT is
 * the least ⟨c,P⟩ + KL(P, a⊗b)/α over plans P. It is 0 for equal clouds, and smooth in the points, so it serves as a
 * loss. Immutable.
 */
public final class Divergence {
    private final double value;
    private final double[][] fromGradient;
    private final double[][] toGradient;

    private Divergence(double value, double[][] fromGradient, double[][] toGradient) {
        this.value = value;
        this.fromGradient = fromGradient;
        this.toGradient = toGradient;
    }

    /**
     * Solves the three transport problems, all with the same options but without their output. A cloud has a point a
     * row, and each side's masses are scaled to a total of 1.
     *
     * @throws IllegalArgumentException if α is not positive, or the points or the masses are not those of a
     *     {@link Transport}
     * @throws NotOptimalException if a solve is not optimal
     */
    public static Divergence of(
            double[][] from, double[][] to, double[] origins, double[] destinations, double alpha, Options options) {
        Checks.positive("alpha", alpha);
        Options own = options.withoutOutput();

        double[] a = shares("origins", origins);
        double[] b = shares("destinations", destinations);
        TransportPlan across = solve(from, to, a, b, alpha, own);
        TransportPlan ofFrom = solve(from, from, a, a, alpha, own);
        TransportPlan ofTo = solve(to, to, b, b, alpha, own);
        double[][] axes = byAxis(from, a, new double[from[0].length]);
        double[] centre = Vectors.of(axes.length, d -> Vectors.dot(axes[d], a));
        double[][] x = byAxis(from, a, centre);
        double[][] y = byAxis(to, b, centre);
        // The entropies of the masses cancel. By the envelope theorem, the gradient of OT in the costs is the plan.
        return new Divergence(
                (dualValue(across) - dualValue(ofFrom) / 2 - dualValue(ofTo) / 2) / alpha,
                gradient(ofFrom.apply(x), across.apply(y)),
                gradient(ofTo.apply(y), across.applyTransposed(x)));
    }

    /** Its error is the square of the margins' miss, where the objective's is that miss itself. */
    private static double dualValue(TransportPlan plan) {
        return plan.objective() - plan.gap();
    }

    private static double[] shares(String name, double[] masses) {
        Checks.nonNegative(name, masses);
        double total = Checks.positive(
                "the total of the " + name, Arrays.stream(masses).sum());
        return Vectors.map(masses, mass -> mass / total);
    }

    private static TransportPlan solve(
            double[][] from, double[][] to, double[] a, double[] b, double alpha, Options options) {
        Transport.Builder clouds = Transport.fromPoints(from, to, Transport.Metric.SQEUCLIDEAN);
        return Elpis.solve(clouds.origins(a).destinations(b).alpha(alpha).build(), options)
                .requireOptimal();
    }

    /**
     * A common centre is taken out, since the margins' errors would multiply it. They would multiply a far point
     * without mass too.
     */
    private static double[][] byAxis(double[][] points, double[] masses, double[] centre) {
        return Vectors.rows(
                centre.length, d -> Vectors.of(points.length, i -> masses[i] == 0 ? 0 : points[i][d] - centre[d]));
    }

    private static double[][] gradient(double[][] own, double[][] other) {
        return Vectors.rows(own[0].length, i -> Vectors.of(own.length, d -> 2 * (own[d][i] - other[d][i])));
    }

    /** Returns the divergence. */
    public double value() {
        return value;
    }

    /** Returns its gradient in the first cloud's points, a point a row. */
    public double[][] fromGradient() {
        return copy(fromGradient);
    }

    /** Returns its gradient in the second cloud's points. */
    public double[][] toGradient() {
        return copy(toGradient);
    }

    private static double[][] copy(double[][] rows) {
        return Arrays.stream(rows).map(double[]::clone).toArray(double[][]::new);
    }
}
