package dev.elpis.cli;

import dev.elpis.io.SurveyFiles;
import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code elpis calibrate}. */
@Command(
        name = "calibrate",
        description = "Weights a sample to known totals. --out gets the sample with a last column calibrated_weight.",
        footer = """

        Examples:
          elpis calibrate --sample sample.csv --targets targets.csv --out weighted.csv
          elpis calibrate --sample sample.csv --targets targets.csv --weight design_weight \\
              --min-ratio 0.5 --max-ratio 2 --json""")
final class CalibrateCommand implements Callable<Integer> {
    @Option(names = "--sample", required = true, paramLabel = "F", description = "A table with a respondent a row.")
    private Path sample = Path.of("");

    @Option(
            names = "--targets",
            required = true,
            paramLabel = "F",
            description =
                    "A table with the columns variable, level and total, or min and max. An empty level means a numeric column's total; a*b with x*y a cell.")
    private Path targets = Path.of("");

    @Option(names = "--weight", paramLabel = "COLUMN", description = "The base weights. Default: all 1.")
    private @Nullable String weight;

    @Option(names = "--distance", paramLabel = "D", description = "entropy (raking; the default) or linear.")
    private Calibration.Distance distance = Calibration.Distance.ENTROPY;

    @Option(names = "--min-ratio", paramLabel = "R", description = "Least ratio of a weight to its base weight.")
    private double minRatio = Double.NEGATIVE_INFINITY;

    @Option(names = "--max-ratio", paramLabel = "R", description = "Greatest such ratio.")
    private double maxRatio = Double.POSITIVE_INFINITY;

    @Option(names = "--min-weight", paramLabel = "W", description = "Least weight.")
    private double minWeight = Double.NEGATIVE_INFINITY;

    @Option(names = "--max-weight", paramLabel = "W", description = "Greatest weight.")
    private double maxWeight = Double.POSITIVE_INFINITY;

    @Mixin
    private SolverFlags flags;

    private final Terminal terminal;

    CalibrateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Job job = new Job(terminal, flags);

        job.outputs.spare(targets);
        job.outputs.spareFromAllBut(flags.out, sample);
        SurveyFiles files = SurveyFiles.read(sample, targets, weight);
        Calibration.Builder builder = files.builder().distance(distance);
        SolverFlags.apply("--min-ratio and --max-ratio", minRatio, min -> builder.ratioBounds(min, maxRatio));
        SolverFlags.apply("--min-weight and --max-weight", minWeight, min -> builder.weightBounds(min, maxWeight));
        Calibration calibration = Faults.naming(targets, builder::build);
        CalibratedWeights weights = job.solve(options -> Elpis.solve(calibration, options));
        IntFunction<String> name = row -> calibration.targets().get(row).name();
        Report report = new Report(weights, name, name::apply);
        if (weights.status() != Status.INFEASIBLE) {
            describe(report, calibration.targets(), weights);
        }
        return job.finish(report, () -> {
            if (flags.out != null) {
                files.write(flags.out, weights);
            }
        });
    }

    private static void describe(Report report, List<Calibration.Target> wanted, CalibratedWeights weights) {
        double[] before = weights.totalsBefore();
        double[] after = weights.totalsAfter();
        String format = "%-"
                + wanted.stream().mapToInt(target -> target.name().length()).reduce(6, Math::max)
                + "s  %22s  %14s  %14s";
        List<Map<String, Object>> rows = new ArrayList<>();
        report.addText("");
        report.addText(format.formatted("target", "wanted", "before", "after"));
        for (int k = 0; k < before.length; k++) {
            Calibration.Target target = wanted.get(k);
            report.addText(format.formatted(
                    target.name(), range(target), Words.number(before[k], 8), Words.number(after[k], 8)));
            rows.add(new TreeMap<>(Map.of(
                    "variable",
                    target.variable(),
                    "level",
                    target.level(),
                    "min",
                    target.min(),
                    "max",
                    target.max(),
                    "before",
                    before[k],
                    "after",
                    after[k])));
        }
        report.addText("");
        report.addText("weight ratios from " + Words.number(weights.minRatio(), 4) + " to "
                + Words.number(weights.maxRatio(), 4));
        report.addText("effective sample size " + Words.number(weights.effectiveSampleSize(), 6) + ", design effect "
                + Words.number(weights.designEffect(), 4));
        report.addField("min_ratio", weights.minRatio());
        report.addField("max_ratio", weights.maxRatio());
        report.addField("effective_sample_size", weights.effectiveSampleSize());
        report.addField("design_effect", weights.designEffect());
        report.addField("targets", rows);
    }

    private static String range(Calibration.Target target) {
        String min = Words.number(target.min(), 8);
        String max = Words.number(target.max(), 8);
        return target.min() == target.max()
                ? min
                : Double.isInfinite(target.max())
                        ? "at least " + min
                        : Double.isInfinite(target.min()) ? "at most " + max : min + " to " + max;
    }
}
