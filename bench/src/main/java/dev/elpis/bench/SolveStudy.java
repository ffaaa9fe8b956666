package dev.elpis.bench;

import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.io.Allowed;
import dev.elpis.io.MatrixFiles;
import dev.elpis.io.VectorFiles;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The default method beside SciPy's L-BFGS-B on real problems. */
final class SolveStudy {
    private SolveStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Real problems");
        if (lab.data.isEmpty()) {
            return section.say("The reference problems were not at hand.");
        }
        section.say("""
                `auto` with its defaults, warm, from a matrix in memory. SciPy's L-BFGS-B works on the row-scaled dual and stops at the same scaled
                residual of 1e-9, when it gives up, or at 3,000 evaluations; its residual shows where it got to. `newton.py` is Newton's method with a sparse or
                a dense factor, and stops at that residual or after 10 s. The ratio is to the better peer: the faster of those that got there,
                or else the one that came closer. The last column is `./elpis solve FOLDER` from start to exit.""")
                .table("problem | passes | Elpis, ms | L-BFGS-B's evaluations | its residual | its ms | Newton's steps"
                        + " | its residual | its ms | ratio | whole command, s");
        Path problems = lab.data.get().resolve("problems");
        List<String[]> rows = Files.readAllLines(problems.resolve("expected.tsv")).stream()
                .skip(1)
                .map(line -> line.split("\t"))
                .filter(row -> !lab.quick || Integer.parseInt(row[3]) < 100_000)
                .toList();
        double logs = 0;
        for (String[] row : rows) {
            Path folder = problems.resolve(row[0]);
            Matrix matrix = MatrixFiles.read(folder.resolve("A.mtx.gz"));
            Problem problem = Problem.builder(matrix)
                    .equalTo(VectorFiles.read(folder.resolve("b.txt"), matrix.rows(), Allowed.FINITE))
                    .logPrior(VectorFiles.read(
                            folder.resolve("log_prior.txt"), matrix.columns(), Allowed.FINITE_OR_MINUS_INFINITY))
                    .build();

            Solution solution = Elpis.solve(problem, Lab.OPTIONS);
            Lab.agree(
                    "the reference",
                    Double.parseDouble(row[4]),
                    solution.requireOptimal().objective(),
                    1e-7);
            Sample ours = Sample.time(lab.seconds(), () -> Elpis.solve(problem, Lab.OPTIONS));
            double[] scipy = lab.peer("ELPIS_PYTHON", "lbfgsb.py", folder);
            double[] newton = lab.peer("ELPIS_PYTHON", "newton.py", folder, 10);
            double ratio = better(scipy, newton)[0] / ours.median();
            if (scipy[2] < 1e-7) {
                Lab.agree("SciPy", scipy[3], solution.objective(), 1e-4);
            }
            logs += Math.log(ratio);
            section.row(
                    row[0],
                    solution.passes(),
                    ours,
                    (long) scipy[1],
                    scipy[2],
                    scipy[0],
                    newton[1],
                    newton[2],
                    newton[0],
                    ratio,
                    lab.elpis("solve", folder).seconds());
        }
        return section.say("The geometric mean of the ratios is " + Section.cell(Math.exp(logs / rows.size())) + ".");
    }

    /** Each peer gives its ms, its steps and its residual. */
    private static double[] better(double[] one, double[] other) {
        boolean bothGotThere = one[2] <= 1e-9 && other[2] <= 1e-9;
        return (bothGotThere ? other[0] < one[0] : other[2] < one[2]) ? other : one;
    }
}
