package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/** The whole calibrate command beside the calls of R's survey package alone. */
final class CalibrationStudy {
    private CalibrationStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Calibration")
                .say("""
    Raking to four categorical variables (50 levels) and an income, which keeps respondents from sharing a column. Elpis is the whole
    command in a new JVM, which reads and writes CSV. R is the calls of `survey::calibrate` alone, in the faster of its dense and sparse
    modes; for the areas they stand in a loop. The output of the areas has five million rows. The last columns are
    the warm call from Python, from a DataFrame to the weights.""")
                .table(
                        "job | Elpis, s | without `--out` | peak memory, MB | R, s | ratio | from a DataFrame, s | its ratio");
        compare(lab, section, "a million rows", new SurveyCase(1_000_000 >> lab.shrink(), 0, 1));
        compare(lab, section, "100,000 rows, 80 replicates", new SurveyCase(100_000 >> lab.shrink(), 80, 1));
        compare(lab, section, "1,000 areas on 5,000 rows", new SurveyCase(5000, 0, 1000 >> lab.shrink()));
        return section;
    }

    private static void compare(Lab lab, Section section, String job, SurveyCase survey) throws Exception {
        Path out = lab.scratch.resolve("weighted.csv");
        survey.write(lab);
        Lab.Ran unwritten = survey.calibrate(lab, SurveyCase.sample(lab));
        Lab.Ran ours = survey.calibrate(lab, SurveyCase.sample(lab), "--out", out);
        Optional<Lab.Ran> r =
                lab.tryRun("Rscript", "bench/peers/calibrate.R", SurveyCase.sample(lab), SurveyCase.targets(lab));
        try (Stream<String> lines = Files.lines(out)) {
            double squares = lines.skip(1)
                    .mapToDouble(line -> Math.pow(Double.parseDouble(line.substring(line.lastIndexOf(',') + 1)), 2))
                    .sum();
            r.ifPresent(ran -> Lab.agree("R", ran.numbers(0)[1], squares, 1e-6));
        }
        double theirs = r.map(ran -> ran.numbers(0)[0]).orElse(Double.NaN);
        double frame = SurveyCase.fromFrame(lab)[0] / 1e3;
        section.row(
                job,
                ours.seconds(),
                unwritten.seconds(),
                ours.megabytes(),
                theirs,
                theirs / ours.seconds(),
                frame,
                theirs / frame);
    }
}
