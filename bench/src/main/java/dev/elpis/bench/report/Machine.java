package dev.elpis.bench.report;

import dev.elpis.kernel.Backend;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The hardware that a report was measured on. */
public final class Machine {
    private Machine() {}

    public static String processor() throws IOException {
        Path cpuInfo = Path.of("/proc/cpuinfo");
        String cpu = !Files.exists(cpuInfo)
                ? System.getProperty("os.arch")
                : Files.readAllLines(cpuInfo).stream()
                        .takeWhile(line -> !line.isBlank())
                        .filter(line -> line.matches("(model name|cpu family).*"))
                        .map(line -> line.replaceAll("model name\\s*: ", "").replaceAll("\\s*:", ""))
                        .collect(Collectors.joining(", "));
        return cpu + "; " + Runtime.getRuntime().availableProcessors() + " cores, " + Backend.vectorBits()
                + "-bit vectors";
    }

    public static long memory() {
        return ((com.sun.management.OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
                .getTotalMemorySize();
    }

    /** Returns the peak resident memory of a process, or NaN where the system does not tell. */
    public static double peakBytes(long pid) {
        try (Stream<String> lines = Files.lines(Path.of("/proc", String.valueOf(pid), "status"))) {
            return lines.filter(line -> line.startsWith("VmHWM"))
                    .mapToDouble(line -> 1024 * Double.parseDouble(line.replaceAll("\\D", "")))
                    .findFirst()
                    .orElse(Double.NaN);
        } catch (IOException | UncheckedIOException e) {
            return Double.NaN;
        }
    }

    /** Returns the powers of two below the number of processors, and that number. */
    public static List<Integer> threadCounts() {
        int all = Runtime.getRuntime().availableProcessors();
        return IntStream.concat(
                        IntStream.iterate(1, threads -> threads < all, threads -> 2 * threads), IntStream.of(all))
                .boxed()
                .toList();
    }
}
