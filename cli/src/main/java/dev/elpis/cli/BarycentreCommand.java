package dev.elpis.cli;

import dev.elpis.io.Allowed;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyVector;
import dev.elpis.io.internal.zones.Histograms;
import dev.elpis.solvers.Barycentre;
import dev.elpis.solvers.BarycentreHistogram;
import dev.elpis.solvers.Elpis;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code elpis barycentre}. */
@Command(
        name = "barycentre",
        description = "Finds the histogram that is nearest to several others. --out gets it, as a vector.",
        footer = """

        Examples:
          elpis barycentre --cost cost.csv --histograms rows.csv --alpha 50 --out middle.txt
          elpis barycentre --grid 128x128 --histograms images.npy --weights w.txt --alpha 0.1 --out middle.npy""")
final class BarycentreCommand implements Callable<Integer> {
    @Option(names = "--cost", paramLabel = "F", description = "The costs between the bins. inf forbids a pair.")
    private @Nullable String cost;

    @Option(
            names = "--grid",
            paramLabel = "RxC",
            description = "In place of --cost: squared distances between the cells of a grid.")
    private @Nullable String grid;

    @Option(
            names = "--aspect",
            paramLabel = "H",
            description = "The height of the grid's cells, whose width is 1. Default: 1.")
    private double aspect = 1;

    @Option(
            names = "--histograms",
            required = true,
            paramLabel = "F",
            description = "A table or .npy with a histogram a row.")
    private String histograms = "";

    @Option(names = "--weights", paramLabel = "F", description = "A weight for each histogram. Default: all equal.")
    private @Nullable String weights;

    @Option(names = "--alpha", required = true, paramLabel = "A", description = "Mass falls off as exp(-A cost).")
    private double alpha;

    @Mixin
    private SolverFlags flags;

    private final Terminal terminal;

    BarycentreCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if ((cost == null) == (grid == null)) {
            throw new IllegalArgumentException("give either --cost or --grid");
        }
        if (grid == null && aspect != 1) {
            throw new IllegalArgumentException("--aspect needs --grid");
        }
        try (Job job = new Job(terminal, flags, null)) {
            return run(job);
        }
    }

    private int run(Job job) throws IOException {
        Source given = job.open(histograms);
        double[][] rows = Histograms.read(given);
        int bins = rows[0].length;
        Barycentre.Builder builder;
        if (cost != null) {
            Source costs = job.open(cost);
            double[][] table = Histograms.readCost(costs, given, bins);
            builder = Faults.naming(costs.path, () -> Barycentre.builder(table));
            bins = table[0].length;
        } else {
            GridSize size = GridSize.parse(Objects.requireNonNull(grid));
            builder = Barycentre.onGrid(size.rows(), size.columns(), aspect);
        }
        Source source = job.openIfGiven(weights);
        double[] shares = source == null
                ? null
                : Faults.naming(
                        source.path,
                        () -> AnyVector.read(source, rows.length, Allowed.NON_NEGATIVE, "the rows of " + histograms));
        for (int k = 0; k < rows.length; k++) {
            int row = k;
            Faults.naming(given.path, () -> builder.histogram(rows[row], shares == null ? 1 : shares[row]));
        }
        Faults.ofFlag("--alpha", alpha, builder::alpha);
        Barycentre barycentre = builder.build();
        if (barycentre.isNormalised()) {
            terminal.warn(histograms + ": the histograms' totals differ, so each was scaled to 1");
        }
        VectorOutput out = new VectorOutput(job.out, bins);
        BarycentreHistogram found = job.solve(options -> Elpis.solve(barycentre, options));
        return job.finish(
                new Report(found, barycentre::rowName, barycentre::rowName), () -> out.write(found::histogram));
    }
}
