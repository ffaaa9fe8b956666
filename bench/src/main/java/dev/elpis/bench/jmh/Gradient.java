package dev.elpis.bench.jmh;

import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Team;
import java.io.IOException;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** One call of the fused oracle. */
public class Gradient extends Timed {
    @Param({"GENERAL", "POWER_LAW", "CATEGORICAL", "DENSE", "TALL", "NARROW"})
    public Workload workload;

    @Param({"1", "2"})
    public int threads;

    @Param({"vector", "scalar"})
    public String backend;

    /** A matrix in a file, which takes the workload's place. */
    @Param("")
    public String file;

    private Team team;
    private DualOracle oracle;
    private double[] lambda;
    private double[] ax;

    @Setup
    public void prepare() throws IOException {
        System.setProperty("elpis.backend", backend);
        Csc data = file.isEmpty() ? workload.generate(shrink) : Csc.read(Path.of(file));
        team = Team.of(threads);
        oracle = DualOracle.of(data.matrix(), data.logPrior(), team);
        lambda = data.lambda();
        ax = new double[data.rows()];
    }

    @TearDown
    public void close() {
        team.close();
    }

    @Benchmark
    public double elpis() {
        return oracle.evaluate(lambda, ax);
    }
}
