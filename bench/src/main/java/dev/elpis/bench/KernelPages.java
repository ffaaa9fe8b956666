package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Workload;
import dev.elpis.bench.report.Machine;
import dev.elpis.bench.report.Plots;
import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.bench.study.Harness;
import dev.elpis.bench.study.Harness.Fork;
import dev.elpis.bench.study.Input;
import dev.elpis.bench.study.Measurement;
import dev.elpis.bench.study.Plan;
import dev.elpis.bench.study.StudyPlots;
import dev.elpis.bench.study.StudyReport;
import dev.elpis.bench.study.Trial;
import dev.elpis.io.MatrixFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The pages on the gradient, the primitives and scaling. {@code bench/study}'s harness makes the measurements, and
 * these put the peers beside them.
 */
final class KernelPages {
    private static final List<Workload> WORKLOADS = List.of(
            Workload.GENERAL, Workload.POWER_LAW, Workload.CATEGORICAL, Workload.DENSE, Workload.NARROW, Workload.TALL);
    private static final Fork VECTOR = Fork.of();
    private static final Fork SCALAR = Fork.of("-Delpis.backend=scalar");

    /**
     * The best turn of each contender on one matrix. The first of {@code byJdk} is the one that the others are compared
     * with.
     */
    private record Gradients(
            String name,
            List<Measurement> byJdk,
            Measurement single,
            Measurement scalar,
            Measurement java,
            Measurement layout,
            Sample c,
            Sample scipy) {
        Measurement ours() {
            return byJdk.get(0);
        }

        double over(Sample other) {
            return other.median() / ours().ms().median();
        }
    }

    private final Lab lab;
    private final Harness harness;
    private final Map<List<Object>, Measurement> best = new HashMap<>();

    KernelPages(Lab lab) {
        this.lab = lab;
        harness = new Harness(lab.quick);
    }

    /** Takes another turn, and returns the best so far. */
    private Measurement turn(Fork fork, Input input, String operation, long size, int threads) throws IOException {
        Trial trial = new Trial(operation, input.shape(size), threads);
        return best.merge(List.of(fork, input, trial), harness.measure(fork, input, trial), Measurement::fasterOf);
    }

    Section gradient() throws Exception {
        NativePeers peers = new NativePeers(lab);
        Section section = new Section("One gradient").say("""
                ln Z and Ax(λ) from λ. SciPy uses the faster of its two layouts (NumPy's for the dense matrix, with BLAS on all threads). The C loop
                is fused and blocked, skips values that are all 1, runs on all threads with OpenMP and vector exp, and is the faster of two builds.
                Plain Java is EJML with `Math.exp`. Raw results: [gradient.json](gradient.json).""").table("workload | matrix");
        List<Gradients> all = new ArrayList<>();
        for (Workload workload : WORKLOADS) {
            section.row(workload.label(), workload.description);
            all.add(gradients(workload.label(), Input.of(workload), workload.columns >> lab.shrink(), peers));
        }
        section.say(
                "The other matrices repeat their neighbours' rows, so Elpis stores them as [slices](../docs/kernel.md#slices). They are three families of `bench/peers/row_families.py`, and three reference problems.");
        for (String family : lab.quick ? List.of("table") : List.of("table", "martingale", "population")) {
            lab.generate("row_families.py", family, lab.scratch, 1);
            Input input =
                    new Input(Input.Kind.MATRIX, lab.scratch.resolve("A.npz").toString());
            all.add(gradients(family, input, input.columns(), peers));
        }
        for (String name : lab.data.isEmpty() || lab.quick
                ? List.<String>of()
                : List.of("chicago-trips", "winnipeg-counts", "chicago-counts")) {
            Input input = new Input(
                    Input.Kind.MATRIX,
                    lab.data
                            .orElseThrow()
                            .resolve("problems/" + name + "/A.mtx.gz")
                            .toString());
            all.add(gradients(name, input, input.columns(), peers));
        }
        tabulate(section, all, peers.bandwidth());
        plot(section, all.subList(0, WORKLOADS.size()));
        return finish(section, "gradient.json");
    }

