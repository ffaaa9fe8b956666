package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.survey.BatchWeights;
import dev.elpis.io.internal.survey.SampleFile;
import dev.elpis.io.internal.survey.SurveyInput;
import dev.elpis.io.internal.survey.SurveyRequest;
import dev.elpis.io.internal.survey.WeightedSample;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.CalibrationBatch;
import dev.elpis.solvers.Elpis;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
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
              --min-ratio 0.5 --max-ratio 2 --json
          elpis calibrate --sample sample.xlsx --targets wards.csv --by ward --out weighted.parquet
          elpis calibrate --sample controls.csv --like treated.csv --match age,income""")
final class CalibrateCommand implements Callable<Integer> {
    private final SurveyRequest request = new SurveyRequest();

    private enum Missing {
        REFUSE,
        IGNORE
    }

    @Option(names = "--sample", required = true, paramLabel = "F", description = "A table with a respondent a row.")
    private String sample = "";

    @Option(
            names = "--targets",
            paramLabel = "F",
            description =
                    "A table with the columns variable, level, and total, min and max, share, percent or mean. An empty level means a numeric column; a*b with x*y a cell.")
    private @Nullable String targets;

    @Option(
            names = "--like",
            paramLabel = "F",
            description = "In place of --targets: take them from the rows of this table.")
    private @Nullable String like;

    @Option(names = "--match", paramLabel = "A,B", description = "The columns that --like takes.")
    void match(String value) {
        request.match = Arrays.stream(value.split(","))
                .map(String::strip)
                .filter(name -> !name.isEmpty())
                .toList();
    }

    @Option(names = "--weight", paramLabel = "COLUMN", description = "The base weights. Default: all 1.")
    void weight(String value) {
        request.weight = value;
    }

    @Option(names = "--population", paramLabel = "N", description = "The sum of the weights.")
    void population(double value) {
        request.population = Double.isNaN(value) ? -1 : value;
    }

    @Option(
            names = "--rescale",
            description = "Scale each variable's counts to the population, or else to the first variable's total.")
    void rescale(boolean value) {
        request.rescale = value;
    }

    @Option(
            names = "--missing",
            paramLabel = "M",
            description = "refuse (the default), or ignore: leave an empty or NA answer out of its variable.")
    void ignoreMissing(Missing value) {
        request.ignoreMissing = value == Missing.IGNORE;
    }

    @Option(
            names = "--soft",
            paramLabel = "COLUMN",
            description = "The targets' standard errors; an empty cell leaves a target hard.")
    void soft(String value) {
        request.soft = value;
    }

    @Option(names = "--nearest", description = "If the targets clash, still write the weights that miss least.")
    void nearest(boolean value) {
        request.nearest = value;
    }

    @Option(
            names = "--household",
            paramLabel = "COLUMN",
            description = "Give equal weights to the members of a household.")
    void household(String value) {
        request.household = value;
    }

    @Option(
            names = "--by",
            paramLabel = "COLUMN",
            description = "One calibration for each value of this column of the targets.")
    void by(String value) {
        request.by = value;
    }

    @Option(names = "--replicates", paramLabel = "GLOB", description = "Calibrate each matching column of weights too.")
    void replicates(String value) {
        request.replicates = value;
    }

    @Option(
            names = "--distance",
            paramLabel = "D",
            description = "entropy (raking; the default), linear, or logit with both ratio bounds.")
    void distance(Calibration.Distance value) {
        request.distance = value;
    }

    @Option(
            names = "--min-ratio",
            paramLabel = "R",
            description = "Least ratio of a weight to its base weight. Each bound is a number or a column.")
    void minRatio(String value) {
        request.bound(Calibration.Bound.MIN_RATIO, value);
    }

    @Option(names = "--max-ratio", paramLabel = "R", description = "Greatest such ratio.")
    void maxRatio(String value) {
        request.bound(Calibration.Bound.MAX_RATIO, value);
    }

    @Option(names = "--min-weight", paramLabel = "W", description = "Least weight.")
    void minWeight(String value) {
        request.bound(Calibration.Bound.MIN_WEIGHT, value);
    }

    @Option(names = "--max-weight", paramLabel = "W", description = "Greatest weight.")
    void maxWeight(String value) {
        request.bound(Calibration.Bound.MAX_WEIGHT, value);
    }

    @Option(
            names = "--statistics",
            paramLabel = "sd,median",
            description = "Also match these columns of the targets, in rows that have a mean.")
    void statistics(String value) {
        request.statistics = List.of(value.split(","));
    }

    @Mixin
    private SolverFlags flags;

    private final Terminal terminal;

    CalibrateCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if ((targets == null) == (like == null) || (like == null && !request.match.isEmpty())) {
            throw new IllegalArgumentException("give either --targets, or --like with --match");
        }
        if ((flags.trace != null || flags.plot != null) && !(request.by + request.replicates).isEmpty()) {
            throw new IllegalArgumentException(
                    "--trace and --plot follow one solve, so they cannot be combined with --by or --replicates");
        }
        try (Job job = new Job(terminal, flags, null)) {
            return run(job);
        }
    }

    private int run(Job job) throws IOException {
        Source source = job.open(sample, job.out);
        Source other = job.open(Objects.requireNonNull(targets != null ? targets : like));
        SampleFile file = Faults.naming(source.path, () -> new SampleFile(source));
        SurveyInput input = targets != null
                ? SurveyInput.of(file, other, request)
                : SurveyInput.like(file, Faults.naming(other.path, () -> new SampleFile(other)), request);
        if (input.repeatsSample()) {
            job.outputs.spare(source.path, null);
        }
        if (input.isBatch()) {
            return runBatch(job, file, input);
        }
        Calibration calibration = Faults.naming(other.path, input.builder()::build);
        WeightedSample out = output(job, file, input.weightColumns(), 1);
        calibration.notes().forEach(terminal::warn);
        CalibratedWeights weights = job.solve(options -> Elpis.solve(calibration, options));
        return job.finish(WeightFigures.report(calibration, weights, request), () -> {
            if (out != null) {
                out.write(weights.weights());
            }
        });
    }

    private static @Nullable WeightedSample output(Job job, SampleFile file, List<String> added, int copies)
            throws FileException {
        return job.out == null ? null : new WeightedSample(file, job.out, added, copies);
    }

    private int runBatch(Job job, SampleFile file, SurveyInput input) throws IOException {
        CalibrationBatch batch = input.batch();
        List<String> columns = input.weightColumns();
        GroupReport report = new GroupReport(job, batch.size(), request);
        boolean areas = input.repeatsSample();
        List<String> added =
                areas ? Stream.concat(Stream.of(request.by), columns.stream()).toList() : columns;
        WeightedSample out = output(job, file, added, areas ? batch.size() / columns.size() : 1);
        BatchWeights weights = new BatchWeights(columns.size(), out == null ? 0 : out.respondents());
        WeightedSample.Areas solver = results -> job.solve(options -> {
            Elpis.solve(batch, options, part -> {
                report.add(part);
                if (out != null && weights.add(part)) {
                    results.accept(part.group(), weights.columns);
                }
            });
            return batch;
        });
        if (out != null && areas) {
            out.writeAreas(batch.groups(), solver);
        } else {
            solver.solve((group, done) -> {});
        }
        if (out != null && !areas) {
            out.write(weights.columns);
        }
        return report.finish();
    }
}
