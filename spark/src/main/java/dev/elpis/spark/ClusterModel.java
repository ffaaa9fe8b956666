package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.spi.MassOracle;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.RowEvidence;
import dev.elpis.solvers.internal.model.Total;
import dev.elpis.solvers.internal.targets.TargetSet;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;

/** Entropy over the columns of a cluster. Its x is a lazy DataFrame, so the evidence is that of the last pass. */
record ClusterModel(Cluster cluster, Columns columns, TargetSet targets, Total total) implements Model<Dataset<Row>> {
    @Override
    public Lowered<Dataset<Row>> lower(Monitor monitor) {
        ClusterOracle unit = new ClusterOracle(cluster);
        MassOracle oracle = Kernels.withTotal(unit, total.high(), !total.fixed());
        Dual dual = Dual.of(oracle, targets, total.scale(), monitor);
        return Lowered.of(
                dual,
                (point, direction) -> new Lifted<>(
                        columns.weights(point.lambda, cluster.summary.max(), unit.relativeLogZ(), oracle.mass()),
                        RowEvidence.of(dual, dual.rows(), point, direction)));
    }
}
