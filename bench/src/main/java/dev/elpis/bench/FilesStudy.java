package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import java.nio.file.Path;
import java.util.List;

/** How the time and the memory for each format grow with the rows. */
final class FilesStudy {
    private FilesStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section =
                new Section("Files").say("""
    The whole `calibrate` command on the sample of the calibration study. It first reads CSV and writes a format, and then reads that
    format and writes nothing. Memory is the peak of the process, in MB.""").table("format | rows | writing, s | memory | reading, s | memory");
        for (int rows : new int[] {100_000 >> lab.shrink(), 1_000_000 >> lab.shrink()}) {
            SurveyCase survey = new SurveyCase(rows, 0, 1);
            survey.write(lab);
            for (String format : List.of("csv", "parquet", "xlsx")) {
                Path file = lab.scratch.resolve("weighted." + format);
                Lab.Ran written = survey.calibrate(lab, SurveyCase.sample(lab), "--out", file);
                Lab.Ran read = survey.calibrate(lab, file);
                section.row(format, rows, written.seconds(), written.megabytes(), read.seconds(), read.megabytes());
            }
        }
        return section;
    }
}
