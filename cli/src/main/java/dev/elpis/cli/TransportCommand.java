package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.TransportFiles;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code elpis transport}. */
@Command(
        name = "transport",
        description =
                "Distributes trips between origins and destinations. --out gets the plan, as a table, .npy or .omx[:name].",
        footer = """

        Examples:
          elpis transport --cost cost.csv --origins from.csv --destinations to.csv --alpha 0.1 --out plan.csv
          elpis transport --cost skims.omx:time --origins from.csv --destinations to.csv --mean-cost 12 \\
              --rescale destinations --out plan.omx""")
final class TransportCommand implements Callable<Integer> {
    private static final Pattern OPEN_MATRIX = Pattern.compile("(?i)(.*\\.(?:omx|h5|hdf5)):(.*)");

    private enum Side {
        ORIGINS,
        DESTINATIONS
    }

    /** A file, and the name of a matrix in it or "". */
    private record Location(Path file, String matrix) {
        static Location of(String text) {
            Matcher named = OPEN_MATRIX.matcher(text);
            return named.matches()
                    ? new Location(Path.of(named.group(1)), named.group(2))
                    : new Location(Path.of(text), "");
        }
    }

    @Option(
            names = "--cost",
            required = true,
            paramLabel = "F",
            description = "A labelled, bare or long table, .npy, or file.omx:name. inf forbids a pair.")
    private String cost = "";

    @Option(
            names = "--origins",
            required = true,
            paramLabel = "F",
            description = "Trips from each origin: labels and trips, or a bare vector.")
    private Path origins = Path.of("");

    @Option(names = "--destinations", required = true, paramLabel = "F", description = "Trips to each destination.")
    private Path destinations = Path.of("");

    @Option(names = "--alpha", paramLabel = "A", description = "Trips fall off as exp(-A cost).")
    private @Nullable Double alpha;

    @Option(names = "--mean-cost", paramLabel = "C", description = "Find the alpha that gives this mean cost.")
    private @Nullable Double meanCost;

    @Option(
            names = "--rescale",
            paramLabel = "SIDE",
            description = "Scale the origins or the destinations to the other side's total.")
    private @Nullable Side rescale;

    @Option(
            names = "--out-form",
            paramLabel = "FORM",
            description = "Write the table labelled, bare or long. Default: as the cost is.")
    private TransportFiles.@Nullable Form form;

    @Mixin
    private SolverFlags flags;

    private final Terminal terminal;

    TransportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if ((alpha == null) == (meanCost == null)) {
            throw new IllegalArgumentException("give either --alpha or --mean-cost");
        }
        Location in = Location.of(cost);
        Location out = flags.out == null ? null : Location.of(flags.out.toString());
        flags.out = out == null ? null : out.file;
        Job job = new Job(terminal, flags);

        job.outputs.spare(in.file, origins, destinations);
        TransportFiles files = TransportFiles.read(in.file, in.matrix, origins, destinations);
        Transport transport = state(files);
        TransportPlan plan = job.solve(options -> Elpis.solve(transport, options));
        Report report = new Report(plan, transport::rowName, transport::rowName);
        report.add("alpha", plan.alpha());
        report.add("mean_cost", plan.meanCost());
        return job.finish(report, () -> {
            if (out != null && out.matrix.isEmpty()) {
                files.write(out.file, plan, form == null ? files.form() : form);
            } else if (out != null) {
                files.writeOpenMatrix(out.file, out.matrix, plan);
            }
        });
    }

    private Transport state(TransportFiles files) throws FileException {
        Transport.Builder builder = files.builder();
        SolverFlags.apply("--alpha", alpha, builder::alpha);
        SolverFlags.apply("--mean-cost", meanCost, builder::meanCost);
        double sent = total(origins, files.origins());
        double received = total(destinations, files.destinations());
        if (rescale == Side.ORIGINS) {
            builder.origins(Arrays.stream(files.origins())
                    .map(trips -> trips * (received / sent))
                    .toArray());
        }
        if (rescale == Side.DESTINATIONS) {
            builder.destinations(Arrays.stream(files.destinations())
                    .map(trips -> trips * (sent / received))
                    .toArray());
        }
        try {
            return builder.build();
        } catch (IllegalArgumentException unequalTotals) {
            throw new IllegalArgumentException(
                    unequalTotals.getMessage() + " with --rescale origins or --rescale destinations", unequalTotals);
        }
    }

    private static double total(Path file, double[] trips) throws FileException {
        double total = Arrays.stream(trips).sum();
        if (!(total > 0 && Double.isFinite(total))) {
            throw new FileException(file, "the trips must have a positive, finite total, not " + Words.number(total));
        }
        return total;
    }
}
