package dev.elpis.bench.study;

import com.sun.management.OperatingSystemMXBean;
import dev.elpis.bench.jmh.Timed;
import dev.elpis.bench.report.Machine;
import dev.elpis.kernel.Backend;
import dev.elpis.kernel.Team;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** The benchmark that every measurement of a study runs. Its parameters say what to time, and on what. */
public class Study extends Timed {
    @Param("gradient")
    public String operation;

    @Param("WORKLOAD")
    public String kind;

    @Param("general")
    public String input;

    @Param("1000000")
    public int columns;

    @Param("1")
    public int threads;

    @Param("false")
    public boolean traced;

    private final OperatingSystemMXBean system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    private Team team;
    private Work work;
    private Observer observer;
    private boolean ready;

    @Setup
    public void prepare() throws IOException, InterruptedException {
        // A loop with little work in each call would otherwise be compiled, and allocate, while the calls are timed.
        Thread warming = new Thread(Backend::warmUp);
        warming.start();
        Input source = new Input(Input.Kind.valueOf(kind), input);
        Trial trial =
                new Trial(operation, columns == 0 ? new Input.Shape(0, 0, 0) : source.shape(columns), threads, traced);
        team = Team.of(threads);
        work = Operations.of(trial, source, team);
        warming.join();
        observer = new Observer(work, trial, team);
        ready = observer.awaitCompilers() && Backend.vectorLoopsInUse() == Backend.vectorLoops();
        otherLoad();
    }

    /** Returns the share of the machine that other processes have taken since the last call. */
    private double otherLoad() {
        return system.getCpuLoad() - system.getProcessCpuLoad();
    }

    @Benchmark
    public Object time() {
        return work.call().get();
    }

    @TearDown
    public void close() throws IOException {
        double others = otherLoad();
        String file = System.getProperty(Facts.FILE);
        if (file != null) {
            double peak = Machine.peakBytes(ProcessHandle.current().pid());
            new Facts(
                            Facts.Jvm.current(),
                            work.shape(),
                            work.layoutBytes(),
                            observer.threadsRan(),
                            observer.allocated(),
                            peak,
                            others,
                            ready,
                            observer.solve())
                    .write(Path.of(file));
        }
        team.close();
    }
}
