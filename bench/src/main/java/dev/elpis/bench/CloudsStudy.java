package dev.elpis.bench;

import dev.elpis.bench.report.Curve;
import dev.elpis.bench.report.Plots;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.ArrayList;
import java.util.List;

/** Time against the number of points, for clouds whose plan is never formed. */
final class CloudsStudy {
    private record Family(String kind, int dimensions, int alpha, List<Integer> sizes) {}

    private static final List<Family> FAMILIES = List.of(
            new Family("even", 3, 100, List.of(30_000, 100_000, 1_000_000)),
            new Family("even", 2, 1000, List.of(30_000, 100_000, 1_000_000)),
            new Family("clusters", 3, 100, List.of(20_000)),
            new Family("sheet", 3, 100, List.of(20_000)),
            new Family("outliers", 3, 100, List.of(5_000)));

    private CloudsStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Large clouds").say("""
                Whole calls from Python on two random clouds in the unit cube or square, to the default tolerance and in a heap of 2 GB. Each is one
                run, after a warm-up on the smallest size. NumPy adds up 20 margins pair by pair, and the last column is their largest relative miss.""").table("cloud | points a side | seconds | passes | miss");
        List<Curve> curves = new ArrayList<>();
        for (Family family : FAMILIES) {
            List<Integer> sizes =
                    family.sizes.stream().map(size -> size >> lab.shrink()).toList();
            String python = System.getenv().getOrDefault("ELPIS_PYTHON", "python3");
            List<Object> script = List.of("bench/peers/large_clouds.py", family.kind, family.dimensions, family.alpha);
            Lab.Ran ran = lab.run(
                    "env", "ELPIS_JAVA_OPTS=-Xmx2g -XX:ActiveProcessorCount=" + Lab.THREADS, python, script, sizes);
            String name = family.kind + ", " + family.dimensions + " dimensions, α = " + family.alpha;
            for (int k = 0; k < sizes.size(); k++) {
                section.row(name, sizes.get(k), ran.numbers(k)[0], (long) ran.numbers(k)[1], ran.numbers(k)[2]);
            }
            if (sizes.size() > 1) {
                curves.add(Curve.of(
                        name,
                        sizes.stream().mapToDouble(size -> size).toArray(),
                        Vectors.of(sizes.size(), k -> ran.numbers(k)[0])));
            }
        }
        return section.say(lab.plots.curves(
                "clouds", "Time against size", Plots.Axis.log("points per side"), Plots.Axis.log("time, s"), curves));
    }
}
