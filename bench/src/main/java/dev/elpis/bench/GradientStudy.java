package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Workload;
import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;

/** One gradient beside SciPy, C and scalar Java, and against the machine's bandwidth. */
final class GradientStudy {
    private record OnJdk(Jmh.Score one, Jmh.Score two, Sample ejml) {
        OnJdk fasterOf(OnJdk other) {
            return new OnJdk(one.fasterOf(other.one), two.fasterOf(other.two), ejml.fasterOf(other.ejml));
        }
    }

    private record Measured(
            Workload workload,
            Map<String, OnJdk> jdks,
            Sample scalarBackend,
            Sample build,
            Sample sharedBuild,
            Sample scipy,
            Sample c,
            double bytes,
            double entries,
            int columns) {
        OnJdk first() {
            return jdks.values().iterator().next();
        }
    }

    private final Lab lab;
    private final Jmh jmh;
    private final List<Path> programs = new ArrayList<>();

    private GradientStudy(Lab lab) {
        this.lab = lab;
        jmh = new Jmh(lab);
    }

    static Section run(Lab lab) throws Exception {
        GradientStudy study = new GradientStudy(lab);
        study.compile("-mprefer-vector-width=512");
        study.compile("-funroll-loops");
        List<Measured> all = new ArrayList<>();
        for (Workload workload : Workload.values()) {
            if (workload != Workload.REAL || lab.data.isPresent()) {
                all.add(study.measure(workload));
            }
        }

        Section section = new Section("One gradient").say("""
                ln Z and Ax(λ) from λ. SciPy uses the faster of its two layouts (NumPy's for the dense matrix, with BLAS on all threads). The C loop
                is fused and blocked, skips values that are all 1, runs on two OpenMP threads with vector exp, and is the faster of two builds.
                Scalar Java is EJML with `Math.exp`. Raw results: [gradient.json](gradient.json).""").table("workload | matrix");
        all.forEach(measured -> section.row(measured.workload.label(), measured.workload.description));
        tabulate(section, all);
        compareNarrow(section, all.get(Workload.DENSE.ordinal()), all.get(all.size() - 1));
        Sample bandwidth = study.programs.isEmpty()
                ? Sample.MISSING
                : Sample.ofBatches(lab.run(study.programs.get(0), "bandwidth", lab.seconds())
                        .numbers(0));
        study.plot(section, all, bandwidth);
        study.compareStructured(section, bandwidth);
        study.jmh.save("gradient.json");
        return section;
    }

    private void compile(String flag) throws Exception {
        Path program = lab.scratch.resolve("fused" + programs.size());
        List<String> flags = List.of("-O3", "-march=native", "-ffast-math", "-fopenmp", flag);
        lab.tryRun("cc", flags, "bench/peers/fused.c", "-lm", "-o", program).ifPresent(ran -> programs.add(program));
    }

    private Measured measure(Workload workload) throws Exception {
        Csc data = workload.generate(lab.shrink());
        lab.export(data);
        Matrix matrix = data.matrix();
        double[] answer = answer(data, matrix);
        Map<String, OnJdk> jdks = new LinkedHashMap<>();
        Sample scipy = Sample.MISSING;
        Sample c = Sample.MISSING;
        Sample[] builds = {Sample.MISSING, Sample.MISSING};
        for (int round = 0; round < lab.rounds(); round++) {
            for (Map.Entry<String, String> jdk : lab.jdks.entrySet()) {
                jdks.merge(jdk.getKey(), onJdk(jdk.getValue(), workload), OnJdk::fasterOf);
            }
            scipy = scipy.fasterOf(inSciPy(answer));
            c = c.fasterOf(inC(answer));
            for (int k = 0; k < 2; k++) {
                Jmh.Score score =
                        jmh.run(lab.java(), "Layouts.build", "workload", workload, "threads", k == 0 ? 1 : Lab.THREADS);
                builds[k] = builds[k].fasterOf(score.time());
            }
        }
        Sample scalar = elpis(lab.java(), workload, Lab.THREADS, "scalar").time();
        return new Measured(
                workload,
                jdks,
                scalar,
                builds[0],
                builds[1],
                scipy,
                c,
                matrix.bytes(),
                matrix.nonZeros(),
                matrix.columns());
    }

