package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.MassOracle;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.targets.TargetSet;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Entropy over the columns of a cluster. Its x is a lazy DataFrame, so the evidence is that of the last pass. */
record ClusterModel(Cluster cluster, Columns columns, TargetSet targets, Total total) implements Model<Dataset<Row>> {
    @Override
    public Lowered<Dataset<Row>> lower(Monitor monitor) {
        ClusterOracle unit = new ClusterOracle(cluster);
        Rows<MassOracle<ClusterOracle>> rows =
                new Rows<>(withTotal(unit), centres -> withTotal(unit.centred(centres)), targets, total, monitor);
        return Lowered.of(
                rows.dual,
                attempt -> new Lifted<>(
                        columns.weights(
                                attempt.point().lambda,
                                rows.dual.goal.offsets(),
                                cluster.summary.max(),
                                rows.oracle.unit().relativeLogZ(),
                                rows.oracle.mass()),
                        rows.evidence(attempt)));
    }

    private MassOracle<ClusterOracle> withTotal(ClusterOracle unit) {
        return Kernels.withTotal(unit, total.high(), !total.fixed());
    }
}
