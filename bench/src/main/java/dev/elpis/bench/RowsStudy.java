package dev.elpis.bench;

import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.io.Allowed;
import dev.elpis.io.MatrixFiles;
import dev.elpis.io.VectorFiles;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** Problems with many rows or a costly Hessian, beside Newton's method in SciPy and proportional fitting in NumPy. */
final class RowsStudy {
    /** A family with its peer's script, which may be none, and its tolerance. */
    private record Family(String name, String peer, double tolerance) {}

    private static final List<Family> FAMILIES = List.of(
            new Family("roads", "newton.py", 1e-9),
            new Family("population", "newton.py", 1e-9),
            new Family("martingale", "newton.py", 1e-9),
            new Family("correlated", "newton.py", 1e-9),
            new Family("table", "ipf.py", 1e-9),
            new Family("counts", "ipf.py", 1e-9),
            new Family("tomography", "", 1e-6));
    private static final int PEER_SECONDS = 15;
    private static final int SECONDS = 60;

    private RowsStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Many rows")
                .say("""
            The families are in `bench/peers/row_families.py`. Elpis is warm and solves to its default tolerance, except
            for `tomography`, which is solved to 1e-6. The peer is Newton's method with SciPy's sparse LU or with BLAS, or for the two tables
            proportional fitting on a NumPy array. It stops at a scaled residual of 1e-9 or after 15 s. The last column widens each
            target by 1 % to either side, and is a single run.""")
                .table("family | rows | passes | Elpis, ms | peer's steps | its residual | peer, ms | ratio"
                        + " | as ranges, s (passes)");
        List<Family> families = lab.quick ? FAMILIES.subList(0, 1) : FAMILIES;
        for (Family family : families) {
            compare(lab, family, section);
        }
        if (lab.quick) {
            return section;
        }
        section.say("With ten times the columns, in a new JVM and with a limit of 60 s:")
                .table("family | status | passes | seconds | peak memory, MB");
        for (Family family : families) {
            lab.generate("row_families.py", family.name, lab.scratch, 10);
            List<Object> flags = List.of("--json", "--tol", family.tolerance, "--time-limit", SECONDS);
            Lab.Ran ran = lab.runUpTo(1, "./elpis", "solve", lab.scratch, flags).orElseThrow();
            long passes = (long) ran.field("passes");
            section.row(family.name, ran.text("status"), passes, ran.field("seconds"), Math.round(ran.megabytes()));
        }
        return section;
    }

    private static void compare(Lab lab, Family family, Section section) throws Exception {
        lab.generate("row_families.py", family.name, lab.scratch, 1);
        Path sparse = lab.scratch.resolve("A.npz");
        Matrix matrix = MatrixFiles.read(Files.exists(sparse) ? sparse : lab.scratch.resolve("A.npy"));
        double[] b = VectorFiles.read(lab.scratch.resolve("b.npy"), matrix.rows(), Allowed.FINITE);
        Problem.Builder builder = Problem.builder(matrix)
                .logPrior(VectorFiles.read(lab.scratch.resolve("log_prior.npy"), matrix.columns(), Allowed.FINITE));
        Problem problem = builder.equalTo(b).build();
        Options options = Options.builder()
                .threads(Lab.THREADS)
                .tolerance(family.tolerance)
                .timeLimit(Duration.ofSeconds(SECONDS))
                .build();
        Solution solution = Elpis.solve(problem, options).requireOptimal();
        Sample ours = solution.seconds() > 8
                ? Sample.of(1e3 * solution.seconds())
                : Sample.time(2 * lab.seconds(), () -> Elpis.solve(problem, options));
        double[] peer = family.peer.isEmpty()
                ? Lab.noFigures()
                : lab.peer("ELPIS_PYTHON", family.peer, lab.scratch, PEER_SECONDS);
        if (peer[2] <= 1e-9) {
            Lab.agree(family.peer, peer[3], solution.objective(), 1e-6);
        }
        Solution ranged =
                Elpis.solve(builder.between(widened(b, -0.01), widened(b, 0.01)).build(), options);
        double ratio = peer[0] / ours.median();
        String asRanges =
                (ranged.status() == Status.OPTIMAL
                                ? Section.cell(ranged.seconds())
                                : ranged.status().toString()) + " (" + Section.cell(ranged.passes()) + ")";
        section.row(family.name, matrix.rows(), solution.passes(), ours, peer[1], peer[2], peer[0], ratio, asRanges);
    }

    private static double[] widened(double[] b, double share) {
        return Vectors.map(b, value -> value + share * Math.abs(value));
    }
}
