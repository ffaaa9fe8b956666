package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import dev.elpis.bench.study.Harness;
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
            section.row(cells[0], ours, peer, peer / ours);
        }
        section.say(
                        "From Java on one thread, with a workspace, beside a plain loop of Sinkhorn's method to the same tolerance.")
                .table("zones a side | Elpis, µs | plain loop, µs | ratio | bytes per zone and solve");
        Harness harness = new Harness(lab.quick);
        for (int zones : new int[] {16, 64}) {
            Harness.Score ours = harness.score(Harness.Fork.of(), "SmallSolves.elpis", "zones", zones);
            double plain = harness.score(Harness.Fork.of(), "SmallSolves.sinkhorn", "zones", zones)
                    .ms()
                    .median();
            double ratio = plain / ours.ms().median();
            section.row(zones, 1e3 * ours.ms().median(), 1e3 * plain, ratio, ours.bytes() / (2 * zones));
        }
        harness.save(lab.folder.resolve("calls.json"));
        return section;
    }
}
