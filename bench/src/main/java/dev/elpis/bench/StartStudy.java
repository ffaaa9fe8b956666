package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.io.VectorFiles;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Team;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** The wall time of commands in a new JVM, and the first half minute of a service. */
final class StartStudy {
    private static final int TURNS = 7;
    private static final String LAUNCHER = "cli/target/launcher/bin/elpis";

    private StartStudy() {}

    static Section run(Lab lab) throws Exception {
        Csc data = Csc.random(200, 125_000, column -> 8, new SplittableRandom(1));
        double[] b = new double[data.rows()];
        DualOracle.of(data.matrix(), new double[data.columns()], Team.single()).evaluate(data.lambda(), b);
        Path matrix = lab.scratch.resolve("first.mtx");
        Path rhs = lab.scratch.resolve("first-b.txt");
        VectorFiles.write(rhs, b);
        data.writeMatrixMarket(matrix);
        Section section = new Section("Start")
                .say("The whole command in a new JVM, in seconds. The two ways take turns.")
                .table("job | with the class archive | without | share saved");
        compare(lab, section, "`examples/die`", "examples/die");
        compare(lab, section, "10⁶ non-zeros from Matrix Market", "--matrix=" + matrix, "--rhs=" + rhs);
        section.say(
                        "A service with eight request threads, which alternate between a 400 × 400 plan and a dense 40 × 20,000 problem. Its only flag is"
                                + " `--add-modules`. The figures are processor milliseconds for a request, the compilers' included, in spans of %d s."
                                        .formatted(ServicePoint.SPAN_SECONDS))
                .table("`Backend.warmUp`, s | first span | second | third | fourth | last");
        for (boolean warmUp : new boolean[] {false, true}) {
            List<String> java = List.of(
                    lab.java(), "--add-modules=jdk.incubator.vector", "-cp", System.getProperty("java.class.path"));
            double[] spans = lab.run(java, ServicePoint.class.getName(), warmUp).numbers(0);
            section.row(
                    warmUp ? Section.cell(spans[0]) : "not called",
                    spans[1],
                    spans[2],
                    spans[3],
                    spans[4],
                    spans[ServicePoint.SPANS]);
        }
        if (lab.data.isPresent()) {
            section.say(
                            "The same on the reference problems, beside the scalar backend, which never waits for a compiler. Each keeps its best turn.")
                    .table("problem | seconds | on the scalar backend | ratio");
            try (Stream<Path> problems = Files.list(lab.data.get().resolve("problems"))) {
                for (Path problem : problems.filter(Files::isDirectory).sorted().toList()) {
                    compareBackends(lab, section, problem);
                }
            }
        }
        return section;
    }

    private static void compareBackends(Lab lab, Section section, Path problem) throws Exception {
        double[] best = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
        for (int turn = 0; turn < 2 * lab.rounds(); turn++) {
            String backend = "ELPIS_JAVA_OPTS=-Delpis.backend=" + (turn % 2 == 0 ? "auto" : "scalar")
                    + " -XX:ActiveProcessorCount=" + Lab.THREADS;
            // Some of the problems are infeasible, which has the exit code 3.
            Lab.Ran ran =
                    lab.runUpTo(3, "env", backend, LAUNCHER, "solve", problem).orElseThrow();
            best[turn % 2] = Math.min(best[turn % 2], ran.seconds());
        }
        section.row(problem.getFileName().toString(), best[0], best[1], best[0] / best[1]);
    }

    private static void compare(Lab lab, Section section, String job, String... arguments) throws Exception {
        double[][] seconds = new double[2][TURNS];
        for (int turn = 0; turn < 2 * TURNS; turn++) {
            List<String> setting = turn % 2 == 0 ? List.of() : List.of("env", "ELPIS_CACHE=");
            seconds[turn % 2][turn / 2] =
                    lab.run(setting, LAUNCHER, "solve", arguments).seconds();
        }
        Sample with = Sample.of(seconds[0]);
        Sample without = Sample.of(seconds[1]);
        section.row(job, with, without, 1 - with.median() / without.median());
    }
}
