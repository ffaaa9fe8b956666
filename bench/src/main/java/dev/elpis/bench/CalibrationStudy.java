package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The whole calibrate command beside the call of R's survey package alone. */
final class CalibrationStudy {
    private static final int[] LEVELS = {2, 8, 15, 25};

    private CalibrationStudy() {}

    static Section run(Lab lab) throws IOException, InterruptedException {
        Path sample = lab.scratch.resolve("sample.csv");
        Path targets = lab.scratch.resolve("targets.csv");
        Path out = lab.scratch.resolve("weighted.csv");
        write(1_000_000 >> lab.shrink(), sample, targets);
        Lab.Ran ours =
                lab.elpis("calibrate", "--sample", sample, "--targets", targets, "--weight", "weight", "--out", out);
        Optional<Lab.Ran> r = lab.tryRun("Rscript", "bench/peers/calibrate.R", sample, targets);
        try (Stream<String> lines = Files.lines(out)) {
            double squares = lines.skip(1)
                    .mapToDouble(line -> Math.pow(Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)), 2))
                    .sum();
            r.ifPresent(ran -> Lab.agree("R", ran.numbers(0)[1], squares, 1e-6));
        }
        double theirs = r.map(ran -> ran.numbers(0)[0]).orElse(Double.NaN);
        return new Section("Calibration")
                .say("""
                Raking a million rows with four categorical variables (50 levels) and an income. Elpis is the whole command, which reads and writes
                CSV; R is the call of `survey::calibrate` alone, the faster of its dense and sparse modes.""")
                .table("Elpis, s", "its peak memory, MB", "R, s", "ratio")
                .row(
                        ours.seconds(),
                        Section.atMost(ours.megabytes(), 1000),
                        theirs,
                        Section.atLeast(theirs / ours.seconds(), 10));
    }

    /** The targets are the totals under weights that tilt the base weights smoothly. */
    private static void write(int respondents, Path sample, Path targets) throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        Map<String, Double> totals = new TreeMap<>();
        try (Writer out = Files.newBufferedWriter(sample)) {
            out.write("weight,a,b,c,d,income\n");
            for (int i = 0; i < respondents; i++) {
                double weight = random.nextInt(5000, 15_000) / 100.0;
                double income = Math.round(100 * Math.exp(10 + 0.6 * random.nextGaussian())) / 100.0;
                int[] levels = Arrays.stream(LEVELS).map(random::nextInt).toArray();
                double tilted = weight
                        * Math.exp(0.3 * Math.sin(levels[1]) + 0.2 * Math.cos(levels[3] + levels[0]) + income / 5e5);
                out.write(Double.toString(weight));
                for (int v = 0; v < levels.length; v++) {
                    String variable = String.valueOf((char) ('a' + v));
                    out.write("," + variable + levels[v]);
                    totals.merge(variable + "," + variable + levels[v], tilted, Double::sum);
                }
                out.write("," + income + "\n");
                totals.merge("income,", tilted * income, Double::sum);
            }
        }
        Files.writeString(
                targets,
                totals.entrySet().stream()
                        .map(total -> total.getKey() + "," + total.getValue() + "\n")
                        .collect(Collectors.joining("", "variable,level,total\n", "")));
    }
}
