package dev.elpis.bench;

import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.io.Allowed;
import dev.elpis.io.MatrixFiles;
import dev.elpis.io.VectorFiles;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The default method beside SciPy's L-BFGS-B on real problems. */
final class SolveStudy {
    private SolveStudy() {}

    static Section run(Lab lab) throws IOException, InterruptedException {
        Section section = new Section("Real problems")
                .say("The whole command on `examples/die` takes "
                        + Section.atMost(lab.elpis("solve", "examples/die").seconds(), 1) + " s.");
        if (lab.data.isEmpty()) {
            return section.say("The reference problems were not at hand.");
        }
        section.say("""
                `auto` with its defaults, warm, from a matrix in memory. SciPy's L-BFGS-B works on the row-scaled dual and stops at the same scaled
                residual of 1e-9, when it gives up, or at 3,000 evaluations; its residual shows where it got to. The last column is
                `./elpis solve FOLDER` from start to exit.""")
                .table(
                        "problem",
                        "passes",
                        "Elpis, ms",
                        "SciPy's evaluations",
                        "its residual",
                        "SciPy, ms",
                        "ratio",
                        "whole command, s");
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
            Options options = Options.builder().threads(2).build();
            Solution solution = Elpis.solve(problem, options);
            Lab.agree(
                    "the reference",
                    Double.parseDouble(row[4]),
                    solution.status() == Status.OPTIMAL ? solution.objective() : Double.NaN,
                    1e-7);
            Sample ours = Sample.time(lab.seconds(), () -> Elpis.solve(problem, options));
            double[] scipy = lab.python("ELPIS_PYTHON", "lbfgsb.py", folder)
                    .map(ran -> ran.numbers(0))
                    .orElse(new double[] {Double.NaN, Double.NaN, Double.NaN, Double.NaN});
            if (scipy[2] < 1e-7) {
                Lab.agree("SciPy", scipy[3], solution.objective(), 1e-4);
            }
            logs += Math.log(scipy[0] / ours.median());
            section.row(
                    row[0],
                    solution.passes(),
                    ours,
                    (long) scipy[1],
                    scipy[2],
                    scipy[0],
                    Section.atLeast(scipy[0] / ours.median(), 1),
                    lab.elpis("solve", folder).seconds());
        }
        return section.say(
                "The geometric mean of the ratios is " + Section.atLeast(Math.exp(logs / rows.size()), 20) + ".");
    }
}
