package dev.elpis.solvers.internal.verify;

import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.stream.IntStream;

/** Goals and points with made-up figures, so that each condition can be put just inside or just outside its bound. */
final class Figures {
    static final double TOL = 1e-6;
    static final Accuracy ACCURACY = Accuracy.scaled(TOL);
    static final double TOTAL = 4;
    /** The largest and the least entry of every row. */
    static final double SCALE = 8;

    static final double LEAST = 0.5;
    static final int COLUMNS = 64;

    private Figures() {}

    static Goal goal(Targets targets) {
        return goal(targets, Total.exactly(TOTAL), false, new double[targets.rows()]);
    }

    static Goal goal(Targets targets, Total total, boolean totalIsRow, double... offsets) {
        RowProfile.Ranges entries = RowProfile.Ranges.blank(targets.rows(), COLUMNS);
        double[] scales = new double[targets.rows()];
        for (int j = 0; j < scales.length; j++) {
            entries.set(j, 0, SCALE, LEAST, 1);
            scales[j] = SCALE;
        }
        return new Goal(TargetSet.of(targets), offsets, scales, entries, total, totalIsRow);
    }

    /** Every row has the given size, and ψ is such that the objective is 0 apart from any penalties. */
    static Point point(double[] lambda, double size, double... ax) {
        Point point = new Point(lambda);
        System.arraycopy(ax, 0, point.ax, 0, ax.length);
        Arrays.fill(point.sizes, size);
        point.psi = IntStream.range(0, ax.length)
                .mapToDouble(j -> lambda[j] * ax[j])
                .sum();
        point.mass = TOTAL;
        point.sized = true;
        return point;
    }
}