    private static double[] answer(Csc data, Matrix matrix) {
        double[] ax = new double[data.rows()];
        return new double[] {
            DualOracle.of(matrix, data.logPrior(), Team.single()).evaluate(data.lambda(), ax), Csc.checksum(ax)
        };
    }

    private Sample inSciPy(double[] answer) throws Exception {
        return checked(
                "SciPy", lab.python("ELPIS_PYTHON", "gradient.py", "gradient", lab.scratch, lab.seconds()), answer);
    }

    private Sample inC(double[] answer) throws Exception {
        Sample best = Sample.MISSING;
        for (Path program : programs) {
            best = best.fasterOf(checked("C", lab.tryRun(program, "gradient", lab.scratch, lab.seconds()), answer));
        }
        return best;
    }

    private void compareStructured(Section section, Sample bandwidth) throws Exception {
        section.say(
                        "Matrices whose columns repeat their neighbours' rows, which Elpis stores as [slices](../docs/kernel.md#slices). The first three are families of"
                                + " `bench/peers/row_families.py`. The ratios are the others' times over Elpis's, on all threads. The last column is the share of the read"
                                + " bandwidth that the layout and the prior take; all of these may stay in the last cache, so that is no bound on them.")
                .table(
                        "matrix | bytes per non-zero | JDK | Elpis, ms | C | SciPy | scalar backend | per cent of the bandwidth");
        for (String family : lab.quick ? List.of("table") : List.of("table", "martingale", "population")) {
            lab.generate("row_families.py", family, lab.scratch, 1);
            compareStructured(section, family, lab.scratch.resolve("A.npz"), bandwidth);
        }
        for (String name : lab.data.isPresent()
                ? List.of("chicago-trips", "winnipeg-counts", "chicago-counts")
                : List.<String>of()) {
            compareStructured(
                    section, name, lab.data.orElseThrow().resolve("problems/" + name + "/A.mtx.gz"), bandwidth);
        }
    }

    private void compareStructured(Section section, String name, Path file, Sample bandwidth) throws Exception {
        Csc data = Csc.read(file);
        lab.export(data);
        Matrix matrix = data.matrix();
        double[] answer = answer(data, matrix);
        double c = inC(answer).median();
        double scipy = inSciPy(answer).median();
        double scalar = onFile(lab.java(), file, "scalar");
        for (Map.Entry<String, String> jdk : lab.jdks.entrySet()) {
            double ours = onFile(jdk.getValue(), file, "vector");
            double share = (matrix.bytes() + 8.0 * matrix.columns()) / 1e4 / bandwidth.median() / ours;
            section.row(
                    name,
                    (double) matrix.bytes() / matrix.nonZeros(),
                    jdk.getKey(),
                    ours,
                    c / ours,
                    scipy / ours,
                    scalar / ours,
                    share);
        }
    }

    private double onFile(String java, Path file, String backend) throws Exception {
        return jmh.run(
                        java,
                        "Gradient.elpis",
                        "workload",
                        Workload.GENERAL,
                        "file",
                        file,
                        "threads",
                        Lab.THREADS,
                        "backend",
                        backend)
                .ms();
    }

    private OnJdk onJdk(String java, Workload workload) throws Exception {
        return new OnJdk(
                elpis(java, workload, 1, "vector"),
                elpis(java, workload, Lab.THREADS, "vector"),
                jmh.run(java, "ScalarGradient.ejml", "workload", workload).time());
    }

    private Jmh.Score elpis(String java, Workload workload, int threads, String backend) throws Exception {
        return jmh.run(java, "Gradient.elpis", "workload", workload, "threads", threads, "backend", backend);
    }

    private static Sample checked(String peer, Optional<Lab.Ran> ran, double[] answer) {
        if (ran.isEmpty()) {
            return Sample.MISSING;
        }
        double[] numbers = ran.get().numbers(0);
        Lab.agree(peer, numbers[0], answer[0], 1e-10);
        Lab.agree(peer, numbers[1], answer[1], 1e-10);
        return Sample.ofBatches(Arrays.copyOfRange(numbers, 2, numbers.length));
    }

