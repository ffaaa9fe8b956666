package dev.elpis.bench;

import dev.elpis.bench.report.Machine;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;

/** Time and memory against the number of columns and of threads. */
final class ScalingStudy {
    private ScalingStudy() {}

    /** Powers of two, and all processors. */
    static int[] threadCounts() {
        return Machine.threadCounts().stream().mapToInt(count -> count).toArray();
    }

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Scaling")
                .say("""
                The general workload (m = 2,000, eight real entries a column), fed block by block, with targets that a random λ meets. Each size has
                its own JVM, whose peak resident memory includes the generator, two priors and x. Times are warm, and a gradient's is the best of five turns.""")
                .table(
                        "n | threads | gradient, ms | ns a non-zero | speed-up | solution, ms | passes | peak memory, MB");
        int[] threads = threadCounts();
        List<Lab.Ran> runs = new ArrayList<>();
        for (int n = 1000; n <= (lab.quick ? 1_000_000 : 100_000_000); n *= 10) {
            Optional<Lab.Ran> ran = lab.fork(ScalingPoint.class, n, 8, false, lab.seconds());
            if (ran.isEmpty()) {
                break;
            }
            runs.add(ran.get());
            for (int k = 0; k < threads.length; k++) {
                double[] figures = ran.get().numbers(k);
                double speedUp = ran.get().numbers(0)[0] / figures[0];
                section.row(
                        n,
                        threads[k],
                        figures[0],
                        1e6 * figures[0] / figures[3],
                        threads[k] == 2 && figures[3] >= 1e6 ? Section.atLeast(speedUp, 1.7) : speedUp,
                        figures[1],
                        (long) figures[2],
                        ran.get().megabytes());
            }
        }
        double[] sizes = Vectors.of(runs.size(), k -> 1000 * Math.pow(10, k));
        Map<String, double[]> series = new LinkedHashMap<>();
        for (int k : IntStream.of(0, threads.length - 1).distinct().toArray()) {
            series.put(
                    "gradient, threads: " + threads[k],
                    runs.stream().mapToDouble(ran -> ran.numbers(k)[0]).toArray());
            series.put(
                    "solution, threads: " + threads[k],
                    runs.stream().mapToDouble(ran -> ran.numbers(k)[1]).toArray());
        }
        section.say(lab.plots.lines("scaling", "Time against size", "columns n", "ms", sizes, series));
        if (!lab.quick) {
            lab.fork(ScalingPoint.class, 1 << 25, 72, true, 0)
                    .ifPresent(ran -> section.say("Beyond 2³¹: a matrix of " + Section.cell((long) ran.numbers(0)[3])
                            + " ones in 2²⁵ columns takes " + Section.cell(ran.numbers(threads.length - 1)[0])
                            + " ms a gradient and " + Section.cell(ran.numbers(threads.length - 1)[1])
                            + " ms to solve on all threads, in " + Section.cell(ran.megabytes()) + " MB."));
        }
        return section;
    }
}
