package dev.elpis.cli;

import dev.elpis.io.Allowed;
import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.AnyVector;
import dev.elpis.io.internal.zones.Content;
import dev.elpis.io.internal.zones.PlanWriter;
import dev.elpis.io.internal.zones.Shape;
import dev.elpis.io.internal.zones.TransportInput;
import dev.elpis.io.internal.zones.TransportRequest;
import dev.elpis.io.internal.zones.ZoneTrips;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code elpis transport}. */
@Command(
        name = "transport",
        description =
                "Distributes trips between origins and destinations. --out gets the plan, as a table, .npy, .mtx or .omx[:name].",
        footer = """

        Examples:
          elpis transport --cost cost.csv --origins from.csv --destinations to.csv --alpha 0.1 --out plan.csv
          elpis transport --cost skims.omx:time --origins from.csv --destinations to.csv --mean-cost 12 \\
              --rescale destinations --out plan.omx
          elpis transport --seed last-year.csv --origins from.csv --destinations to.csv --out plan.csv
          elpis transport --from-points a.csv --to-points b.csv --alpha 100 --duals duals.txt""")
final class TransportCommand implements Callable<Integer> {
    private final TransportRequest request = new TransportRequest();

    @Option(
            names = "--cost",
            paramLabel = "F",
            description = "A labelled, bare or long table, .npy, .mtx, or file.omx:name. inf forbids a pair.")
    private @Nullable String cost;

    @Option(
            names = "--seed",
            paramLabel = "F",
            description = "A prior matrix, with or without costs. Zeros stay zero, and negative cells keep their sign.")
    private @Nullable String seed;

    @Option(
            names = "--from-points",
            paramLabel = "F",
            description = "In place of --cost: the origins' coordinates, a point a row.")
    private @Nullable String fromPoints;

    @Option(names = "--to-points", paramLabel = "F", description = "The destinations' coordinates.")
    private @Nullable String toPoints;

    @Option(
            names = "--metric",
            paramLabel = "M",
            description = "sqeuclidean (the default), euclidean, cityblock, cosine, or haversine (km from degrees).")
    private Transport.@Nullable Metric metric;

    @Option(
            names = "--grid",
            paramLabel = "RxC",
            description = "In place of --cost: squared distances between the cells of a grid.")
    private @Nullable String grid;

    @Option(
            names = "--origins",
            paramLabel = "F",
            description = "Trips from each origin: labels and trips, or a bare vector.")
    private @Nullable String origins;

    @Option(
            names = "--destinations",
            paramLabel = "F",
            description = "Trips to each destination. Either margin may be left out.")
    private @Nullable String destinations;

    @Option(names = "--free-blanks", description = "A zone whose margin is empty is free.")
    void freeBlanks(boolean value) {
        request.freeBlanks = value;
    }

    @Option(names = "--alpha", paramLabel = "A", description = "Trips fall off as exp(-A cost).")
    void alpha(double value) {
        request.alpha = value;
    }

    @Option(names = "--mean-cost", paramLabel = "C", description = "Find the alpha that gives this mean cost.")
    void meanCost(double value) {
        request.meanCost = value;
    }

    @Option(
            names = "--deterrence",
            paramLabel = "D",
            description = "exponential (the default), power: cost^-A, or gamma: cost^B exp(-A cost).")
    void deterrence(TransportRequest.Function value) {
        request.deterrence = value;
    }

    @Option(names = "--beta", paramLabel = "B", description = "The exponent of gamma deterrence.")
    void beta(double value) {
        request.beta = value;
    }

    @Option(
            names = "--rescale",
            paramLabel = "SIDE",
            description = "Scale the origins or the destinations to the other side's total.")
    void rescale(TransportRequest.Side value) {
        request.rescale = value;
    }

    @Option(
            names = "--unbalanced",
            paramLabel = "RHO",
            description =
                    "The margins are penalties of this weight. R1,R2 has one for each side, and inf fixes a side.")
    void unbalanced(String value) {
        request.unbalanced = Arrays.stream(value.split(",", -1))
                .mapToDouble(rho -> Objects.requireNonNullElse(Faults.number(rho), Double.NaN))
                .toArray();
    }

    @Option(
            names = "--partial",
            paramLabel = "MASS",
            description = "The margins are upper limits, and this many trips are made.")
    void partial(double value) {
        request.partial = value;
    }

    @Option(
            names = "--out-form",
            paramLabel = "FORM",
            description = "Write the table labelled, bare or long. Default: as the cost is.")
    private @Nullable Shape form;

    @Option(names = "--min-trips", paramLabel = "X", description = "Write a long table without the pairs below X.")
    private @Nullable Double minTrips;

