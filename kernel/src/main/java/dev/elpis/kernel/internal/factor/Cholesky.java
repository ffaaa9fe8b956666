package dev.elpis.kernel.internal.factor;

import static dev.elpis.kernel.internal.simd.Loops.TILE;

import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Triangle;
import dev.elpis.kernel.internal.spi.Workers;
import java.util.function.BooleanSupplier;

/**
 * LLᵀ in place, by panels, on the team. Each entry gets its terms in one fixed order. A row that rounding has made
 * dependent on earlier ones is given an infinite pivot, so solutions leave it at 0.
 */
public final class Cholesky {
    private static final int PANEL = 8 * TILE;
    private static final double DEPENDENT = 1e-14;

    /** Products of smaller entries would be subnormal, which is slow, and could not change a pivot near 1. */
    private static final double NEGLIGIBLE = 1e-100;

    /** With fewer strips below a panel, sharing them costs more than it saves. */
    private static final int MIN_SHARED_STRIPS = 8;

    private final Loops loops = Simd.get();
    private final Triangle matrix;
    private final double[][] lines;
    private final Workers team;
    private final double[] diagonal;
    private final double[] inversePivots;

    /** The current panel of each strip of TILE lines, transposed: entry (r, k) is at k·TILE + r. */
    private final double[][] packed;

    private final boolean[] blank;
    private final Workers.Job solveStrip = (part, worker) -> solveStrip(strips() - 1 - part, panelEnd());
    private final Workers.Job updateStrip = (part, worker) -> updateStrip(strips() - 1 - part);
    private int panel;

    public Cholesky(Triangle matrix, Workers team) {
        this.matrix = matrix;
        this.team = team;
        lines = matrix.lines();
        diagonal = new double[lines.length];
        inversePivots = new double[lines.length];
        packed = new double[strips()][Math.min(PANEL, lines.length) * TILE];
        blank = new boolean[strips()];
    }

    /** The cost of {@link #factor}, in the unit of an oracle's pass cost. */
    public static double cost(int size) {
        return (double) size * size * (size / 150.0 + 6);
    }

    private int strips() {
        return lines.length / TILE;
    }

    private int panelEnd() {
        return Math.min(lines.length, panel + PANEL);
    }

    /** Replaces the matrix, which should have a diagonal near 1, by its factor. A stop leaves it unfinished. */
    public void factor(BooleanSupplier stopped) {
        for (int i = 0; i < lines.length; i++) {
            diagonal[i] = lines[i][i];
        }
        for (panel = 0; panel < lines.length && (panel == 0 || !stopped.getAsBoolean()); panel += PANEL) {
            for (int strip = panel / TILE; strip < panelEnd() / TILE; strip++) {
                solveStrip(strip, strip * TILE);
                factorTile(strip);
            }
            int below = strips() - panelEnd() / TILE;
            Workers workers = below < MIN_SHARED_STRIPS ? Workers.SINGLE : team;
            workers.run(solveStrip, below);
            workers.run(updateStrip, below);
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
                double[] line = lines[strip * TILE + r];
                for (int k = 0; k < TILE; k++) {
                    pack[at + k * TILE + r] = line[column + k];
                }
            }
            loops.solveTile(pack, at, lines, column, inversePivots);
            for (int r = 0; r < TILE; r++) {
                double[] line = lines[strip * TILE + r];
                for (int k = 0; k < TILE; k++) {
                    if (Math.abs(pack[at + k * TILE + r]) < NEGLIGIBLE) {
                        pack[at + k * TILE + r] = 0;
                    } else {
                        zero = false;
                    }
                    line[column + k] = pack[at + k * TILE + r];
                }
            }
        }
        blank[strip] = zero;
    }

    private void factorTile(int strip) {
        int first = strip * TILE;
        subtract(strip, strip, first - panel);
        for (int i = first; i < first + TILE; i++) {
            double[] line = lines[i];
            for (int j = first; j <= i; j++) {
                double rest = line[j];
                for (int k = first; k < j; k++) {
                    rest -= line[k] * lines[j][k];
                }
                if (j < i) {
                    line[j] = rest * inversePivots[j];
                } else {
                    inversePivots[i] = rest > DEPENDENT * diagonal[i] ? 1 / Math.sqrt(rest) : 0;
                }
            }
        }
    }

    private void updateStrip(int strip) {
        for (int other = panelEnd() / TILE; other <= strip && !blank[strip]; other++) {
            if (!blank[other]) {
                subtract(strip, other, PANEL);
            }
        }
    }

    private void subtract(int strip, int other, int depth) {
        for (int r = 0; r < TILE && depth > 0; r += 4) {
            loops.subtractOuter(packed[strip], packed[other], depth, lines, strip * TILE + r, other * TILE);
        }
    }

    /** Replaces b by the solution of LLᵀx = b. */
    public void solve(double[] b) {
        for (int i = 0; i < matrix.size(); i++) {
            b[i] = (b[i] - loops.dot(lines[i], 0, b, 0, i)) * inversePivots[i];
        }
        for (int i = matrix.size() - 1; i >= 0; i--) {
            b[i] *= inversePivots[i];
            loops.axpy(-b[i], lines[i], 0, b, 0, i);
        }
    }
}
