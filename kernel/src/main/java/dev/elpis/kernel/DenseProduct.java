package dev.elpis.kernel;

import dev.elpis.kernel.internal.block.TiledProduct;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Workers;
import org.jspecify.annotations.Nullable;

/**
 * The product C = AB of dense matrices of one shape, which are stored row by row in flat arrays. It keeps packed copies
 * of A and B, so after the first product of each precision it allocates nothing. The bits do not depend on the team.
 * Not thread-safe.
 *
 * <pre>{@code
 * DenseProduct.of(2, 3, 1, Team.single()).multiply(new double[] {1, 2, 3, 4, 5, 6}, new double[] {1, 0, 1}, c);  // c is {4, 10}
 * }</pre>
 */
public final class DenseProduct {
    private final int rows;
    private final int inner;
    private final int columns;
    private final Workers team;
    private @Nullable TiledProduct<double[]> doubles;
    private @Nullable TiledProduct<float[]> floats;

    private DenseProduct(int rows, int inner, int columns, Workers team) {
        this.rows = rows;
        this.inner = inner;
        this.columns = columns;
        this.team = team;
    }

    /**
     * Makes the product of an A of rows × inner and a B of inner × columns.
     *
     * @throws IllegalArgumentException if a size is negative, or a matrix has more cells than an array can
     */
    public static DenseProduct of(int rows, int inner, int columns, Team team) {
        Checks.that(rows >= 0 && inner >= 0 && columns >= 0, "a matrix cannot have a negative size");
        Checks.size(
                "the cells of a matrix",
                Math.max((long) inner * Math.max(rows, columns), (long) rows * columns),
                Checks.MAX_LENGTH);
        return new DenseProduct(rows, inner, columns, Workers.of(team));
    }

    /**
     * Sets c to ab.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    public void multiply(double[] a, double[] b, double[] c) {
        check(a.length, b.length, c.length);
        doubles = doubles != null ? doubles : new TiledProduct.Doubles(rows, inner, columns, team);
        doubles.setLeft(a);
        doubles.multiply(b, c);
    }

    /**
     * Sets c to ab, summing in floats.
     *
     * @throws IllegalArgumentException if an array has the wrong length
     */
    public void multiply(float[] a, float[] b, float[] c) {
        check(a.length, b.length, c.length);
        floats = floats != null ? floats : new TiledProduct.Floats(rows, inner, columns, team);
        floats.setLeft(a);
        floats.multiply(b, c);
    }

    private void check(int a, int b, int c) {
        Checks.length("a", a, rows * inner);
        Checks.length("b", b, inner * columns);
        Checks.length("c", c, rows * columns);
    }
}
