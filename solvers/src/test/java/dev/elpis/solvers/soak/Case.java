package dev.elpis.solvers.soak;

import dev.elpis.solvers.Options;
import dev.elpis.solvers.Result;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;

/** A small problem written out in full, whichever model states it to the solver. */
final class Case {
    static final double INF = Double.POSITIVE_INFINITY;

    enum Objective {
        ENTROPY,
        CHI_SQUARE,
        /** Σ ξᵢ(t²/2 + t³/3) with t = xᵢ/ξᵢ, as a user's own objective. */
        CUBIC,
        /** The logit distance, whose bounds on the ratio are those on x over the prior. */
        LOGIT
    }

    /** What the user says of Σx. A calibration's total is only implied by its targets. */
    enum Sum {
        FIXED,
        AT_MOST,
        IMPLIED,
        FREE
    }

    /** A ball around the origin if the radius is a number, and otherwise a cone with its apex there. */
    record Region(int[] rows, double[] origin, double radius) {}

    /** What a solve returned. */
    record Solved(Result result, double[] x) {}

    final double[][] a;
    final int m;
    final int n;
    final double[] logPrior;
    final double[] minX;
    final double[] maxX;
    final double[] lower;
    final double[] upper;
    final double[] weights;
    final List<Region> regions = new ArrayList<>();
    Objective objective = Objective.ENTROPY;
    Sum sum = Sum.FIXED;
    double total = 1;

    /** The constant f′(x) − Aᵀλ, where the model promises one; otherwise NaN. */
    double constant = Double.NaN;

    /** Whether the targets were taken from a point of the domain. */
    boolean feasible = true;

    /** The prior as the model's own function reads it, if that takes no logarithms. */
    double[] prior;

    double tolerance = 1e-9;
    Supplier<Solved> solver;
    private Options given;

    Case(int m, int n) {
        this.m = m;
        this.n = n;
        a = new double[m][n];
        logPrior = new double[n];
        minX = new double[n];
        maxX = new double[n];
        lower = new double[m];
        upper = new double[m];
        weights = new double[m];
        Arrays.fill(maxX, INF);
    }

    Options options() {
        return given != null
                ? given
                : Options.builder().threads(1).tolerance(tolerance).build();
    }

    Solved solve(Options options) {
        given = options;
        return solver.get();
    }

    /** Rounds the targets. With few digits they may then clash. */
    void round(int digits) {
        Twist.round(lower, digits);
        Twist.round(upper, digits);
        feasible &= digits >= 11;
    }

    /** Returns a row times x, rounded once. */
    double row(int j, double[] x) {
        return dot(a[j], x).doubleValue();
    }

    static BigDecimal dot(double[] u, double[] v) {
        BigDecimal sum = BigDecimal.ZERO;
        for (int i = 0; i < u.length; i++) {
            if (u[i] != 0 && v[i] != 0) {
                sum = sum.add(new BigDecimal(u[i]).multiply(new BigDecimal(v[i])));
            }
        }
        return sum;
    }

    static BigDecimal sum(double[] x) {
        return Arrays.stream(x).mapToObj(BigDecimal::new).reduce(BigDecimal.ZERO, BigDecimal::add);
    }

    double[] column(int i) {
        return Arrays.stream(a).mapToDouble(row -> row[i]).toArray();
    }

    @Override
    public String toString() {
        return objective + " " + sum + " " + total + "\nA "
                + Arrays.deepToString(a).replace("], ", "],\n   ") + "\nlower " + Arrays.toString(lower)
                + "\nupper " + Arrays.toString(upper) + "\nweights " + Arrays.toString(weights) + "\nlog prior "
                + Arrays.toString(logPrior)
                + "\nmin x " + Arrays.toString(minX) + "\nmax x " + Arrays.toString(maxX) + "\nregions "
                + regions.stream()
                        .map(r -> Arrays.toString(r.rows) + Arrays.toString(r.origin) + r.radius)
                        .toList();
    }
}
