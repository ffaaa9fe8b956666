package dev.elpis.solvers.internal.method.descent;

import dev.elpis.kernel.internal.util.Vectors;

/**
 * Finds the multiplier f = −α of a mean cost, by secant steps between rounds of balancing. A new f costs a pass with
 * exponentials, so f moves only once the margins are good enough to show which way it must go.
 */
final class CostSearch {
    /** f grows or shrinks by at most this factor in a step, which makes the search a continuation too. */
    private static final double GROWTH = 4;

    /** f stays until at most this share of the trips go to the wrong destinations. */
    private static final double ROUGH = 0.02;

    /** A shorter step than this share of f says more about the errors of the multipliers than about their tangent. */
    private static final double SECANT = 0.01;

    /** After a step of this share of f, earlier rounds of balancing say little about later ones. */
    private static final double FAR = 0.2;

    private final double[] wanted;
    private final int row;

    /** How the margins' multipliers change with f, and where they were at the last step. */
    private final double[] tangent;

    private final double[] last;
    private double lastMiss = Double.NaN;
    private double lastStep;
    private int roundsSinceStep;

    CostSearch(double[] wanted) {
        this.wanted = wanted;
        row = wanted.length;
        tangent = new double[row];
        // At f = 0 each destination's multiplier is the logarithm of its share.
        last = Vectors.of(row + 1, j -> j < row && wanted[j] > 0 ? Vectors.log(wanted[j]) : 0);
    }

    /** Sets {@code out} to a step of f, with the change of the other multipliers that it needs, if one is due. */
    boolean propose(Iterate at, double total, double[] out) {
        double[] lambda = at.point.lambda;
        double f = lambda[row];
        if (Double.isNaN(lastMiss) || Math.abs(lastStep) > SECANT * Math.abs(f)) {
            follow(lambda);
        }
        double wrong = 0;
        double miss = at.gradient[row];
        double gradientSquares = 0;
        double tangentSquares = 0;
        for (int j = 0; j < row; j++) {
            if (wanted[j] > 0) {
                wrong += Math.abs(at.gradient[j]);
                // This is the miss that would be left if the margins were met.
                miss += tangent[j] * at.gradient[j];
                gradientSquares += at.gradient[j] * at.gradient[j] / wanted[j];
                tangentSquares += tangent[j] * tangent[j] * wanted[j];
            }
        }
        if (roundsSinceStep++ == 0
                || wrong > ROUGH * total
                || !(Math.sqrt(gradientSquares * tangentSquares) < Math.abs(miss))) {
            return false;
        }
        lastStep = next(f, miss, at.curvature[row]) - f;
        lastMiss = miss;
        roundsSinceStep = 0;
        Vectors.copy(lambda, last);
        for (int j = 0; j < row; j++) {
            out[j] = lastStep * tangent[j];
        }
        out[row] = lastStep;
        return true;
    }

    /** Returns whether the last step changed the problem so much that earlier steps say little about it. */
    boolean wentFar() {
        return Math.abs(lastStep) > FAR * Math.abs(last[row]);
    }

    private void follow(double[] lambda) {
        double run = lambda[row] - last[row];
        double mean = 0;
        for (int j = 0; j < row; j++) {
            tangent[j] = wanted[j] > 0 && run != 0 ? (lambda[j] - last[j]) / run : 0;
            mean += wanted[j] * tangent[j];
        }
        for (int j = 0; j < row; j++) {
            tangent[j] -= wanted[j] > 0 ? mean : 0;
        }
    }

    /** The mean cost tends to its limit like 1/f, so the secant is drawn over 1/f unless f is heading for 0. */
    private double next(double f, double miss, double variance) {
        double slope = (miss - lastMiss) / lastStep;
        boolean outwards = miss * f < 0;
        if (!(slope > 0)) {
            // The variance of the costs bounds the slope, so this Newton step is never too long.
            double cautious = variance > 0 ? f - miss / variance : f;
            return outwards && Double.isNaN(lastMiss)
                    ? Math.copySign(Math.max(Math.abs(cautious), 2 * Math.abs(f)), f)
                    : cautious;
        }
        double linear = f - miss / slope;
        if (last[row] * f <= 0 || (!outwards && linear / f < 1 / GROWTH)) {
            return linear;
        }
        return f / Math.max(1 / GROWTH, 1 + miss / (slope * last[row]));
    }
}
