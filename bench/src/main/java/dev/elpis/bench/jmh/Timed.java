package dev.elpis.bench.jmh;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** What the benchmarks share: average milliseconds, and a JVM with the launcher's flags that matter to speed. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Warmup(iterations = 6, time = 500, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 5, time = 300, timeUnit = TimeUnit.MILLISECONDS)
@Fork(
        value = 1,
        jvmArgs = {
            "--add-modules=jdk.incubator.vector",
            "-XX:+UseSerialGC",
            "-XX:+UseTransparentHugePages",
            "-XX:MaxRAMPercentage=50",
            "-XX:MaxNewSize=96m",
            "-XX:CompileCommand=quiet",
            "-XX:CompileCommand=CompileThresholdScaling,dev.elpis.kernel.internal.simd.Vector*::*,0.2",
            "-XX:Tier3DelayOn=1000",
            "-XX:Tier4LoadFeedback=1000",
            "-XX:CompileCommand=BackgroundCompilation,dev.elpis.kernel.internal.simd.Vector*::*,false",
            "-XX:FreqInlineSize=80",
            "-XX:Tier4BackEdgeThreshold=400000",
            "-XX:CompileCommand=inline,dev.elpis.kernel.internal.simd.Exp::of"
        })
public abstract class Timed {
    /** How many times the columns are halved. */
    @Param("0")
    public int shrink;
}
