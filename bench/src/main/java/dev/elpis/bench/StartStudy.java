package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.io.VectorFiles;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Team;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/** The wall time of commands in a new JVM, with and without the launcher's class archive. */
final class StartStudy {
    private static final int TURNS = 7;
    private static final String LAUNCHER = "cli/target/launcher/bin/elpis";

    private StartStudy() {}

    static Section run(Lab lab) throws IOException, InterruptedException {
        Csc data = Csc.random(200, 125_000, column -> 8, new SplittableRandom(1));
        double[] b = new double[data.rows()];
        DualOracle.of(data.matrix(), new double[data.columns()], Team.single()).evaluate(data.lambda(), b);
        VectorFiles.write(lab.scratch.resolve("first-b.txt"), b);
        data.writeMatrixMarket(lab.scratch.resolve("first.mtx"));
        Section section = new Section("Start")
                .say("The whole command in a new JVM, in seconds. The two ways take turns.")
                .table("job", "with the class archive", "without", "share saved");
        compare(lab, section, "`examples/die`", "examples/die");
        compare(
                lab,
                section,
                "10⁶ non-zeros from Matrix Market",
                "--matrix=" + lab.scratch.resolve("first.mtx"),
                "--rhs=" + lab.scratch.resolve("first-b.txt"));
        if (lab.data.isPresent()) {
            section.say(
                            "The same on the reference problems, beside the scalar backend, which never waits for a compiler. Each keeps its best turn.")
                    .table("problem", "seconds", "on the scalar backend", "ratio");
            try (Stream<Path> problems = Files.list(lab.data.get().resolve("problems"))) {
                for (Path problem : problems.filter(Files::isDirectory).sorted().toList()) {
                    compareBackends(lab, section, problem);
                }
            }
        }
        return section;
    }

    private static void compareBackends(Lab lab, Section section, Path problem)
            throws IOException, InterruptedException {
        double[] best = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
        for (int turn = 0; turn < 2 * lab.rounds(); turn++) {
            String backend = "ELPIS_JAVA_OPTS=-Delpis.backend=" + (turn % 2 == 0 ? "auto" : "scalar")
                    + " -XX:ActiveProcessorCount=" + Lab.THREADS;
            // Some of the problems are infeasible, which has the exit code 3.
            best[turn % 2] = Math.min(
                    best[turn % 2],
                    lab.runUpTo(3, "env", backend, LAUNCHER, "solve", problem)
                            .orElseThrow()
                            .seconds());
        }
        section.row(problem.getFileName().toString(), best[0], best[1], Section.atMost(best[0] / best[1], 1.05));
    }

    private static void compare(Lab lab, Section section, String job, String... arguments)
            throws IOException, InterruptedException {
        double[][] seconds = new double[2][TURNS];
        for (int turn = 0; turn < 2 * TURNS; turn++) {
            Stream<String> launcher =
                    turn % 2 == 0 ? Stream.of(LAUNCHER, "solve") : Stream.of("env", "ELPIS_CACHE=", LAUNCHER, "solve");
            seconds[turn % 2][turn / 2] = lab.run(
                            Stream.concat(launcher, Stream.of(arguments)).toArray())
                    .seconds();
        }
        Sample with = Sample.of(seconds[0]);
        Sample without = Sample.of(seconds[1]);
        section.row(job, with, without, Section.atLeast(1 - with.median() / without.median(), 1.0 / 3));
    }
}
