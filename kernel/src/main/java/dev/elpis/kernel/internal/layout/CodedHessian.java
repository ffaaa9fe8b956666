package dev.elpis.kernel.internal.layout;

import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * One worker's share of A diag(w) Aᵀ for a matrix with joint codes. The pairs of variables within a code are not
 * visited for each column: the code's weight is summed, and spread over those pairs once at the end. Likewise a code
 * meets each other entry of its column once, and not once for each of its variables.
 */
public final class CodedHessian {
    /** The table must stay near L2. */
    private static final int MAX_ENTRIES = 1 << 19;

    private final int rows;
    /** The real rows that each real or virtual row stands for. */
    private final int[][] meanings;
    /** For each real or virtual row, its weighted products with the real rows that come before it in a column. */
    private final double[][] products;

    private final double[] squares;
    private final Entries.CodedSink sink = this::addColumn;

    CodedHessian(Codebook codebook, int rows) {
        this.rows = rows;
        meanings =
                IntStream.range(0, codebook.size()).mapToObj(codebook::meaning).toArray(int[][]::new);
        products = new double[meanings.length][rows];
        squares = new double[meanings.length];
    }

    /** Spreading the table must be little work beside the columns. */
    static boolean pays(int usedRows, int rows, int columns) {
        return usedRows > rows && (long) usedRows * rows <= Math.min(MAX_ENTRIES, columns);
    }

    public void add(Block block, double[] w, Entries scratch) {
        block.unpackByColumn(scratch, true);
        scratch.addCoded(w, sink);
    }

    private void addColumn(double weight, int[] at, double[] values, int from, int to) {
        for (int p = from; p < to; p++) {
            double[] sums = products[at[p]];
            double multiple = weight * values[p];
            squares[at[p]] += multiple * values[p];
            for (int q = from; q < p; q++) {
                double product = multiple * values[q];
                for (int row : meanings[at[q]]) {
                    sums[row] += product;
                }
            }
        }
    }

    /** Adds what has been summed to the triangle, and starts again from nothing. */
    public void addTo(int[] positions, double[][] hessian) {
        for (int code = meanings.length - 1; code >= 0; code--) {
            for (int row : meanings[code]) {
                for (int other : meanings[code]) {
                    products[row][other] += other <= row ? squares[code] : 0;
                }
                if (row != code) {
                    Vectors.add(1, products[code], products[row]);
                }
            }
        }
        for (int i = 0; i < rows; i++) {
            for (int j = 0; j <= i && positions[i] >= 0; j++) {
                if (positions[j] >= 0) {
                    hessian[positions[i]][positions[j]] += products[i][j] + (j < i ? products[j][i] : 0);
                }
            }
        }
        Arrays.fill(squares, 0);
        for (double[] sums : products) {
            Arrays.fill(sums, 0);
        }
    }
}
