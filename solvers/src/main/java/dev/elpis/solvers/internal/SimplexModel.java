package dev.elpis.solvers.internal;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.Checks;
import dev.elpis.kernel.internal.layout.Layout;
import dev.elpis.kernel.internal.oracle.LogPrior;
import dev.elpis.kernel.internal.oracle.SoftmaxOracle;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Run;
import dev.elpis.solvers.internal.dual.TotalOracle;
import dev.elpis.solvers.internal.targets.TargetSet;

/** Entropy without bounds on x, where the total is met in closed form. */
public record SimplexModel(LinearOperator matrix, TargetSet targets, Total total, LogPrior prior)
        implements ColumnModel {
    public SimplexModel {
        Checks.that(prior.live() > 0, "the prior is 0 in every column");
    }

    @Override
    public int columns() {
        return matrix.columns();
    }

    @Override
    public Outcome solve(Run run, double[] x) {
        Engine.refuseBalancing(run);
        SoftmaxOracle unit = new SoftmaxOracle(Layout.of(matrix), prior, run.team);
        TotalOracle oracle = new TotalOracle(unit, total.high(), !total.fixed());
        return Engine.solve(Dual.of(oracle, targets, total.scale(), run), ax -> {
            run.countPass(unit.passCost());
            unit.primal(oracle.mass(), x, ax);
        });
    }
}
