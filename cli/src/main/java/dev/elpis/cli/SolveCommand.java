package dev.elpis.cli;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyMatrix;
import dev.elpis.io.internal.matrix.ProblemFolder;
import dev.elpis.io.internal.matrix.SoftMiss;
import dev.elpis.io.internal.matrix.SoftTargets;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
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
    private @Nullable String folder;

    @Option(names = "--matrix", paramLabel = "F", description = "The matrix A.")
    private @Nullable String matrixFile;

    @Option(names = "--rhs", paramLabel = "F", description = "The targets b of Ax = b.")
    private @Nullable String rhs;

    @Option(names = "--lower", paramLabel = "F", description = "Lower bounds on Ax; -inf for none.")
    private @Nullable String lower;

    @Option(names = "--upper", paramLabel = "F", description = "Upper bounds on Ax; inf for none.")
    private @Nullable String upper;

    @Option(names = "--prior", paramLabel = "F", description = "The prior. Default: all 1.")
    private @Nullable String prior;

    @Option(names = "--log-prior", paramLabel = "F", description = "The prior's logarithm.")
    private @Nullable String logPrior;

    @Option(names = "--total", paramLabel = "T", description = "The sum of x, or free. Default: 1.")
    private String total = "1";

    @Option(names = "--at-most", description = "Let the sum of x stay below the total.")
    private boolean atMost;

    @Option(
            names = "--min-x",
            paramLabel = "F|X",
            description = "Lower bounds on x: a vector, or one number for all. Default: 0.")
    private @Nullable String minX;

    @Option(names = "--max-x", paramLabel = "F|X", description = "Upper bounds on x, likewise; inf for none.")
    private @Nullable String maxX;

    @Option(names = "--chi-square", description = "Minimise the sum of (x - prior)^2 / 2 prior, in place of entropy.")
    private boolean chiSquare;

    @Option(
            names = "--soft",
            paramLabel = "F|S",
            description =
                    "Standard errors s of the targets or ranges, which add (miss/s)^2 / 2 to the objective; 0 leaves one hard.")
    private @Nullable String soft;

    @Option(names = "--duals", paramLabel = "F", description = "Write the multipliers, one for each row.")
    private @Nullable String duals;

    @Option(names = "--warm-start", paramLabel = "F", description = "Start from multipliers that --duals wrote.")
    private @Nullable String warmStart;

    @Mixin
    private SolverFlags flags;

    private final Terminal terminal;
    private Function<Solution, Optional<SoftMiss>> softMiss = solution -> Optional.empty();

    SolveCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        try (Job job = new Job(terminal, flags, duals)) {
            return run(job);
        }
    }

    private int run(Job job) throws IOException {
        if (folder != null) {
            findFiles(new ProblemFolder(terminal.files().getPath(folder), terminal::warn));
        }
        Source source = job.open(checkFiles());
        Matrix matrix = Faults.naming(source.path, () -> AnyMatrix.read(source));
        ProblemVectors vectors = new ProblemVectors(job, source.path, matrix);
        Problem problem = readProblem(vectors, matrix);
        if (warmStart != null) {
            job.options().warmStart(vectors.ofRows(job.open(warmStart, job.duals), Allowed.FINITE));
        }
        VectorOutput x = new VectorOutput(job.out, matrix.columns());
        VectorOutput multipliers = new VectorOutput(job.duals, matrix.rows());
        Solution solution = job.solve(options -> Elpis.solve(problem, options));
        // Rows count from 1 here, as in Matrix Market and in an editor.
        Report report = new Report(solution, row -> "row " + (row + 1), row -> row + 1);
        softMiss.apply(solution).ifPresent(miss -> report.addSoftMiss(miss, miss.row() + 1));
        if (matrix.columns() <= MAX_SHOWN) {
            Stream<String> shown = Arrays.stream(solution.x()).mapToObj(value -> Words.number(value, 6));
            report.addText(Report.line("x", shown.collect(Collectors.joining(" "))));
        }
        return job.finish(report, () -> {
            x.write(solution::x);
            multipliers.write(solution::duals);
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
    private String checkFiles() {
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

    private Problem readProblem(ProblemVectors vectors, Matrix matrix) throws IOException {
        Problem.Builder builder = Problem.builder(matrix);
        setTotal(builder);
        if (rhs != null) {
            double[] b = vectors.ofRows(rhs, Allowed.FINITE, 0);
            setTargets(builder, vectors, matrix, b, b);
        } else if (lower != null || upper != null) {
            readRanges(builder, vectors, matrix);
        } else if (matrix.rows() > 0) {
            throw new IllegalArgumentException(
                    "the targets are missing: give --rhs, or --lower and --upper, or a FOLDER with a file such as b.txt");
        }
        if (prior != null) {
            builder.prior(vectors.prior(prior));
        }
        if (logPrior != null) {
            double[] logs = vectors.ofColumns(logPrior, Allowed.FINITE_OR_MINUS_INFINITY);
            Faults.naming(terminal.input(logPrior).file(), () -> builder.logPrior(logs));
        }
        if (chiSquare) {
            builder.chiSquare();
        }
        if (minX != null || maxX != null) {
            double[] low = vectors.orNumber("--min-x", minX, matrix.columns(), Allowed.FINITE_OR_MINUS_INFINITY, 0);
            double[] high = vectors.orNumber(
                    "--max-x", maxX, matrix.columns(), Allowed.FINITE_OR_PLUS_INFINITY, Double.POSITIVE_INFINITY);
            Faults.ofFlag("--min-x and --max-x", low, any -> builder.bounds(low, high));
            return builder.build();
        }
        String priorFile = prior != null ? prior : logPrior;
        return priorFile == null
                ? builder.build()
                : Faults.naming(terminal.input(priorFile).file(), builder::build);
    }

    private void setTotal(Problem.Builder builder) {
        Double sum = Faults.number(total);
        if (sum != null) {
            Faults.ofFlag("--total", sum, atMost ? builder::totalAtMost : builder::total);
            return;
        }
        if (!total.equalsIgnoreCase("free") || atMost) {
            throw new IllegalArgumentException("--total must be a number" + (atMost ? " under --at-most" : " or free")
                    + ", not " + Faults.quote(total));
        }
        builder.freeTotal();
    }

    private void setTargets(Problem.Builder builder, ProblemVectors vectors, Matrix matrix, double[] low, double[] high)
            throws IOException {
        if (soft == null) {
            builder.between(low, high);
            return;
        }
        double[] errors = vectors.orNumber("--soft", soft, low.length, Allowed.NON_NEGATIVE, 0);
        builder.targets(SoftTargets.of(low, high, errors));
        softMiss = solution -> SoftMiss.of(matrix, solution, low, high, errors);
    }

    private void readRanges(Problem.Builder builder, ProblemVectors vectors, Matrix matrix) throws IOException {
        double[] low = vectors.ofRows(lower, Allowed.FINITE_OR_MINUS_INFINITY, Double.NEGATIVE_INFINITY);
        double[] high = vectors.ofRows(upper, Allowed.FINITE_OR_PLUS_INFINITY, Double.POSITIVE_INFINITY);
        for (int row = 0; row < low.length; row++) {
            if (low[row] > high[row]) {
                throw new IllegalArgumentException(
                        "the bounds of row " + (row + 1) + " are crossed: the lower is " + Words.number(low[row], 17)
                                + " in " + lower + ", and the upper " + Words.number(high[row], 17) + " in " + upper);
            }
        }
        setTargets(builder, vectors, matrix, low, high);
    }
}
