package dev.elpis.solvers.internal.model.table;

import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.spi.TableMargins;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.columns.SignedCells;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Optional;

/**
 * A table whose cells are columns of the general problem. That works with logarithms, so it takes negative seeds and
 * seeds of any range.
 */
record TableCells(TableMargins margins, double[] seed, double[] targets) implements Model<double[]> {
    @Override
    public Optional<Lifted<double[]>> obviousEnd(Monitor monitor) {
        Goal goal = Goal.of(
                TargetSet.equalities(targets), RowProfile.Ranges.blank(targets.length, seed.length), Total.FREE, false);
        return new SubMargins(margins, targets)
                .disagreement(monitor.settings().tolerance)
                .map(claim -> new Lifted<>(new double[seed.length], Evidence.of(goal, claim)));
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        SignedCells cells = new SignedCells(targets.length);
        int[] rows = new int[margins.count()];
        for (int cell = 0; cell < seed.length; cell++) {
            for (int margin = 0; margin < rows.length; margin++) {
                rows[margin] = margins.row(margin, cell);
            }
            cells.add(rows, StrictMath.log(Math.abs(seed[cell])), seed[cell] < 0);
        }
        double sum = Arrays.stream(seed).map(Math::abs).sum();
        int[] first = Arrays.stream(targets, 0, margins.starts[1]).sum() > 0
                ? Indices.of(margins.starts[1], row -> row)
                : null;
        return cells.model(TargetSet.equalities(targets), first, margins::name)
                .plus(sum)
                .lower(monitor);
    }
}
