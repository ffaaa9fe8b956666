package dev.elpis.bench;

import dev.elpis.bench.report.Section;

/** Unbalanced and partial transport, barycentres, seeds, points and grids. */
final class ModelsStudy {
    private ModelsStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Other kinds of transport")
                .say("""
    The jobs are in `bench/peers/in_process.py`. Elpis is warm, and its time is the `seconds` that it reports. The
    peer is POT's matching function, or for a seed Furness's method with two BLAS products a sweep, up to its scalings. "From Python" adds
    the copy of the input and the forming of the plan.""")
                .table("job | passes | Elpis, ms | from Python, ms | peer, ms | ratio");
        compare(lab, section, "unbalanced, 3,000², α = 1,000, ρ = 0.1", "unbalanced");
        if (!lab.quick) {
            compare(lab, section, "the same with ρ = 1", "unbalanced-stiff");
            compare(lab, section, "partial, 3,000², α = 20, 70 % of the mass", "partial");
            compare(lab, section, "a barycentre of ten histograms of 2,000 bins", "barycentre");
            compare(lab, section, "a barycentre of five images of 128 × 128", "pictures");
            compare(lab, section, "a seed of 5,000² that falls off with distance", "seed");
            compare(lab, section, "a seed of 5,000² without structure", "seed-flat");
        }
        section.say("""
    Computed costs, by the whole command in a new JVM. The points are uniform in the unit cube, with α = 100, and a NumPy pass is one
    balancing step in blocks that fit the cache. The grid carries two pictures of three blobs, with α = 0.002 a squared cell.""").table("job | heap, MB | passes | seconds | in NumPy passes");
        points(lab, section, 20_000 >> lab.shrink(), 512);
        points(lab, section, 100_000 >> lab.shrink(), 1024);
        int side = 512 >> lab.shrink();
        lab.generate("clouds.py", "grid", side, lab.scratch);
        Lab.Ran ran = transport(
                lab, 512, "--grid=" + side + "x" + side, "--alpha=0.002", lab.arrays("--origins", "--destinations"));
        return section.row("a grid of " + side + " × " + side, 512, (long) ran.field("passes"), ran.seconds(), "–");
    }

    private static void compare(Lab lab, Section section, String name, String job) throws Exception {
        double[] figures = lab.peer("ELPIS_POT_PYTHON", "in_process.py", job);
        section.row(name, figures[2], figures[1], figures[0], figures[3], figures[3] / figures[1]);
    }

    private static void points(Lab lab, Section section, int count, int heap) throws Exception {
        double pass = lab.peer("ELPIS_PYTHON", "clouds.py", "points", count, lab.scratch)[0];
        Lab.Ran ran = transport(lab, heap, "--alpha=100", lab.arrays("--from-points", "--to-points"));
        section.row(
                Section.cell(count) + " points a side",
                heap,
                (long) ran.field("passes"),
                ran.seconds(),
                ran.seconds() / pass);
    }

    private static Lab.Ran transport(Lab lab, int heap, Object... arguments) throws Exception {
        return lab.run("env", "ELPIS_JAVA_OPTS=-Xmx" + heap + "m", "./elpis", "transport", "--json", arguments);
    }
}
