package dev.elpis.bench.jmh;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Building the layout from compressed columns. */
public class Layouts extends Timed {
    @Param({"GENERAL", "POWER_LAW", "CATEGORICAL", "DENSE", "TALL"})
    public Workload workload;

    @Param({"1", "2"})
    public int threads;

    private Csc data;

    @Setup
    public void prepare() throws IOException {
        data = workload.generate(shrink);
    }

    @Benchmark
    public Matrix build() {
        try (Team team = Team.of(threads)) {
            return Matrix.feed(data.rows(), team)
                    .addColumns(data.starts(), data.index(), data.values())
                    .build();
        }
    }
}
