package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.MassOracle;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.RowEvidence;
import dev.elpis.solvers.internal.model.Total;
import dev.elpis.solvers.internal.targets.TargetSet;

/** Entropy without bounds on x, where the total is met in closed form. */
public record SimplexModel(LinearOperator matrix, TargetSet targets, Total total, LogPrior prior)
        implements Model<double[]> {
    public SimplexModel {
        Checks.that(prior.live() > 0, "the prior is 0 in every column");
    }

    @Override
    public Lowered<double[]> lower(Monitor monitor) {
        SimplexOracle unit = Kernels.simplex(matrix, prior, monitor.team());
        MassOracle oracle = Kernels.withTotal(unit, total.high(), !total.fixed());
        Dual dual = Dual.of(oracle, targets, total.scale(), monitor);
        return Lowered.of(dual, (point, direction) -> {
            double[] x = new double[matrix.columns()];
            monitor.countPass(unit.passCost());
            unit.primal(oracle.mass(), x, point.ax);
            return new Lifted<>(x, RowEvidence.of(dual, dual.rows(), point, direction));
        });
    }
}
