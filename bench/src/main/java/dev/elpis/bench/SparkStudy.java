package dev.elpis.bench;

import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import java.util.List;
import java.util.stream.IntStream;

/** A pass on Spark beside the local kernel, and what that would mean for a cluster. */
final class SparkStudy {
    private static final double MODEL_ENTRIES = 8e10;
    private static final int MODEL_MACHINES = 100;
    private static final int MODEL_CORES = 16;

    private SparkStudy() {}

    static Section run(Lab lab) throws Exception {
        int columns = 12_500_000 >> lab.shrink();
        Lab.Ran ran = lab.fork(SparkPoint.class, columns, lab.rounds()).orElseThrow();
        List<Sample> times = IntStream.range(0, 5)
                .mapToObj(ran::numbers)
                .map(line -> new Sample(line[0], line[1], line[2]))
                .toList();
        double coreNanos = 1e6 * times.get(1).median() * Runtime.getRuntime().availableProcessors() / (8.0 * columns);
        int tasks = MODEL_MACHINES * MODEL_CORES;
        double compute = MODEL_ENTRIES * coreNanos / tasks / 1e6;
        double overhead = times.get(2).median() + 0.5 * tasks;
        double byPartitions = times.get(3).median() / times.get(4).median();
        double overLocal = times.get(0).median() / times.get(1).median();
        return new Section("Spark")
                .say(
                        "One pass over 10⁸ non-zeros of the general workload, in local mode with a partition a core, beside the kernel on the same cores and columns. They take turns, and each keeps its best.")
                .table("Spark, ms | local kernel, ms | Spark over local | a job with 300,000 columns, ms")
                .row(times.get(0), times.get(1), overLocal, times.get(2))
                .say("A whole solve of 10⁶ such columns, reading included:")
                .table("2 partitions, s | 200 partitions, s | the slower over the faster")
                .row(times.get(3), times.get(4), Math.max(byPartitions, 1 / byPartitions))
                .say(
                        "**A model, not a measurement:** 10¹⁰ such columns on 100 machines of 16 cores, with a partition a core.")
                .table("term | assumption | figure")
                .row("memory", "98 bytes per column, for the layout and the prior", "9.8 GB a machine")
                .row(
                        "kernel",
                        Section.cell(coreNanos)
                                + " ns a non-zero on each core, as measured above, with enough bandwidth for all 16",
                        Section.cell(compute) + " ms")
                .row(
                        "scheduling",
                        "one stage as long as the small job above, and 0.5 ms of the driver for each of 1,600 tasks",
                        Section.cell(overhead) + " ms")
                .row("network", "32 kB from each task to the driver, at 1 GB/s", "about 50 ms")
                .row("a pass", "their sum, without stragglers", Section.cell((compute + overhead + 50) / 1e3) + " s")
                .say(
                        "In this model scheduling outweighs the kernel, which is why `auto` takes Newton steps on Spark even where they cost more arithmetic.");
    }
}
