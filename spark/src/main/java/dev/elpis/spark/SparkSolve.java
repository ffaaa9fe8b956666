package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.solvers.internal.dual.Evidence;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.engine.Engine;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.targets.TargetSet;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.execution.LogicalRDD;

/** One solve, from reading the rows to releasing them. */
final class SparkSolve {
    private final Columns columns;
    private final TargetSet targets;
    private final Total total;
    private final Run run;
    private Runnable unpin = () -> {};

    SparkSolve(Columns columns, TargetSet targets, Total total, Run run) {
        this.columns = columns;
        this.targets = targets;
        this.total = total;
        this.run = run;
    }

    SparkSolution solve(boolean pinned) {
        try (Jobs jobs = new Jobs(columns.data().sparkSession().sparkContext(), run::interruption);
                Cluster cluster = new Cluster(pinned ? pin(jobs) : columns.query(), columns.format(), jobs)) {
            ClusterModel model = new ClusterModel(cluster, targets, total);
            Engine.Solved<WeightRule> solved;
            try {
                solved = Engine.solve(model, run);
            } catch (Jobs.Stopped stopped) {
                solved = Engine.verify(model.bestSoFar().orElseThrow(() -> stopped), stopped.stop, run);
            }
            JavaRDD<Row> weights = solved.answer().applyTo(cluster.input, cluster.partitions);
            return new SparkSolution(
                    solved.outcome(),
                    columns.data().sparkSession().createDataFrame(weights, columns.outputSchema()),
                    unpin);
        } catch (Jobs.Stopped stopped) {
            unpin.run();
            Goal goal = Goal.of(targets, RowProfile.Ranges.blank(targets.rows(), 1), total, false);
            Lifted<Stop> nothing = new Lifted<>(stopped.stop, Evidence.unmeasured(goal, new double[targets.rows()]));
            return new SparkSolution(Engine.verify(nothing, stopped.stop, run).outcome(), null, () -> {});
        } catch (RuntimeException | Error failure) {
            unpin.run();
            throw failure;
        }
    }

    /** The checkpoint is lazy, so the first pass fills it. */
    private Dataset<Row> pin(Jobs jobs) {
        Dataset<Row> query = columns.query();
        Dataset<Row> pinned = jobs.run(() -> query.localCheckpoint(false));
        if (pinned.queryExecution().logical() instanceof LogicalRDD kept) {
            unpin = () -> Jobs.undisturbed(() -> kept.rdd().unpersist(false));
        }
        return pinned;
    }
}
