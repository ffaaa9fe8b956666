package dev.elpis.kernel.internal.spi;

import dev.elpis.kernel.internal.simd.Log;

/** Costs that are computed whenever they are needed. It is thread-safe. */
public interface CostRule {
    /** Sets the first entries of {@code out} to an origin's costs. */
    void row(int origin, double[] out);

    /** Returns one entry of {@link #row}, to the bit. */
    double at(int origin, int destination);

    /** The squared distances between the cells of a grid, which are numbered row by row. */
    record Grid(int rows, int columns) implements CostRule {
        @Override
        public void row(int origin, double[] out) {
            for (int r = 0; r < rows; r++) {
                double down = r - origin / columns;
                for (int c = 0, across = -(origin % columns); c < columns; c++, across++) {
                    out[r * columns + c] = down * down + (double) across * across;
                }
            }
        }

        @Override
        public double at(int origin, int destination) {
            double down = origin / columns - destination / columns;
            double across = origin % columns - destination % columns;
            return down * down + across * across;
        }
    }

    /** The costs −ln s, at which an α of 1 gives back a seed matrix s. */
    record Seed(double[][] cells) implements CostRule {
        @Override
        public void row(int origin, double[] out) {
            for (int j = 0; j < cells[origin].length; j++) {
                out[j] = at(origin, j);
            }
        }

        @Override
        public double at(int origin, int destination) {
            return cells[origin][destination] == 0 ? Double.POSITIVE_INFINITY : -Log.of(cells[origin][destination]);
        }
    }
}
