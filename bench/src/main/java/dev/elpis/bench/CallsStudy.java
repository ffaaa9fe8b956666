package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import java.util.Optional;

/** The calls of a tool that links Elpis: small, easy, first and in batches. */
final class CallsStudy {
    private CallsStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("The calls of a host").say("""
                Whole calls from Python, from arrays to arrays, beside POT or the NumPy that an expert would write. `bench/peers/calls.py` has
                each job. The two take turns in one process, and each keeps its best median. The answers must agree.""").table("job | Elpis, ms | peer, ms | ratio");
        Optional<Lab.Ran> ran = lab.python("ELPIS_POT_PYTHON", "calls.py", lab.seconds(), lab.rounds());
        for (String line : ran.map(Lab.Ran::out).orElse("").lines().toList()) {
            String[] cells = line.split("\t");
            double ours = Double.parseDouble(cells[1].replace("nan", "NaN"));
            double peer = Double.parseDouble(cells[2].replace("nan", "NaN"));
            section.row(cells[0], ours, peer, Section.atLeast(peer / ours, Double.parseDouble(cells[3])));
        }
        section.say(
                        "From Java on one thread, with a workspace, beside a plain loop of Sinkhorn's method to the same tolerance.")
                .table("zones a side | Elpis, µs | plain loop, µs | ratio | bytes per zone and solve");
        Jmh jmh = new Jmh(lab);
        for (int zones : new int[] {16, 64}) {
            Jmh.Score ours = jmh.run(lab.java(), "SmallSolves.elpis", "zones", zones);
            double plain =
                    jmh.run(lab.java(), "SmallSolves.sinkhorn", "zones", zones).ms();
            String ratio = Section.atLeast(plain / ours.ms(), zones < 64 ? 0.5 : 1);
            section.row(zones, 1e3 * ours.ms(), 1e3 * plain, ratio, ours.bytes() / (2 * zones));
        }
        jmh.save("calls.json");
        return section;
    }
}
