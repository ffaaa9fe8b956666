package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import java.io.IOException;
import org.openjdk.jmh.runner.RunnerException;

/** The calls of a tool that links Elpis: small, easy, first and in batches. */
final class CallsStudy {
    private CallsStudy() {}

    static Section run(Lab lab) throws IOException, InterruptedException, RunnerException {
        Section section = new Section("The calls of a host").say("""
                Whole calls from Python, from arrays to arrays, beside POT or the NumPy that an expert would write. `bench/peers/calls.py` has
                each job. The two take turns in one process, and each keeps its best median. The answers must agree.""").table("job", "Elpis, ms", "peer, ms", "ratio");
        for (String line : lab.python("ELPIS_POT_PYTHON", "calls.py", lab.seconds(), lab.rounds())
                .map(Lab.Ran::out)
                .orElse("")
                .lines()
                .toList()) {
            String[] cells = line.split("\t");
            double ours = Double.parseDouble(cells[1].replace("nan", "NaN"));
            double peer = Double.parseDouble(cells[2].replace("nan", "NaN"));
            section.row(cells[0], ours, peer, Section.atLeast(peer / ours, Double.parseDouble(cells[3])));
        }
        section.say(
                        "From Java on one thread, with a workspace, beside a plain loop of Sinkhorn's method to the same tolerance.")
                .table("zones a side", "Elpis, µs", "plain loop, µs", "ratio", "bytes a solve");
        Jmh jmh = new Jmh(lab);
        for (int zones : new int[] {16, 64}) {
            Jmh.Score ours = jmh.run(lab.java(), "SmallSolves.elpis", "zones", zones);
            double plain = jmh.run(lab.java(), "SmallSolves.sinkhorn", "zones", zones)
                    .time()
                    .median();
            section.row(
                    zones,
                    1e3 * ours.time().median(),
                    1e3 * plain,
                    Section.atLeast(plain / ours.time().median(), zones < 64 ? 0.5 : 1),
                    Section.atMost(ours.bytes(), 2000));
        }
        jmh.save("calls.json");
        return section;
    }
}
