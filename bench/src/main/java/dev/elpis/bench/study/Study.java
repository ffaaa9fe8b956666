package dev.elpis.bench.study;

import dev.elpis.bench.jmh.Timed;
import dev.elpis.kernel.Team;
import dev.elpis.solvers.Result;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;

/** The benchmark that every measurement of a study runs. Its parameters say what to time, and on what. */
public class Study extends Timed {
    /** The system property that names a file for what JMH does not record. */
    static final String FACTS = "elpis.study.facts";

    /** The set-up runs the operation until no loop has been compiled for a while, but no longer than this. */
    private static final long PATIENCE_NANOS = 20_000_000_000L;

    private static final long CALM_NANOS = 200_000_000;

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

    private Team team;
    private Supplier<Object> work;

    @Setup
    public void prepare() throws IOException {
        team = Team.of(threads);
        work = Operations.of(operation, new Input(Input.Kind.valueOf(kind), input), columns, team);
        // A quick study would otherwise time the scalar loops that run while the vector ones are compiled.
        long began = System.nanoTime();
        for (long calm = began; System.nanoTime() - calm < CALM_NANOS && System.nanoTime() - began < PATIENCE_NANOS; ) {
            time();
            calm = count("elpis-compile") > 0 ? System.nanoTime() : calm;
        }
    }

    private static long count(String prefix) {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().startsWith(prefix))
                .count();
    }

    @Benchmark
    public Object time() {
        return work.get();
    }

    /** Records the threads that really ran, since a team starts only those that a job has use for, and how a solve ended. */
    @TearDown
    public void close() throws IOException {
        String facts = (1 + count("elpis-worker"))
                + (operation.startsWith("solve") && work.get() instanceof Result result
                        ? "," + result.iterations() + "," + result.status()
                        : ",1,");
        team.close();
        if (System.getProperty(FACTS) != null) {
            Files.writeString(Path.of(System.getProperty(FACTS)), facts);
        }
    }
}
