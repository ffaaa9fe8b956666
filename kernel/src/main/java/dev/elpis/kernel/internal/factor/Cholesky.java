package dev.elpis.kernel.internal.factor;

import static dev.elpis.kernel.internal.simd.Loops.TILE;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.util.Workers;
import java.util.function.BooleanSupplier;

/**
 * LLᵀ in place, by panels, on the team. Each entry gets its terms in one fixed order. A row that rounding has made
 * dependent on earlier ones is given an infinite pivot, so solutions leave it at 0.
 *
 * <p>It is our own because it is most of a hard solve, and EJML's is several times slower.
 */
public final class Cholesky {
    private static final int PANEL = 8 * TILE;
    private static final double DEPENDENT = 1e-14;

    /** Products of smaller entries would be subnormal, which is slow, and could not change a pivot near 1. */
    private static final double LEAST_ENTRY = 1e-100;

    /** With fewer strips below a panel, sharing them costs more than it saves. */
    private static final int MIN_SHARED_STRIPS = 8;

    /** With more strips a panel takes so long that a stop cannot wait for it. */
    private static final int LONG_STRIP = 512;

    /** A solve shares the panels from this row on. */
    private static final int MIN_SHARED_SOLVE = 4 * PANEL;

    private final Loops loops = Simd.get();
    private final Triangle matrix;
    private final double[][] rows;

    private final double[] inversePivots;

    /** A copy of the column that is being eliminated without tiles. */
    private final double[] column;

    /** The current panel of each strip of TILE rows, transposed: entry (r, k) is at k·TILE + r. */
    private final double[][] packed;

    private final boolean[] blank;
    private final Workers.Job solveStrip = (part, worker) -> solveStrip(strips() - 1 - part, panelEnd());
    private final Workers.Job updateStrip = (part, worker) -> updateStrip(strips() - 1 - part);
    private final Workers.Job forwardStrip = (strip, worker) -> forwardStrip(strip);
    private final Workers.Job backwardPart = (part, worker) -> backwardPart(part);
    private BooleanSupplier stopped = () -> false;
    private double[] solving = {};
    private int parts;
    private int panel;
    /** The number of rows in use, and how many of them are eliminated. Both are whole tiles. */
    private int height;

    private int pivots;

    public Cholesky(Triangle matrix) {
        this.matrix = matrix;

        rows = matrix.rows();

        inversePivots = new double[rows.length];
        column = new double[inversePivots.length];
        packed = new double[rows.length / TILE][Math.min(PANEL, rows.length) * TILE];
        blank = new boolean[rows.length / TILE];
    }

    /** The cost of {@link #factor}, in the unit of an oracle's pass cost. */
    public static double cost(int size) {
        return (double) size * size * (size / 150.0 + 6);
    }

    /** Returns the memory of a triangle and of the scratch to factor it. */
    static double bytes(int size) {
        return Double.BYTES * (size + TILE) * (size / 2.0 + TILE + PANEL);
    }

    double[] inversePivots() {
        return inversePivots;
    }

    private int strips() {
        return height / TILE;
    }

    private int panelEnd() {
        return Math.min(pivots, panel + PANEL);
    }

    /** Replaces the matrix, which must have a diagonal near 1, by its factor. A stop leaves it unfinished. */
    public void factor(Workers team, BooleanSupplier stopped) {
        eliminate(rows.length, rows.length, team, stopped);
    }

    /** Factors the first columns of the first rows, and leaves their Schur complement in the rest of those rows. */
    void eliminate(int columns, int rowCount, Workers team, BooleanSupplier stopped) {
        pivots = columns;
        height = rowCount;
        this.stopped = stopped;
        for (panel = 0; panel < pivots && (panel == 0 || !stopped.getAsBoolean()); panel += PANEL) {
            for (int strip = panel / TILE; strip < panelEnd() / TILE; strip++) {
                solveStrip(strip, strip * TILE);
                factorTile(strip);
            }
            int below = strips() - panelEnd() / TILE;
            Workers workers = below < MIN_SHARED_STRIPS ? Workers.SINGLE : team;
            workers.run(below, solveStrip);
            workers.run(below, updateStrip);
        }
    }