    private Gradients gradients(String name, Input input, long size, NativePeers peers) throws Exception {
        peers.load(input.matrix(size), input.lambda(size));
        Gradients found = null;
        for (int round = 0; found == null || round < lab.rounds(); round++) {
            List<Measurement> byJdk = new ArrayList<>();
            for (Fork jdk : lab.jdks.values()) {
                byJdk.add(turn(jdk, input, "gradient", size, Lab.THREADS));
            }
            Sample c = peers.gradientInC().fasterOf(found == null ? Sample.MISSING : found.c);
            Sample scipy = peers.gradientInSciPy().fasterOf(found == null ? Sample.MISSING : found.scipy);
            found = new Gradients(
                    name,
                    byJdk,
                    turn(VECTOR, input, "gradient", size, 1),
                    turn(SCALAR, input, "gradient", size, Lab.THREADS),
                    turn(VECTOR, input, "java-gradient", size, 1),
                    turn(VECTOR, input, "layout", size, Lab.THREADS),
                    c,
                    scipy);
        }
        return found;
    }

    private void tabulate(Section section, List<Gradients> all, double bandwidth) {
        section.say("Elpis has " + Lab.THREADS
                        + " threads. The other figures are times over its time on the first JDK.")
                .table("matrix | Elpis on JDK " + String.join(", ms | on JDK ", lab.jdks.keySet())
                        + ", ms | C | SciPy | plain Java | scalar backend | one thread");
        for (Gradients own : all) {
            List<Object> cells = new ArrayList<>(List.of(own.name));
            own.byJdk.forEach(row -> cells.add(row.ms()));
            Stream.of(own.c, own.scipy, own.java.ms(), own.scalar.ms(), own.single.ms())
                    .forEach(time -> cells.add(own.over(time)));
            section.row(cells.toArray());
        }
        section.say(
                        "The threads read memory at " + Section.cell(bandwidth)
                                + " GB/s. A gradient reads the layout and the prior once; where they stay in cache, that is no bound on it.")
                .table(
                        "matrix | bytes per non-zero | per cent of the bandwidth | making the layout, ms | in gradients | bytes allocated per gradient");
        for (Gradients own : all) {
            double bytes = (double) own.ours().facts().layoutBytes();
            Input.Shape shape = own.ours().facts().shape();
            double share = (bytes + 8.0 * shape.columns())
                    / 1e4
                    / bandwidth
                    / own.ours().ms().median();
            section.row(
                    own.name,
                    bytes / shape.nonZeros(),
                    share,
                    own.layout.ms(),
                    own.over(own.layout.ms()),
                    Math.round(own.ours().facts().allocated()));
        }
    }

    private void plot(Section section, List<Gradients> all) throws IOException {
        Map<String, List<Sample>> ratios = new LinkedHashMap<>();
        ratios.put("Elpis", Collections.nCopies(all.size(), Sample.of(1)));
        ratios.put("C", all.stream().map(own -> own.c.over(own.ours().ms())).toList());
        ratios.put(
                "SciPy",
                all.stream().map(own -> own.scipy.over(own.ours().ms())).toList());
        ratios.put(
                "plain Java",
                all.stream().map(own -> own.java.ms().over(own.ours().ms())).toList());
        ratios.values().removeIf(samples -> Double.isNaN(samples.get(0).median()));
        section.say(lab.plots.bars(
                "peers",
                "Time for one gradient (lower is better)",
                "time relative to Elpis",
                all.stream().map(Gradients::name).toList(),
                ratios));
    }

    private Section finish(Section section, String raw) throws IOException {
        new StudyReport(List.copyOf(best.values())).addWarnings(section);
        harness.save(lab.folder.resolve(raw));
        return section;
    }

