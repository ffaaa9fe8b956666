package dev.elpis.bench;

import dev.elpis.bench.report.Machine;
import dev.elpis.bench.report.Section;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Optional;

/** The hardware, the versions and the method. */
final class MachineStudy {
    private MachineStudy() {}

    /** Studies may be run one at a time, so each says when, where and on which code it was. */
    static String stamp(Lab lab) throws Exception {
        String commit = first(lab.tryRun("git", "rev-parse", "--short=7", "HEAD"));
        boolean changed = lab.tryRun("git", "diff", "--quiet", "HEAD", "--", ":!results", ":!docs", ":!README.md")
                .isEmpty();
        return "*Measured on " + LocalDate.now(ZoneOffset.UTC) + ": " + Machine.processor() + "; turns: " + lab.rounds()
                + "; commit " + commit + (changed ? ", with changes" : "") + ".*";
    }

    static Section run(Lab lab) throws Exception {

        String versionOfR = "cat(R.version.string, 'with survey', format(packageVersion('survey')))";
        return new Section("Machine and method")
                .table("what | which")
                .row("memory", Math.round(Machine.memory() / Math.pow(2, 30)) + " GiB")
                .row("JDKs", String.join(", ", lab.jdks.keySet()) + "; the first wherever none is named")
                .row("NumPy and SciPy", first(lab.python("ELPIS_PYTHON", "gradient.py", "versions")))
                .row("POT", first(lab.python("ELPIS_POT_PYTHON", "sinkhorn.py", "versions")))
                .row("C", first(lab.tryRun("cc", "--version")))
                .row("R", first(lab.tryRun("Rscript", "-e", versionOfR)))
                .say("""
                    `bench/run` writes these pages; [benchmarks](../docs/benchmarks.md) says how to run it. Each peer runs right after Elpis, on the
                    same data, and its answer is checked against ours. A time is the median of five batches after a warm-up, with their range in
                    brackets. For gradients and primitives the contenders take turns, and each keeps its best; the JSON has them all.
                    A ratio is the peer's time over ours, so above 1 Elpis is faster. A dash stands for a peer that
                    was not at hand. On a shared machine times drift by tens of per cent: trust ratios over times.""");
    }

    private static String first(Optional<Lab.Ran> ran) {
        return ran.flatMap(output -> output.out().lines().findFirst()).orElse("–");
    }
}
