package dev.elpis.io.internal.survey;

import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.CalibrationBatch;
import dev.elpis.solvers.Status;
import java.util.Arrays;

/**
 * Gathers the parts of a batch, which come in order, into a column for each set of weights. A part that failed leaves
 * NaN.
 */
public final class BatchWeights {
    public final double[][] columns;
    private int parts;

    public BatchWeights(int sets, int respondents) {
        columns = new double[sets][respondents];
        for (double[] column : columns) {
            Arrays.fill(column, Double.NaN);
        }
    }

    /** Returns whether that was its group's last part. */
    public boolean add(CalibrationBatch.Part part) {
        double[] column = columns[parts++ % columns.length];
        CalibratedWeights found = part.weights()
                .filter(weights -> weights.status() == Status.OPTIMAL || weights.isNearest())
                .orElse(null);
        int[] rows = part.respondents().orElse(null);
        if (rows == null && found == null) {
            Arrays.fill(column, Double.NaN);
        } else if (found != null && rows == null) {
            found.copyInto(column);
        } else if (found != null && rows != null) {
            double[] weights = found.weights();
            for (int k = 0; k < rows.length; k++) {
                column[rows[k]] = weights[k];
            }
        }
        return parts % columns.length == 0;
    }
}
