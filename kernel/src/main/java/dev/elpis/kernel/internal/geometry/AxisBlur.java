package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.block.TiledProduct;
import dev.elpis.kernel.internal.simd.Log;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;

/**
 * Applies a Gaussian kernel to the cells of a grid, as a matrix product along each axis. It works on plain doubles, so
 * its inputs are scaled to about {@link #TOP}, and only results above {@link #TRUSTED} are right. Not thread-safe.
 */
final class AxisBlur {
    /** A longer axis would have a large matrix, nearly all of it negligible. */
    static final int MAX_SIDE = 2048;

    private static final double TOP = 1e140;
    private static final double LOG_TOP = Log.of(TOP);

    /**
     * Smaller factors are taken as 0, so that no product is subnormal. All that this drops is lost in the rounding of a
     * trusted sum.
     */
    private static final double FLOOR = 1e-150;

    private static final double LOG_FLOOR = Log.of(FLOOR);
    private static final double TRUSTED = 1e-110;
    private static final int STRIP = 64;

    private final int[] sides;
    private final Workers team;
    private final TiledProduct.Doubles[] products;
    private final double[] decays;
    private final double[] blurred;
    private final Workers.Job turnStrip = (strip, worker) -> turn(strip);
    private double[] cells = {};
    private int side;

    /** The cells are numbered with the last axis running fastest. */
    AxisBlur(int[] sides, Workers team) {
        this.sides = sides;
        this.team = team;
        blurred = new double[Arrays.stream(sides).reduce(1, Math::multiplyExact)];
        products = Arrays.stream(sides)
                .mapToObj(n -> new TiledProduct.Doubles(n, n, blurred.length / n, team))
                .toArray(TiledProduct.Doubles[]::new);
        decays = Vectors.over(sides, n -> Double.NaN);
    }

    /** Sets the weight of k cells along an axis to exp(−decay·k²). */
    void use(int axis, double decay) {
        use(axis, decay, false);
    }

    /** The same, perhaps times k². */
    void use(int axis, double decay, boolean squares) {
        if (decay == decays[axis] && !squares) {
            return;
        }
        int n = sides[axis];
        double[] taps = new double[2 * n - 1];
        Arrays.setAll(taps, k -> {
            double square = (k - n + 1.0) * (k - n + 1.0);
            return floored(TOP * StrictMath.exp(-decay * square) * (squares ? square : 1));
        });
        double[] matrix = new double[n * n];
        for (int i = 0; i < n; i++) {
            System.arraycopy(taps, n - 1 - i, matrix, i * n, n);
        }
        products[axis].setLeft(matrix);
        decays[axis] = squares ? Double.NaN : decay;
    }

    private static double floored(double value) {
        return value < FLOOR ? 0 : value;
    }

    /** Returns what to take from f before it is exponentiated, which is not finite if f has no weight. */
    static double shift(double[] f) {
        return Simd.get().max(f, 0, f.length) - LOG_TOP;
    }

    /** Returns −∞ for the logarithm of a factor that is taken as 0. */
    static double flooredLog(double log) {
        return log < LOG_FLOOR ? Double.NEGATIVE_INFINITY : log;
    }

    /** Sets {@code out} to exp(f − shift) and returns the shift. */
    static double exponentiate(double[] f, double[] out) {
        double shift = shift(f);
        Simd.get().exp(f, 0, f.length, shift, out);
        for (int k = 0; k < f.length; k++) {
            out[k] = floored(out[k]);
        }
        return shift;
    }

    /**
     * Replaces sums by their logarithms plus the shift. Returns whether all can be trusted whose margins are positive.
     */
    static boolean takeLogarithms(double[] sums, double shift, double[] margins) {
        for (int k = 0; k < sums.length; k++) {
            if (margins[k] > 0 && !(sums[k] >= TRUSTED)) {
                return false;
            }
        }
        Simd.get().log(sums, sums.length, sums);
        Simd.get().affine(sums, 0, sums.length, -shift, 1, sums, 0);
        return Double.isFinite(shift);
    }

    /** Blurs in place. Each product works on the first axis, which then becomes the last. */
    void apply(double[] values) {
        cells = values;
        for (int axis = 0; axis < sides.length; axis++) {
            side = sides[axis];
            products[axis].multiply(cells, blurred);
            team.run((blurred.length / side + STRIP - 1) / STRIP, turnStrip);
        }
    }

    private void turn(int strip) {
        int lines = blurred.length / side;
        int end = Math.min(lines, (strip + 1) * STRIP);
        // Eight lines fill a cache line of the input, and more at a time would evict each other.
        for (int first = strip * STRIP; first < end; first += 8) {
            for (int k = 0; k < side; k++) {
                for (int line = first; line < Math.min(end, first + 8); line++) {
                    cells[line * side + k] = floored(blurred[k * lines + line] * (1 / TOP));
                }
            }
        }
    }
}
