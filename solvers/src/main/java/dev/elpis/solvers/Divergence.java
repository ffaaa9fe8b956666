package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The Sinkhorn divergence of two weighted clouds under squared distances: OT(a,b) − OT(a,a)/2 − OT(b,b)/2, where OT is the least ⟨c,P⟩ + KL(P, a⊗b)/α
 * over plans P. It is 0 for equal clouds, and smooth in the points, so it serves as a loss. Immutable.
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
     * Solves the three transport problems, all with the same options but without their output. A cloud has a point a row, and each side's masses are scaled to a total of 1.
     *
     * @throws IllegalArgumentException if α is not positive, or the points or the masses are not those of a {@link Transport}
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
        double[] centre = Arrays.stream(byAxis(from, a, new double[from[0].length]))
                .mapToDouble(axis -> Vectors.dot(axis, a))
                .toArray();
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
        return Arrays.stream(masses).map(mass -> mass / total).toArray();
    }

    private static TransportPlan solve(
            double[][] from, double[][] to, double[] a, double[] b, double alpha, Options options) {
        return Elpis.solve(
                        Transport.fromPoints(from, to, Transport.Metric.SQEUCLIDEAN)
                                .origins(a)
                                .destinations(b)
                                .alpha(alpha)
                                .build(),
                        options)
                .requireOptimal();
    }

    /** A common centre is taken out, since the margins' errors would multiply it. They would multiply a far point without mass too. */
    private static double[][] byAxis(double[][] points, double[] masses, double[] centre) {
        return IntStream.range(0, centre.length)
                .mapToObj(d -> IntStream.range(0, points.length)
                        .mapToDouble(i -> masses[i] == 0 ? 0 : points[i][d] - centre[d])
                        .toArray())
                .toArray(double[][]::new);
    }

    private static double[][] gradient(double[][] own, double[][] other) {
        double[][] gradient = new double[own[0].length][own.length];
        for (int i = 0; i < gradient.length; i++) {
            for (int d = 0; d < own.length; d++) {
                gradient[i][d] = 2 * (own[d][i] - other[d][i]);
            }
        }
        return gradient;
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
