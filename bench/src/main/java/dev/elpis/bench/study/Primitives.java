package dev.elpis.bench.study;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Timed;
import dev.elpis.kernel.Team;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The study's operations on 2²¹ numbers, under the names that JMH's own command line knows them by. */
public class Primitives extends Timed {
    @Param({"vector", "scalar"})
    public String backend;

    private List<Supplier<Object>> calls;
    private double[] logits;

    @Setup
    public void prepare() {
        System.setProperty("elpis.backend", backend);
        logits = Csc.logPrior(1 << 21 >> shrink);
        calls = Stream.of("log-sum-exp", "softmax", "momentum")
                .map(name -> Operations.ofVector(name, logits.length, Team.single()))
                .toList();
    }

    @Benchmark
    public Object logSumExp() {
        return calls.get(0).get();
    }

    @Benchmark
    public Object softmax() {
        return calls.get(1).get();
    }

    @Benchmark
    public Object nesterov() {
        return calls.get(2).get();
    }

    @Benchmark
    public double mathExpLoop() {
        return JavaPeers.logSumExp(logits);
    }
}
