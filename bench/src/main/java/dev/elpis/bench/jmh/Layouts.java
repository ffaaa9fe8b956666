package dev.elpis.bench.jmh;

import dev.elpis.kernel.Matrix;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Building the layout from compressed columns, on one thread. */
public class Layouts extends Timed {
    @Param({"GENERAL", "POWER_LAW", "CATEGORICAL", "DENSE", "TALL"})
    public Workload workload;

    private Csc data;

    @Setup
    public void prepare() throws IOException {
        data = workload.generate(shrink);
    }

    @Benchmark
    public Matrix build() {
        return data.matrix();
    }
}