    /** Finishes and packs a strip's entries from the panel's first column to {@code end}. */
    private void solveStrip(int strip, int end) {
        double[] pack = packed[strip];
        boolean zero = true;
        for (int column = panel; column < end; column += TILE) {
            if (!zero) {
                subtract(strip, column / TILE, column - panel);
            }
            int at = (column - panel) * TILE;
            for (int r = 0; r < TILE; r++) {
                double[] row = rows[strip * TILE + r];
                for (int k = 0; k < TILE; k++) {
                    pack[at + k * TILE + r] = row[column + k];
                }
            }
            loops.tiles().solveTile(pack, at, rows, column, inversePivots);
            for (int r = 0; r < TILE; r++) {
                double[] row = rows[strip * TILE + r];
                for (int k = 0; k < TILE; k++) {
                    if (Math.abs(pack[at + k * TILE + r]) < LEAST_ENTRY) {
                        pack[at + k * TILE + r] = 0;
                    } else {
                        zero = false;
                    }
                    row[column + k] = pack[at + k * TILE + r];
                }
            }
        }
        blank[strip] = zero;
    }

    private void factorTile(int strip) {
        int first = strip * TILE;
        subtract(strip, strip, first - panel);
        eliminatePlainly(first, first + TILE, first + TILE);
    }

    /** Eliminates the columns from {@code first} to {@code end} from the rows below {@code rowCount}, without tiles. */
    void eliminatePlainly(int first, int end, int rowCount) {
        for (int k = first; k < end; k++) {
            double inverse = rows[k][k] > DEPENDENT ? 1 / Math.sqrt(rows[k][k]) : 0;
            inversePivots[k] = inverse;
            for (int i = k + 1; i < rowCount; i++) {
                double[] row = rows[i];
                double entry = Math.abs(row[k] * inverse) < LEAST_ENTRY ? 0 : row[k] * inverse;
                row[k] = entry;
                column[i] = entry;
                for (int j = k + 1; j <= i && entry != 0; j++) {
                    row[j] -= entry * column[j];
                }
            }
        }
    }

    private void updateStrip(int strip) {
        if (strip >= LONG_STRIP && stopped.getAsBoolean()) {
            return;
        }
        for (int other = panelEnd() / TILE; other <= strip && !blank[strip]; other++) {
            if (!blank[other]) {
                subtract(strip, other, panelEnd() - panel);
            }
        }
    }

    private void subtract(int strip, int other, int depth) {
        if (depth > 0) {
            loops.tiles().addOuter(-1, packed[strip], packed[other], depth, rows, strip * TILE, other * TILE);
        }
    }

    /**
     * Replaces b by the solution of LLᵀx = b. A large factor comes from memory, so the team shares what lies left of
     * each panel.
     */
    public void solve(double[] b, Workers team) {
        solving = b;
        int size = matrix.size();
        for (panel = 0; panel < size; panel += PANEL) {
            (panel < MIN_SHARED_SOLVE ? Workers.SINGLE : team).run(panel == 0 ? 0 : PANEL / TILE, forwardStrip);
            for (int i = panel; i < Math.min(size, panel + PANEL); i++) {
                b[i] = (b[i] - loops.dot(rows[i], panel, b, panel, i - panel)) * inversePivots[i];
            }
        }
        for (panel -= PANEL; panel >= 0; panel -= PANEL) {
            for (int i = Math.min(size, panel + PANEL) - 1; i >= panel; i--) {
                b[i] *= inversePivots[i];
                loops.axpy(-b[i], rows[i], panel, b, panel, i - panel);
            }
            // Each entry gets its terms in the same order however the columns are dealt out.
            parts = Math.min(panel / PANEL, panel < MIN_SHARED_SOLVE ? 1 : team.active());
            team.run(parts, backwardPart);
        }
    }

    private void forwardStrip(int strip) {
        for (int i = panel + strip * TILE; i < Math.min(matrix.size(), panel + (strip + 1) * TILE); i++) {
            solving[i] -= loops.dot(rows[i], 0, solving, 0, panel);
        }
    }

    private void backwardPart(int part) {
        int from = panel / PANEL * part / parts * PANEL;
        int to = panel / PANEL * (part + 1) / parts * PANEL;
        for (int i = panel; i < Math.min(matrix.size(), panel + PANEL); i++) {
            loops.axpy(-solving[i], rows[i], from, solving, from, to - from);
        }
    }
}
