package dev.elpis.bench.study;

import dev.elpis.bench.report.Curve;
import dev.elpis.bench.report.Plots;
import dev.elpis.bench.report.Plots.Axis;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.util.Vectors;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The plots of a study. The error bars are those of its tables. */
public record StudyPlots(Plan plan, List<Measurement> rows, Plots plots) {
    private static final Axis THREADS = Axis.counting("threads that ran");

    public void addScaling(Section page) throws IOException {
        page.heading("Scaling");
        Predicate<Measurement> strong = row -> columns(row) == plan.main();
        int fewest = rows.stream()
                .filter(strong)
                .mapToInt(row -> row.facts().threadsRan())
                .min()
                .orElse(1);
        double most = rows.stream()
                .filter(strong)
                .mapToInt(row -> row.facts().threadsRan())
                .max()
                .orElse(1);
        double[] ends = {fewest, most};
        String base = fewest == 1 ? "one thread" : fewest + " threads";
        page.say(plots.curves(
                "strong-scaling",
                "Strong scaling, n = " + Section.cell(plan.main()),
                THREADS,
                Axis.linear("speed-up over " + base),
                gains(strong, fewest, Curve.guide("ideal", ends, new double[] {1, most / fewest}))));
        // A team that did not use all its threads has had more columns for each.
        Predicate<Measurement> weak =
                row -> Plan.WEAKLY_SCALED.contains(row.trial().operation())
                        && row.facts().threadsRan() == row.trial().threads()
                        && columns(row)
                                == plan.input()
                                        .shape(row.trial().threads() * plan.perThread())
                                        .columns();
        int first = plan.threads().get(0);
        page.say(plots.curves(
                "weak-scaling",
                "Weak scaling, " + Section.cell(plan.perThread()) + " columns per thread",
                THREADS,
                Axis.linear("parallel efficiency"),
                gains(weak, first, Curve.guide("ideal", new double[] {first, plan.mostThreads()}, new double[] {1, 1
                }))));
        addTimes(page);
    }

    private static long columns(Measurement row) {
        return row.trial().shape().columns();
    }

    /** Returns the chosen rows of each operation that has at least two values of x, with one row for each value. */
    private List<List<Measurement>> series(Predicate<Measurement> chosen, ToDoubleFunction<Measurement> x) {
        return plan.names().stream()
                .map(name -> List.copyOf(rows.stream()
                        .filter(row -> row.trial().operation().equals(name)
                                && !row.trial().isStepped()
                                && chosen.test(row))
                        .collect(Collectors.toMap(x::applyAsDouble, row -> row, (one, other) -> one, TreeMap::new))
                        .values()))
                .filter(own -> own.size() > 1)
                .toList();
    }

    /** The time on the fewest threads over each time. The relative errors of the two add in squares. */
    private List<Curve> gains(Predicate<Measurement> chosen, int fewest, Curve ideal) {
        List<Curve> curves = new ArrayList<>();
        for (List<Measurement> own : series(chosen, row -> row.facts().threadsRan())) {
            Measurement first = own.get(0);
            ToDoubleFunction<Measurement> gain =
                    row -> first.ms().median() / row.ms().median();
            ToDoubleFunction<Measurement> error = row -> row == first
                    ? 0
                    : gain.applyAsDouble(row)
                            * Math.hypot(
                                    first.error() / first.ms().median(),
                                    row.error() / row.ms().median());
            if (first.facts().threadsRan() == fewest) {
                curves.add(Curve.of(
                                first.trial().operation(),
                                own,
                                row -> row.facts().threadsRan(),
                                gain)
                        .withErrors(own.stream().mapToDouble(error).toArray()));
            }
        }
        curves.add(ideal);
        return curves;
    }

    private void addTimes(Section page) throws IOException {
        List<Long> planned = plan.sizes().stream()
                .map(size -> plan.input().shape(size).columns())
                .toList();
        List<Curve> curves = new ArrayList<>();
        for (List<Measurement> own : series(
                row -> row.trial().threads() == plan.mostThreads() && planned.contains(columns(row)),
                StudyPlots::columns)) {
            String ran = own.stream()
                    .map(row -> row.facts().threadsRan())
                    .sorted()
                    .distinct()
                    .map(String::valueOf)
                    .collect(Collectors.joining(", "));
            curves.add(Curve.of(
                            own.get(0).trial().operation() + " (threads: " + ran + ")",
                            own,
                            StudyPlots::columns,
                            row -> row.ms().median())
                    .withErrors(own.stream().mapToDouble(Measurement::error).toArray()));
        }
        curves.stream()
                .min(Comparator.comparingDouble(curve -> curve.y()[0]))
                .ifPresent(lowest -> curves.add(Curve.guide(
                        "ideal: linear in n",
                        lowest.x(),
                        Vectors.map(lowest.x(), n -> lowest.y()[0] / 2 * n / lowest.x()[0]))));
        page.say(plots.curves(
                "time", "Time against size", Axis.log("columns n"), Axis.log("time per call, ms"), curves));
    }

