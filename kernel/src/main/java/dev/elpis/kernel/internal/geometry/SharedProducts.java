package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.block.TiledProduct;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes the two products of a sweep over one seed for several solves at once, as matrix products. */
final class SharedProducts implements SharedPass {
    private static final int K = SharedPass.MAX_SOLVES;

    /**
     * A smaller seed stays in L2 from one solve's sweep to the next, and a sweep is over before the solves have met.
     */
    private static final long MIN_CELLS = 1 << 17;

    /** One solve's side of the sweep. */
    interface Request {
        double[] scalings();

        /** Takes an origin's sum of weights, and returns what its row is multiplied by. */
        double scale(int origin, double sum);

        /** Returns the array for the sums by destination. */
        double[] sums();
    }

    private final double[][] cells;
    private final TiledProduct<double[]> forward;
    private final TiledProduct<double[]> backward;
    private final double[] byOrigin;
    private final double[] byDestination;

    private SharedProducts(double[][] cells, Workers team) {
        this.cells = cells;
        int height = cells.length;
        int width = cells[0].length;
        forward = new TiledProduct.Doubles(height, width, K, team);
        backward = new TiledProduct.Doubles(width, height, K, team);
        byOrigin = new double[height * K];
        byDestination = new double[width * K];
        double[] flat = new double[height * width];
        for (int i = 0; i < height; i++) {
            System.arraycopy(cells[i], 0, flat, i * width, width);
        }
        forward.setLeft(flat);
        for (int i = 0; i < height; i++) {
            for (int j = 0; j < width; j++) {
                flat[j * height + i] = cells[i][j];
            }
        }
        backward.setLeft(flat);
    }

    static Optional<SharedPass> ifTheyPay(double[][] cells, Resources resources) {
        long size = (long) cells.length * cells[0].length;
        return size >= MIN_CELLS
                        && size <= Checks.MAX_LENGTH / K
                        && resources.memory().claimQuietly("shared sweeps", 3.0 * Double.BYTES * size)
                ? Optional.of(new SharedProducts(cells, resources.team()))
                : Optional.empty();
    }

    @Override
    public Object data() {
        return cells;
    }

    @Override
    public void serve(@Nullable Object[] requests) {
        for (int v = 0; v < K; v++) {
            double[] scalings = requests[v] instanceof Request request ? request.scalings() : null;
            for (int j = 0; j < cells[0].length; j++) {
                byDestination[j * K + v] = scalings == null ? 0 : scalings[j];
            }
        }
        forward.multiply(byDestination, byOrigin);
        for (int v = 0; v < K; v++) {
            for (int i = 0; requests[v] instanceof Request request && i < cells.length; i++) {
                byOrigin[i * K + v] = request.scale(i, byOrigin[i * K + v]);
            }
        }
        backward.multiply(byOrigin, byDestination);
        for (int v = 0; v < K; v++) {
            for (int j = 0; requests[v] instanceof Request request && j < cells[0].length; j++) {
                request.sums()[j] = byDestination[j * K + v];
            }
        }
    }
}
