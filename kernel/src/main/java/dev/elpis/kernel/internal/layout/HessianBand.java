package dev.elpis.kernel.internal.layout;

/**
 * The lines of a lower triangle that one worker fills. Each entry gets its terms in the order of the columns however
 * the lines are dealt out, so the number of bands may follow the thread count.
 */
public final class HessianBand {
    private int[] positions = {};
    private double[][] lines = {};
    private int band;
    private int bands = 1;

    /** {@code positions} gives each row's line, in ascending order, or −1 for a row that is left out. */
    public void aim(int[] newPositions, double[][] newLines, int newBand, int newBands) {
        positions = newPositions;
        lines = newLines;
        band = newBand;
        bands = newBands;
    }

    public int position(int row) {
        return positions[row];
    }

    public boolean owns(int position) {
        return position >= 0 && (bands == 1 || position % bands == band);
    }

    public double[] line(int position) {
        return lines[position];
    }

    /** Adds weight·aaᵀ for a sparse a with ascending positions. */
    public void addOuter(double weight, int[] at, double[] a, int length) {
        for (int p = 0; p < length; p++) {
            if (!owns(at[p])) {
                continue;
            }
            double[] line = lines[at[p]];
            double factor = weight * a[p];
            for (int q = 0; q <= p; q++) {
                line[at[q]] += factor * a[q];
            }
        }
    }
}
