package dev.elpis.solvers.internal.derivative;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import java.util.Locale;

/**
 * Solves Ay + Su = db by iterative refinement, and checks it on the very y that is handed out. Each row that binds may
 * be missed by the usual share of its size, which is |db| + |A D h| + Σ|a|·|y| + Σ|a|·D times the
 * {@link Response#level}.
 */
final class LinearSolve {
    private static final int MAX_ROUNDS = 12;

    /** A round that leaves more than this share of the error calls for better means. */
    private static final double SLOW = 0.01;

    /**
     * Without a factor a round is dear, and floats end the first just short of the aim. So this many times the aim will
     * do.
     */
    private static final double NEAR_ENOUGH = 10;

    /** A row that the Hessian takes for empty cannot be corrected, so its size has this floor. */
    private static final double LEAST_WEIGHT = 1e10 * Hessian.EMPTY;

    private final Hessian hessian;
    private final Response response;
    private final double[] db;
    private final double[] u;
    private final double[] misses;
    private final double[] sizes;

    /** The part of each size that does not depend on u. */
    private final double[] given;

    private int worst;

    LinearSolve(Hessian hessian, Response response, double[] db) {
        this.hessian = hessian;
        this.response = response;
        this.db = db;
        u = new double[db.length];
        misses = new double[db.length];
        sizes = new double[db.length];
        response.evaluate(u, misses);
        Checks.that(
                Double.isFinite(response.level()),
                "a derivative needs numbers that are finite, wherever the answer can move");
        given = Vectors.of(db.length, j -> Math.abs(db[j]) + Math.abs(misses[j]));
    }

    /** Returns u, at which the response then stands. */
    double[] solve(double tolerance, double rounding) {
        double allowed = Allowances.share(tolerance) + rounding;
        double aim = allowed / 100 + rounding;
        double error = measure(Double.POSITIVE_INFINITY);
        expectLevel();
        boolean exact = false;
        int idle = 0;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            hessian.solve(misses, Vectors.map(sizes, size -> aim / 2 * size), exact);
            Vectors.add(1, misses, u);
            response.evaluate(u, misses);
            double before = error;
            error = measure(aim);
            double enough = hessian.isFactored() ? aim : NEAR_ENOUGH * aim;
            if (error <= Math.min(enough, allowed) || Thread.currentThread().isInterrupted()) {
                break;
            }
            if (!hessian.factorIfDue() && error > SLOW * before) {
                if (exact && !hessian.factorWithin(Double.POSITIVE_INFINITY) && error > before / 2 && ++idle == 2) {
                    break;
                }
                exact = true;
            }
        }
        if (!(error <= allowed)) {
            throw new ArithmeticException(failure(error));
        }
        return u;
    }

    /**
     * A change of one target alone has no level yet, which would leave the other rows no goal. So the first round
     * guesses it from the diagonal.
     */
    private void expectLevel() {
        double level = 0;
        for (int j = 0; j < misses.length; j++) {
            level = Math.max(
                    level, hessian.moves(j) ? Math.abs(misses[j]) * (response.weight(j) / hessian.diagonal[j]) : 0);
        }
        for (int j = 0; j < misses.length; j++) {
            sizes[j] += level * response.weight(j);
        }
    }

    /**
     * Turns Ay into the misses, and returns the largest share of its size. Σ|a|·|y| is found only if that exceeds the
     * aim without it.
     */
    private double measure(double aim) {
        for (int j = 0; j < misses.length; j++) {
            misses[j] = hessian.binds[j] ? db[j] - misses[j] - hessian.softness[j] * u[j] : 0;
            sizes[j] = given[j] + response.level() * (response.weight(j) + LEAST_WEIGHT) + Double.MIN_NORMAL;
        }
        if (largestShare() > aim) {
            Vectors.add(1, response.sizes(), sizes);
        }
        return largestShare();
    }

    private double largestShare() {
        double largest = 0;
        for (int j = 0; j < misses.length; j++) {
            double share = Math.abs(misses[j]) / sizes[j];
            worst = share > largest ? j : worst;
            largest = Math.max(largest, share);
        }
        return largest;
    }

    private String failure(double error) {
        String missed = String.format(
                Locale.ROOT,
                "the derivative was not found: its equation for %s is missed by %.2g of its size",
                response.rowName(worst),
                error);
        if (Thread.currentThread().isInterrupted()) {
            return missed + ", because the thread was interrupted";
        }
        return Vectors.norm(db) == 0
                ? missed
                : missed
                        + ". Targets that depend on each other must move together, and one that forces x to a bound cannot move";
    }
}
