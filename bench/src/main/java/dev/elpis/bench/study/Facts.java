package dev.elpis.bench.study;

import dev.elpis.bench.report.Machine;
import dev.elpis.kernel.Backend;
import dev.elpis.solvers.Elpis;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Properties;
import org.jspecify.annotations.Nullable;

/**
 * What a fork knows of its measurement, and JMH does not record.
 *
 * @param threadsRan a team starts only the threads that a job has use for
 * @param allocated the bytes of one call, on those threads
 * @param peakBytes the peak of the process, which includes making the input
 * @param otherLoad the share of the machine that other processes took while the calls were timed
 * @param ready whether the compilers had come to rest before that
 */
public record Facts(
        Jvm jvm,
        Input.Shape shape,
        long layoutBytes,
        int threadsRan,
        double allocated,
        double peakBytes,
        double otherLoad,
        boolean ready,
        @Nullable Solve solve)
        implements Serializable {
    /** The system property that names the file for them. */
    static final String FILE = "elpis.study.facts";

    /** The JVM of a fork, and the machine as that JVM sees it. */
    public record Jvm(String elpis, String backend, String processor, String name, List<String> flags, long maxHeap)
            implements Serializable {
        static Jvm current() throws IOException {
            Properties build = new Properties();
            try (InputStream in =
                    Elpis.class.getResourceAsStream("/META-INF/maven/dev.elpis/elpis-solvers/pom.properties")) {
                build.load(in == null ? InputStream.nullInputStream() : in);
            }
            return new Jvm(
                    build.getProperty("version", "of no known version"),
                    Backend.current().toString(),
                    Machine.processor(),
                    System.getProperty("java.vm.name") + " " + Runtime.version(),
                    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
                            .filter(flag -> !flag.contains(FILE)
                                    && !flag.contains("jmh")
                                    && !flag.contains("CompileCommandFile"))
                            .toList(),
                    Runtime.getRuntime().maxMemory());
        }

        @Override
        public String toString() {
            return "Elpis " + elpis + " on the " + backend + " backend; " + name + "; " + processor;
        }
    }

    /**
     * How a solve went.
     *
     * @param steps the seconds of each iteration
     * @param trace empty unless the trial asked for it
     */
    public record Solve(
            String problem, String status, long iterations, long passes, List<Double> steps, List<Step> trace)
            implements Serializable {}

    /** Where a solve stood after some iterations. */
    public record Step(long iteration, double seconds, double residual, double gap) implements Serializable {}

    void write(Path file) throws IOException {
        try (ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(file))) {
            out.writeObject(this);
        }
    }

    static Facts read(Path file) throws IOException {
        try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(file))) {
            return (Facts) in.readObject();
        } catch (ClassNotFoundException e) {
            throw new IOException("the fork has other classes than this JVM", e);
        }
    }
}