    @Option(
            names = "--duals",
            paramLabel = "F",
            description = "Write the multipliers of the origins, then of the destinations.")
    private @Nullable String duals;

    @Option(names = "--warm-start", paramLabel = "F", description = "Start from multipliers that --duals wrote.")
    private @Nullable String warmStart;

    @Mixin
    private SolverFlags flags;

    private final Terminal terminal;

    TransportCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        checkFlags();
        try (Job job = new Job(terminal, flags, duals)) {
            return run(job);
        }
    }

    private void checkFlags() {
        long costs = Stream.of(cost, fromPoints, grid).filter(Objects::nonNull).count();
        if (costs > 1 || (costs == 0 && seed == null) || (fromPoints == null) != (toPoints == null)) {
            throw new IllegalArgumentException(
                    "give one of --cost, --grid, and --from-points with --to-points; or --seed, alone or beside it");
        }
        if (metric != null && fromPoints == null) {
            throw new IllegalArgumentException("--metric needs --from-points and --to-points");
        }
        if (minTrips != null && !(minTrips >= 0)) {
            throw new IllegalArgumentException("--min-trips must not be negative");
        }
        int margins = (origins == null ? 0 : 1) + (destinations == null ? 0 : 1);
        request.check(costs > 0, margins == 0 && fromPoints != null ? 2 : margins);
    }

    private int run(Job job) throws IOException {
        Source seedFile = job.openIfGiven(seed);
        TransportInput input = read(job, seedFile);
        Transport.Builder builder = input.builder();
        if (seedFile != null && (cost != null || fromPoints != null || grid != null)) {
            input.addSeed(builder, seedFile);
        }
        checkTotal(origins, input.origins);
        checkTotal(destinations, input.destinations);
        Transport transport = request.state(builder, input.origins, input.destinations);
        int zones = input.zones.origins().size() + input.zones.destinations().size();
        if (warmStart != null) {
            Source start = job.open(warmStart, job.duals);
            job.options()
                    .warmStart(Faults.naming(
                            start.path,
                            () -> AnyVector.read(start, zones, Allowed.FINITE, "the origins and the destinations")));
        }
        VectorOutput multipliers = new VectorOutput(job.duals, zones);
        PlanWriter writer = job.out == null
                ? null
                : new PlanWriter(job.out, input.zones, form, minTrips == null ? Double.NaN : minTrips);
        Optional.ofNullable(writer).flatMap(PlanWriter::warning).ifPresent(terminal::warn);
        TransportPlan plan = job.solve(options -> Elpis.solve(transport, options));
        Report report = new Report(plan, transport::rowName, transport::rowName);
        List<String> notes = plan.notes();
        notes.forEach(terminal::warn);
        if (!notes.isEmpty()) {
            report.addField("notes", notes);
        }
        PlanFigures.describe(report, plan, input.zones, fromPoints == null);
        return job.finish(report, () -> {
            if (writer != null) {
                writer.write(plan);
            }
            multipliers.write(plan::potentials);
        });
    }

    private TransportInput read(Job job, @Nullable Source seedFile) throws IOException {
        Source first = job.openIfGiven(cost != null ? cost : fromPoints);
        Source second = job.openIfGiven(toPoints);
        Source sent = job.openIfGiven(origins);
        Source received = job.openIfGiven(destinations);
        if (grid != null) {
            GridSize size = GridSize.parse(grid);
            ZoneTrips from = TransportInput.gridMargin(sent, "origin", size.rows(), size.columns(), request.freeBlanks);
            ZoneTrips to =
                    TransportInput.gridMargin(received, "destination", size.rows(), size.columns(), request.freeBlanks);
            return TransportInput.ofGrid(size.rows(), size.columns(), from, to);
        }
        List<ZoneTrips> margins = TransportInput.margins(sent, received, seedFile != null, request.freeBlanks);
        ZoneTrips from = margins.get(0);
        ZoneTrips to = margins.get(1);
        if (first != null && second != null) {
            return TransportInput.ofPoints(
                    first, second, metric == null ? Transport.Metric.SQEUCLIDEAN : metric, from, to);
        }
        Source table = Objects.requireNonNull(first != null ? first : seedFile);
        return TransportInput.ofTable(table, "", first != null ? Content.COST : Content.SEED, from, to);
    }

    private void checkTotal(@Nullable String file, double @Nullable [] trips) throws FileException {
        double total = trips == null ? 1 : Arrays.stream(trips).map(Math::abs).sum();
        if (file != null && (total == 0 || Double.isInfinite(total))) {
            throw new FileException(
                    terminal.input(file).file(),
                    "the trips must have a positive, finite total, not " + Words.number(total));
        }
    }
}
