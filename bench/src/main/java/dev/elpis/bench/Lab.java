package dev.elpis.bench;

import dev.elpis.bench.report.Machine;
import dev.elpis.bench.report.Plots;
import dev.elpis.bench.study.Harness;
import dev.elpis.solvers.Options;
import java.io.File;
import java.io.IOException;
import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What the studies share: folders, JDKs, and the running of other programs, one at a time. */
final class Lab implements AutoCloseable {
    /** A program's output, its wall time, and its peak resident memory where the system tells. */
    record Ran(String out, double seconds, double megabytes) {
        double[] numbers(int line) {
            return Arrays.stream(out.lines().toList().get(line).strip().split("\\s+"))
                    .mapToDouble(word -> word.equals("nan") ? Double.NaN : Double.parseDouble(word))
                    .toArray();
        }

        /** Returns a plain field of the JSON object that the command printed. */
        String text(String name) {
            Matcher found = Pattern.compile("\"" + name + "\":\"?([^,\"}]*)").matcher(out);
            return found.find() ? found.group(1) : "NaN";
        }

        double field(String name) {
            return Double.parseDouble(text(name));
        }
    }

    final boolean quick;

    /** The one number of threads for Elpis and its peers. */
    static final int THREADS = Integer.parseInt(System.getenv()
            .getOrDefault("ELPIS_THREADS", String.valueOf(Runtime.getRuntime().availableProcessors())));

    static final Options OPTIONS = Options.builder().threads(THREADS).build();

    final Path folder = Path.of(System.getenv().getOrDefault("ELPIS_RESULTS", "results"));
    final Plots plots = new Plots(folder, "", false);
    final Path scratch = Files.createTempDirectory("elpis-bench");
    final Optional<Path> data = Optional.ofNullable(System.getenv("ELPIS_DATA")).map(Path::of);

    /** The JDKs by version; this JVM's comes first. */
    final Map<String, Harness.Fork> jdks = new LinkedHashMap<>();

    Lab(boolean quick) throws IOException {
        this.quick = quick;
        Files.createDirectories(folder);
        String homes = System.getProperty("java.home")
                + File.pathSeparator
                + System.getenv().getOrDefault("ELPIS_JDKS", "");
        for (String home : homes.split(File.pathSeparator)) {
            Properties release = new Properties();
            release.load(new StringReader(Files.readString(Path.of(home, "release"))));
            jdks.putIfAbsent(
                    release.getProperty("JAVA_VERSION", "?").replace("\"", ""),
                    new Harness.Fork(Path.of(home, "bin", "java").toString(), List.of()));
        }
    }

    /** This JVM's command. */
    String java() {
        return jdks.values().iterator().next().java();
    }

    int shrink() {
        return quick ? 4 : 0;
    }

    /** Contenders take turns this many times, and each keeps its best turn: a busy host only ever adds time. */
    int rounds() {
        return quick ? 1 : Integer.parseInt(System.getenv().getOrDefault("ELPIS_TURNS", "3"));
    }

    double seconds() {
        return quick ? 0.3 : 1.5;
    }

    /** Empty, with the program's own message on standard error, if it is missing or fails. */
    Optional<Ran> tryRun(Object... command) throws Exception {
        return runUpTo(0, command);
    }

    /** The same, where exit codes up to the given one are no failure. */
    Optional<Ran> runUpTo(int code, Object... command) throws Exception {
        Path out = scratch.resolve("stdout");
        ProcessBuilder builder = new ProcessBuilder(words(command).toList())
                .redirectOutput(out.toFile())
                .redirectError(ProcessBuilder.Redirect.INHERIT);
        builder.environment().put("OMP_NUM_THREADS", String.valueOf(THREADS));
        builder.environment().put("OPENBLAS_NUM_THREADS", String.valueOf(THREADS));
        builder.environment().merge("ELPIS_JAVA_OPTS", " -XX:ActiveProcessorCount=" + THREADS, String::concat);
        long start = System.nanoTime();
        Process process;
        try {
            process = builder.start();
        } catch (IOException e) {
            System.err.println(e.getMessage());
            return Optional.empty();
        }
        double peak = Double.NaN;
        while (!process.waitFor(20, TimeUnit.MILLISECONDS)) {
            double now = Machine.peakBytes(process.pid()) / 1e6;
            peak = Double.isNaN(now) ? peak : now;
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        return process.exitValue() <= code
                ? Optional.of(new Ran(Files.readString(out), seconds, peak))
                : Optional.empty();
    }

    /** An array or a list within a command stands for its elements. */
    private static Stream<String> words(Object part) {
        return part instanceof Object[] parts
                ? Arrays.stream(parts).flatMap(Lab::words)
                : part instanceof List<?> list ? words(list.toArray()) : Stream.of(part.toString());
    }

    Ran run(Object... command) throws Exception {
        return tryRun(command).orElseThrow(() -> new IllegalStateException("failed: " + Arrays.toString(command)));
    }

    /** Runs a script of bench/peers with the Python that the variable names, or else python3. */
    Optional<Ran> python(String variable, String script, Object... arguments) throws Exception {
        return tryRun(System.getenv().getOrDefault(variable, "python3"), "bench/peers/" + script, arguments);
    }

    /** Runs a script that writes a problem to the scratch folder. */
    Ran generate(String script, Object... arguments) throws Exception {
        return python("ELPIS_PYTHON", script, arguments)
                .orElseThrow(() -> new IllegalStateException(script + " failed"));
    }

    /** Returns two flags with the arrays a and b of such a problem. */
    List<Object> arrays(String first, String second) {
        return List.of(first, scratch.resolve("a.npy"), second, scratch.resolve("b.npy"));
    }

    /** Returns the line of figures that a peer prints, or four NaNs if it is missing or fails. */
    double[] peer(String variable, String script, Object... arguments) throws Exception {
        return python(variable, script, arguments).map(ran -> ran.numbers(0)).orElse(noFigures());
    }

    static double[] noFigures() {
        return new double[] {Double.NaN, Double.NaN, Double.NaN, Double.NaN};
    }

    /** Runs a class of this module in a JVM of its own, with the launcher's flags. */
    Optional<Ran> fork(Class<?> main, Object... arguments) throws Exception {
        return tryRun(
                java(),
                "@cli/src/dist/jvm.options",
                "-XX:+UseSerialGC",
                "-XX:ActiveProcessorCount=" + THREADS,
                "--add-opens=java.base/java.nio=ALL-UNNAMED",
                "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
                "--add-opens=java.base/java.lang.invoke=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName(),
                arguments);
    }

    /** The run of three with the median time. */
    Ran elpis(Object... arguments) throws Exception {
        List<Ran> runs = new ArrayList<>();
        for (int k = 0; k < rounds(); k++) {
            runs.add(run("./elpis", arguments));
        }
        runs.sort(Comparator.comparingDouble(Ran::seconds));
        return runs.get(runs.size() / 2);
    }

    static void agree(String peer, double theirs, double ours, double tolerance) {
        if (!(Math.abs(theirs - ours) <= tolerance * Math.abs(ours))) {
            throw new IllegalStateException(peer + " got " + theirs + " where Elpis got " + ours);
        }
    }

    @Override
    public void close() throws IOException {
        try (Stream<Path> files = Files.list(scratch)) {
            for (Path file : files.toList()) {
                Files.delete(file);
            }
        }
        Files.delete(scratch);
    }
}
