package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import java.util.List;

/** The Python package beside POT, and beside the command. */
final class PythonStudy {
    private PythonStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section =
                new Section("From Python").say("""
    Whole calls from NumPy arrays to NumPy arrays, after a warm-up, in the same process as POT's `sinkhorn`. The families are those of the
    transport study. The DataFrame has the million rows of the calibration study, and its peer is the command on the same data as CSV,
    without `--out`.""").table("job | Elpis, ms | of which the solver | peer, ms | ratio");
        double[] die = lab.peer("ELPIS_POT_PYTHON", "in_process.py", "die");
        section.row("the die", die[0], die[1], "–", "–");
        compare(lab, section, "100 × 100, `reg` = 0.01", "small");
        compare(lab, section, "100 × 100, `reg` = 0.1", "small-easy");
        for (String family : lab.quick ? List.of("region") : TransportStudy.FAMILIES) {
            compare(lab, section, family, family);
        }
        SurveyCase survey = new SurveyCase(1_000_000 >> lab.shrink(), 0, 1);
        survey.write(lab);
        double[] frame = SurveyCase.fromFrame(lab);
        double command = 1e3 * survey.calibrate(lab, SurveyCase.sample(lab)).seconds();
        return section.row("a DataFrame", frame[0], frame[1], command, command / frame[0]);
    }

    private static void compare(Lab lab, Section section, String name, String job) throws Exception {
        double[] figures = lab.peer("ELPIS_POT_PYTHON", "in_process.py", job);
        section.row(name, figures[0], figures[1], figures[3], figures[3] / figures[0]);
    }
}
