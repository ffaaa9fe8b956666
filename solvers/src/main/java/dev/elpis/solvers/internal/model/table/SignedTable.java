package dev.elpis.solvers.internal.model.table;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.columns.Bounds;
import dev.elpis.solvers.internal.model.columns.SeparableModel;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;

/** A table whose seed has negative cells (GRAS). The unknowns are the cells' magnitudes, and their signs are the entries of a matrix. */
record SignedTable(TableMargins margins, double[] seed, double[] targets) implements Model<double[]> {
    @Override
    public Optional<Lifted<double[]>> obviousConflict(Monitor monitor) {
        Goal goal = Goal.of(
                TargetSet.equalities(targets),
                RowProfile.Ranges.blank(targets.length, seed.length),
                Total.free(Vectors.norm(seed)),
                false);
        return new SubMargins(margins, targets)
                .disagreement(monitor.settings().tolerance)
                .map(claim -> new Lifted<>(new double[seed.length], Evidence.of(goal, claim)));
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        Matrix.Feed feed = Matrix.feed(targets.length);
        int[] rows = new int[margins.count()];
        double[] signs = new double[rows.length];
        for (int cell = 0; cell < seed.length; cell++) {
            for (int margin = 0; margin < rows.length; margin++) {
                rows[margin] = margins.row(margin, cell);
                signs[margin] = seed[cell] < 0 ? -1 : 1;
            }
            feed.addColumn(rows, signs, rows.length);
        }
        double[] logs =
                Arrays.stream(seed).map(cell -> StrictMath.log(Math.abs(cell))).toArray();
        return SeparableModel.freeEntropy(
                        feed.build(), TargetSet.equalities(targets), Bounds.nonNegative(seed.length), logs)
                .lower(monitor)
                .andThen(lifted -> {
                    double[] x = lifted.answer();
                    Arrays.setAll(x, cell -> seed[cell] < 0 ? -x[cell] : x[cell]);
                    Claim own = lifted.evidence().claim();
                    return new Lifted<>(
                            x,
                            lifted.evidence()
                                    .withClaim(
                                            own == null
                                                    ? null
                                                    : new Claim(
                                                            own.direction(),
                                                            own.targets(),
                                                            own.support(),
                                                            margins::name,
                                                            own.wording())));
                });
    }
}
