package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.block.TiledProduct;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.plan.Distance;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;

/** Computes all distances between points of many dimensions at once, as |x|² + |y|² − 2⟨x,y⟩ with a matrix product. */
final class PointTable {
    /** With fewer coordinates a cost is as quick to compute as to fetch. */
    private static final int MIN_DIMENSIONS = 8;

    /** A squared distance below this share of |x|² + |y|² has lost digits, and is summed directly. */
    private static final double CANCELLED = 1e-3;

    private PointTable() {}

    /** Returns whether the product applies, and the default budget has room for the table and the kernel matrix. */
    static boolean pays(PointCosts rule) {
        double origins = rule.from().length;
        double destinations = rule.to()[0].length;
        double coordinates = (origins + destinations) * rule.to().length;
        return rule.form() != Distance.MAGNITUDES
                && rule.to().length >= MIN_DIMENSIONS
                && Math.max(origins * destinations, coordinates) <= Checks.MAX_LENGTH
                && new Budget(Double.NaN).hasRoom("the costs", 14 * (origins * destinations + coordinates));
    }

    static DenseArray of(PointCosts rule) {
        int origins = rule.from().length;
        int destinations = rule.to()[0].length;
        int dimensions = rule.to().length;
        // The points are centred, so that an offset costs no digits.
        double[] centre = Vectors.of(dimensions, d -> Vectors.sum(rule.to()[d]) / destinations);
        double[] left = new double[origins * dimensions];
        double[] right = new double[dimensions * destinations];
        double[] ofOrigins = new double[origins];
        double[] ofDestinations = new double[destinations];
        for (int i = 0; i < origins; i++) {
            for (int d = 0; d < dimensions; d++) {
                left[i * dimensions + d] = rule.from()[i][d] - centre[d];
            }
            ofOrigins[i] = Simd.get().dot(left, i * dimensions, left, i * dimensions, dimensions);
        }
        for (int d = 0; d < dimensions; d++) {
            Simd.get().affine(rule.to()[d], 0, destinations, centre[d], 1, right, d * destinations);
            for (int j = 0; j < destinations; j++) {
                ofDestinations[j] += right[d * destinations + j] * right[d * destinations + j];
            }
        }
        double[] cells = new double[origins * destinations];
        Workers team = Workers.forEntries((long) cells.length * dimensions);
        TiledProduct.Doubles product = new TiledProduct.Doubles(origins, dimensions, destinations, team);
        product.setLeft(left);
        product.multiply(right, cells);
        team.runEach(origins, (i, worker) -> {
            for (int j = 0; j < destinations; j++) {
                double norms = ofOrigins[i] + ofDestinations[j];
                double square = norms - 2 * cells[i * destinations + j];
                cells[i * destinations + j] = square > CANCELLED * norms ? square : rule.sum(i, j);
            }
            rule.finish(cells, i * destinations, (i + 1) * destinations);
        });
        return DenseArray.of(origins, destinations, cells);
    }
}
