package dev.elpis.cli;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.MatrixFiles;
import dev.elpis.io.VectorFiles;
import dev.elpis.io.internal.Faults;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code elpis solve}. */
@Command(name = "solve", description = "Solves a problem given as a matrix and targets. --out gets x.", footer = """

        Matrices: Matrix Market, SciPy's .npz, .npy, or a table. Vectors: a number a line, Matrix Market or .npy.

        Examples:
          elpis solve examples/die --out x.txt
          elpis solve --matrix A.npz --rhs b.npy --log-prior p.npy --out x.npy --json
          elpis solve --matrix A.mtx --lower lo.txt --upper hi.txt --total 1000
          elpis solve examples/dogs --method theorem2 --eps 1e-4 --eps-f 1e-3""")
final class SolveCommand implements Callable<Integer> {
    private static final int MAX_SHOWN = 12;

    @Parameters(
            arity = "0..1",
            paramLabel = "FOLDER",
            description = "Holds files named A, b (or lower and upper), and prior or log_prior. Flags override them.")
    private @Nullable Path folder;

    @Option(names = "--matrix", paramLabel = "F", description = "The matrix A.")
    private @Nullable Path matrixFile;

    @Option(names = "--rhs", paramLabel = "F", description = "The targets b of Ax = b.")
    private @Nullable Path rhs;

    @Option(names = "--lower", paramLabel = "F", description = "Lower bounds on Ax; -inf for none.")
    private @Nullable Path lower;

    @Option(names = "--upper", paramLabel = "F", description = "Upper bounds on Ax; inf for none.")
    private @Nullable Path upper;

    @Option(names = "--prior", paramLabel = "F", description = "The prior. Default: all 1.")
    private @Nullable Path prior;

    @Option(names = "--log-prior", paramLabel = "F", description = "The prior's logarithm.")
    private @Nullable Path logPrior;

    @Option(names = "--total", paramLabel = "T", description = "The sum of x. Default: 1.")
    private double total = 1;

    @Option(names = "--at-most", description = "Let the sum of x stay below the total.")
    private boolean atMost;

    @Option(names = "--duals", paramLabel = "F", description = "Write the multipliers, one for each row.")
    private @Nullable Path duals;

    @Option(names = "--warm-start", paramLabel = "F", description = "Start from multipliers that --duals wrote.")
    private @Nullable Path warmStart;

    @Mixin
    private SolverFlags flags;

    private final Terminal terminal;

    SolveCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        Job job = new Job(terminal, flags, duals);

        if (folder != null) {
            findFiles(new ProblemFolder(folder));
        }
        job.outputs.spare(matrixFile, rhs, lower, upper, prior, logPrior);
        job.outputs.spareFromAllBut(duals, warmStart);
        Matrix matrix = MatrixFiles.read(checkFiles());
        Problem problem = readProblem(matrix);
        if (warmStart != null) {
            job.options().warmStart(VectorFiles.read(warmStart, matrix.rows(), Allowed.FINITE));
        }
        Solution solution = job.solve(options -> Elpis.solve(problem, options));
        // Rows count from 1 here, as in Matrix Market and in an editor.
        Report report = new Report(solution, row -> "row " + (row + 1), row -> row + 1);
        if (matrix.columns() <= MAX_SHOWN) {
            report.addText(Report.line(
                    "x",
                    Arrays.stream(solution.x())
                            .mapToObj(x -> Words.number(x, 6))
                            .collect(Collectors.joining(" "))));
        }
        return job.finish(report, () -> {
            if (flags.out != null) {
                VectorFiles.write(flags.out, solution.x());
            }
            if (duals != null) {
                VectorFiles.write(duals, solution.duals());
            }
        });
    }

    private void findFiles(ProblemFolder found) throws FileException {
        matrixFile = matrixFile != null ? matrixFile : found.find("A");
        if (rhs == null) {
            rhs = lower != null || upper != null ? null : found.find("b");
            lower = lower != null ? lower : found.find("lower");
            upper = upper != null ? upper : found.find("upper");
        }
        if (prior == null && logPrior == null) {
            prior = found.find("prior");
            logPrior = found.find("log[_-]prior");
        }
    }

    /** Returns the matrix's file. */
    private Path checkFiles() {
        String place = folder == null ? "a FOLDER with " : "put into " + folder + " ";
        if (matrixFile == null) {
            throw new IllegalArgumentException(
                    "the matrix is missing: give --matrix, or " + place + "a file such as A.mtx");
        }
        if (rhs != null && (lower != null || upper != null)) {
            throw new IllegalArgumentException("give either --rhs (" + rhs + ") or --lower and --upper, not both");
        }
        if (prior != null && logPrior != null) {
            throw new IllegalArgumentException(
                    "give either --prior (" + prior + ") or --log-prior (" + logPrior + "), not both");
        }
        return matrixFile;
    }

    private Problem readProblem(Matrix matrix) throws FileException {
        Problem.Builder builder = Problem.builder(matrix);
        SolverFlags.apply("--total", total, atMost ? builder::totalAtMost : builder::total);
        if (rhs != null) {
            builder.equalTo(VectorFiles.read(rhs, matrix.rows(), Allowed.FINITE));
        } else if (lower != null || upper != null) {
            readRanges(builder, matrix.rows());
        } else if (matrix.rows() > 0) {
            throw new IllegalArgumentException(
                    "the targets are missing: give --rhs, or --lower and --upper, or a FOLDER with a file such as b.txt");
        }
        if (prior != null) {
            builder.prior(VectorFiles.read(prior, matrix.columns(), Allowed.NON_NEGATIVE));
        }
        if (logPrior != null) {
            double[] logs = VectorFiles.read(logPrior, matrix.columns(), Allowed.FINITE_OR_MINUS_INFINITY);
            Faults.naming(logPrior, () -> builder.logPrior(logs));
        }
        Path priorFile = prior != null ? prior : logPrior;
        return priorFile == null ? builder.build() : Faults.naming(priorFile, builder::build);
    }

    private void readRanges(Problem.Builder builder, int rows) throws FileException {
        double[] low = bounds(lower, rows, Allowed.FINITE_OR_MINUS_INFINITY, Double.NEGATIVE_INFINITY);
        double[] high = bounds(upper, rows, Allowed.FINITE_OR_PLUS_INFINITY, Double.POSITIVE_INFINITY);
        for (int row = 0; row < rows; row++) {
            if (low[row] > high[row]) {
                throw new IllegalArgumentException(
                        "the bounds of row " + (row + 1) + " are crossed: the lower is " + Words.number(low[row], 17)
                                + " in " + lower + ", and the upper " + Words.number(high[row], 17) + " in " + upper);
            }
        }
        builder.between(low, high);
    }

    private static double[] bounds(@Nullable Path file, int rows, Allowed allowed, double open) throws FileException {
        return file == null
                ? DoubleStream.generate(() -> open).limit(rows).toArray()
                : VectorFiles.read(file, rows, allowed);
    }
}