    Section primitives() throws Exception {
        Input input = Input.of(Workload.GENERAL);
        long size = input.columns() >> lab.shrink();
        NativePeers peers = new NativePeers(lab);
        peers.load(input.matrix(size), input.lambda(size));
        List<String> names = List.of(
                "multiply", "transpose", "multiply-short", "transpose-short", "softmax", "log-sum-exp", "momentum");
        List<Sample> python = new ArrayList<>(Collections.nCopies(names.size(), Sample.MISSING));
        Map<String, Measurement> ours = new HashMap<>();
        Map<String, Sample> others = new HashMap<>();
        for (int round = 0; round < lab.rounds(); round++) {
            List<Sample> turn = peers.primitivesInSciPy();
            IntStream.range(0, turn.size())
                    .forEach(k -> python.set(k, python.get(k).fasterOf(turn.get(k))));
            for (String name : names) {
                ours.put(name, turn(VECTOR, input, name, size, 1));
                if (!name.equals("softmax") && !name.equals("momentum")) {
                    others.put(
                            "java " + name,
                            turn(VECTOR, input, "java-" + name, size, 1).ms());
                }
                if (names.indexOf(name) >= names.indexOf("softmax")) {
                    others.put(
                            "scalar " + name, turn(SCALAR, input, name, size, 1).ms());
                }
            }
        }
        Section section = new Section("Primitives")
                .say("""
                One thread, on 2²¹ numbers or on the general workload as compressed rows. Its rows are long, and those of its transpose are short; both backends
                share these products. Plain Java is EJML, or a loop with `Math.exp`. The peers' figures are their times over ours. Raw results: [primitives.json](primitives.json).""")
                .table("operation | Elpis, ms | NumPy and SciPy | plain Java | scalar backend | bytes allocated");
        for (String name : names) {
            Measurement own = Objects.requireNonNull(ours.get(name));
            double ms = own.ms().median();
            section.row(
                    name,
                    own.ms(),
                    python.get(names.indexOf(name)).median() / ms,
                    others.getOrDefault("java " + name, Sample.MISSING).median() / ms,
                    others.getOrDefault("scalar " + name, Sample.MISSING).median() / ms,
                    Math.round(own.facts().allocated()));
        }
        Sample factor = harness.score(VECTOR, "Factorisation.elpis", "shrink", lab.shrink())
                .ms();
        Sample ejml = harness.score(VECTOR, "Factorisation.ejml", "shrink", lab.shrink())
                .ms();
        section.say("A Cholesky factorisation of 2,000 rows takes " + factor + " ms, and EJML's blocked one " + ejml
                        + " ms: a ratio of " + Section.cell(ejml.median() / factor.median()) + ".")
                .say("Matrix Market text with 17 digits an entry loads, up to the finished layout, at "
                        + Section.cell(readingSpeed(input.matrix(size / 4))) + " MB/s.");
        return finish(section, "primitives.json");
    }

    private double readingSpeed(Csc data) throws IOException {
        Path file = lab.scratch.resolve("A.mtx");
        data.writeMatrixMarket(file);
        double[] speeds = new double[5];
        for (int k = 0; k < speeds.length; k++) {
            long start = System.nanoTime();
            MatrixFiles.read(file);
            speeds[k] = 1e3 * Files.size(file) / (System.nanoTime() - start);
        }
        return Sample.of(speeds).median();
    }

    Section scaling() throws IOException {
        List<Long> sizes = Stream.iterate(10_000L, size -> size <= (lab.quick ? 1e5 : 1e8), size -> 10 * size)
                .toList();
        Plan plan = new Plan(
                Input.of(Workload.GENERAL),
                List.of("gradient", "solve"),
                Machine.threadCounts(),
                sizes,
                sizes.get(sizes.size() - 2));
        List<Measurement> rows = new ArrayList<>();
        for (Trial trial : plan.trials()) {
            rows.add(turn(VECTOR, plan.input(), trial.operation(), trial.shape().columns(), trial.threads()));
        }
        Section section = new Section("Scaling")
                .say(
                        "The general workload (m = 2,000, eight real entries a column), as `bench/study` measures it. Raw results: [scaling.json](scaling.json).");
        new StudyReport(rows).addTables(section);
        new StudyPlots(plan, rows, new Plots(lab.folder, "scaling-", false)).addScaling(section);
        if (!lab.quick) {
            Measurement huge = turn(VECTOR, Input.of(Workload.ONES), "gradient", 1 << 25, Lab.THREADS);
            section.say("Beyond 2³¹ non-zeros: a matrix of "
                    + Section.cell(huge.facts().shape().nonZeros()) + " ones in 2²⁵ columns takes " + huge.ms()
                    + " ms a gradient on all threads, in "
                    + Section.cell(huge.facts().peakBytes() / 1e6) + " MB.");
        }
        return finish(section, "scaling.json");
    }
}