    /** The roofline needs the measurements `bandwidth` and `peak`. */
    void addRoofline(Section page) throws IOException {
        Measurement streamed = onAllThreads("bandwidth");
        Measurement multiplied = onAllThreads("peak");
        List<Curve> points = Stream.of("multiply", "transpose", "softmax", "momentum", "gradient")
                .map(this::onAllThreads)
                .filter(Objects::nonNull)
                .map(this::underRoof)
                .toList();
        if (streamed == null || multiplied == null || points.isEmpty()) {
            return;
        }
        double bandwidth = 8e-6 * Operations.STREAMED / streamed.ms().median();
        double products = (double) Operations.TILES * Operations.DEPTH * Loops.TILE * Loops.TILE;
        double peak = 2e-6
                * multiplied.facts().threadsRan()
                * products
                / multiplied.ms().median();
        double[] corners = {0.1, Math.max(0.1, Math.min(100, peak / bandwidth)), 100};
        Curve roof = Curve.guide(
                "measured roof", corners, Vectors.map(corners, intensity -> Math.min(peak, intensity * bandwidth)));
        page.heading("Roofline")
                .say(
                        "These threads read " + Section.cell(bandwidth) + " GB/s from memory, and multiply tiles at "
                                + Section.cell(peak)
                                + " GFLOP/s. The roofline counts an exponential as 25 operations, and the bytes of the layout, of the vectors and of the costs once. A point above the roof has data that stay in cache.")
                .say(plots.points(
                        "roofline",
                        "Roofline, n = " + Section.cell(plan.main()),
                        Axis.log("arithmetic intensity, operations per byte"),
                        Axis.log("GFLOP/s"),
                        Stream.concat(points.stream(), Stream.of(roof)).toList()));
    }

    private @Nullable Measurement onAllThreads(String name) {
        return rows.stream()
                .filter(row ->
                        row.trial().operation().equals(name) && row.trial().threads() == plan.mostThreads())
                .filter(row -> columns(row) == plan.main() || columns(row) == 0)
                .findFirst()
                .orElse(null);
    }

    private Curve underRoof(Measurement row) {
        double n = (double) columns(row);
        double entries = (double) row.facts().shape().nonZeros();
        double[] operationsAndBytes = switch (row.trial().operation()) {
            case "softmax" -> new double[] {27 * n, 16 * n};
            case "momentum" -> new double[] {7 * n, 40 * n};
            case "gradient" ->
                plan.input().kind == Input.Kind.COST
                        ? new double[] {30 * n, 8 * n}
                        : new double[] {4 * entries + 27 * n, row.facts().layoutBytes() + 8 * n};
            default -> new double[] {2 * entries, 12 * entries + 8 * n};
        };
        double rate = 1e-6 * operationsAndBytes[0] / row.ms().median();
        String label = row.trial().operation() + " (threads: " + row.facts().threadsRan() + ")";
        return Curve.of(label, new double[] {operationsAndBytes[0] / operationsAndBytes[1]}, new double[] {rate})
                .withErrors(new double[] {rate * row.error() / row.ms().median()});
    }

    void addConvergence(Section page) throws IOException {
        List<Measurement> traced =
                rows.stream().filter(row -> row.trace().size() > 1).toList();
        if (traced.isEmpty()) {
            return;
        }
        page.heading("Convergence")
                .say(
                        "One solve by each method. The paper's methods aim at " + Observer.TRACED_SHARE
                                + " of the first residual and of the first |f|, which sets their δ, and are stopped after a few seconds. The points are in convergence.csv.");
        String size = ", n = " + Section.cell(plan.main()) + ", threads: "
                + traced.get(0).facts().threadsRan();
        Axis time = Axis.log("time, s");
        page.say(plots.curves(
                        "residual",
                        "Residual against time" + size,
                        time,
                        Axis.log("residual ‖Ax − b‖"),
                        traces(traced, Facts.Step::residual)))
                .say(plots.curves(
                        "gap",
                        "Duality gap against time" + size,
                        time,
                        Axis.log("|duality gap|"),
                        traces(traced, step -> Math.abs(step.gap()))));
    }

    private static List<Curve> traces(List<Measurement> traced, ToDoubleFunction<Facts.Step> figure) {
        return traced.stream()
                .map(row -> Curve.of(
                        row.trial().isStepped() ? row.trial().operation().replace("solve-", "") : "auto",
                        row.trace(),
                        Facts.Step::seconds,
                        figure))
                .toList();
    }
}