    private static void tabulate(Section section, List<Measured> all) {
        section.say("Milliseconds:")
                .table("workload | JDK | Elpis, 2 threads | Elpis, 1 thread | SciPy | C | scalar Java");
        all.forEach(m -> m.jdks.forEach((jdk, on) ->
                section.row(m.workload.label(), jdk, on.two.time(), on.one.time(), m.scipy, m.c, on.ejml)));
        section.say(
                        "Ratios to Elpis on all threads. The bytes are JMH's count over all threads, and include its own few kB an iteration.")
                .table("workload | JDK | SciPy | C | scalar Java | 1 thread | bytes allocated a gradient");
        for (Measured m : all) {
            double[] targets = switch (m.workload) {
                case GENERAL, TALL -> new double[] {2.5, 1, 4};
                case CATEGORICAL -> new double[] {4, 1.3, 6};
                case DENSE -> new double[] {1.5, 1, 4};
                case NARROW -> new double[] {2.5, 1, 4};
                default -> new double[] {2, 1, 3};
            };
            m.jdks.forEach((jdk, on) -> {
                double ours = on.two.ms();
                section.row(
                        m.workload.label(),
                        jdk,
                        Section.atLeast(m.scipy.median() / ours, targets[0]),
                        Section.atLeast(m.c.median() / ours, targets[1]),
                        Section.atLeast(on.ejml.median() / ours, targets[2]),
                        Section.atLeast(on.one.ms() / ours, 1.7),
                        on.two.bytes());
            });
        }
        section.say("The layout, and the scalar backend on all threads:")
                .table("workload | bytes a non-zero | build on 1 thread, ms | on 2, ms | speed-up | in gradients, on 2"
                        + " | scalar backend, ms");
        all.forEach(m -> section.row(
                m.workload.label(),
                m.bytes / m.entries,
                m.build,
                m.sharedBuild,
                Section.atLeast(m.build.median() / m.sharedBuild.median(), 1.6),
                Section.atMost(m.sharedBuild.median() / m.first().two.ms(), 20),
                m.scalarBackend));
    }

    private static void compareNarrow(Section section, Measured wide, Measured narrow) {
        section.say("Values that are exact as floats, beside the same matrix in full doubles:")
                .table("JDK | times as fast");
        wide.jdks.forEach((jdk, on) -> {
            OnJdk other = Objects.requireNonNull(narrow.jdks.get(jdk));
            section.row(jdk, Section.atLeast(on.two.ms() / other.two.ms(), 1.5));
        });
    }

    private static List<Sample> overOurs(List<Measured> all, Function<Measured, Sample> time) {
        return all.stream().map(m -> time.apply(m).over(m.first().two.time())).toList();
    }

    private void plot(Section section, List<Measured> all, Sample bandwidth) throws Exception {
        List<String> labels = all.stream().map(m -> m.workload.label()).toList();
        Map<String, List<Sample>> ratios = new LinkedHashMap<>();
        ratios.put("Elpis, 2 threads", all.stream().map(m -> Sample.of(1)).toList());
        ratios.put("C, 2 threads", overOurs(all, m -> m.c));
        ratios.put("NumPy/SciPy", overOurs(all, m -> m.scipy));
        ratios.put("scalar Java", overOurs(all, m -> m.first().ejml));
        ratios.values().removeIf(samples -> Double.isNaN(samples.get(0).median()));
        section.say(lab.plots.bars(
                "peers", "Time for one gradient (lower is better)", "time over Elpis's", labels, ratios));
        if (programs.isEmpty()) {
            return;
        }

        List<Sample> shares = overOurs(all, m -> Sample.of((m.bytes + 8.0 * m.columns) / 1e4 / bandwidth.median()));
        section.say(
                "Two threads read memory at " + bandwidth
                        + " GB/s. The plot shows how much of that a gradient reaches by reading its layout and the prior once. "
                        + "The dense workload's second product, from L2, does not overlap the first. A scalar sparse entry costs two "
                        + "dependent look-ups, the tall matrix also streams its relay, and the categorical layout has few bytes left to read.");
        section.say(lab.plots.bars(
                "bandwidth", "Share of the read bandwidth", "per cent", labels, Map.of("Elpis, 2 threads", shares)));
    }
}
