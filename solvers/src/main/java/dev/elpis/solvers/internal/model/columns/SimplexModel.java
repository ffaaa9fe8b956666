package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.targets.TargetSet;

/** Entropy without bounds on x, where the total is met in closed form. */
public record SimplexModel(LinearOperator matrix, TargetSet targets, Total total, LogPrior prior)
        implements Model<double[]> {
    public SimplexModel {
        Checks.that(prior.live() > 0, "the prior is 0 in every column");
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        LinearOperator own = WatchedOperator.of(matrix, monitor);
        Rows<ColumnOracle> rows = new Rows<>(
                oracle(own, monitor),
                centres -> oracle(Kernels.centred(own, centres), monitor),
                targets,
                total,
                monitor);
        return Lowered.of(rows.dual, attempt -> Primal.lift(rows, matrix, attempt));
    }

    private ColumnOracle oracle(LinearOperator operator, Monitor monitor) {
        return Kernels.entropy(operator, prior, total.high(), !total.fixed(), monitor.team(), monitor::stopped);
    }
}
