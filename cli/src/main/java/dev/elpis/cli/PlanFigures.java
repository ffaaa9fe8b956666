package dev.elpis.cli;

import dev.elpis.io.internal.zones.CostTable;
import dev.elpis.solvers.TransportPlan;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** What the report says of a plan. */
final class PlanFigures {
    /** The trip-length distribution takes a pass, which is not worth it for more pairs. */
    private static final long MAX_PAIRS = 30_000_000;

    /** The bands reach to about three times the mean cost, and the last is open. */
    private static final int BANDS = 8;

    private PlanFigures() {}

    /** {@code mayShareZones} says that an origin and a destination with the same label are one place. */
    static void describe(Report report, TransportPlan plan, CostTable zones, boolean mayShareZones) {
        if (!Double.isNaN(plan.alpha())) {
            report.add("alpha", plan.alpha());
            report.add("mean_cost", plan.meanCost());
        }
        if (!report.hasAnswer()) {
            return;
        }
        report.add("trips", plan.total());
        Labels destinations = new Labels();
        zones.destinations().forEach(destinations::add);
        int[] same = zones.origins().stream().mapToInt(destinations::find).toArray();
        if (mayShareZones
                && same.length == destinations.size()
                && Arrays.stream(same).allMatch(j -> j >= 0)
                && plan.total() > 0) {
            DoubleStream within = IntStream.range(0, same.length).mapToDouble(i -> plan.trips(i, same[i]));
            report.add("intrazonal_share", within.sum() / plan.total());
        }
        if (plan.meanCost() > 1e-100
                && plan.meanCost() < 1e100
                && (long) same.length * destinations.size() <= MAX_PAIRS) {
            addLengths(report, plan);
        }
    }

    private static void addLengths(Report report, TransportPlan plan) {
        double rough = 3 * plan.meanCost() / BANDS;
        int exponent = (int) Math.floor(Math.log10(rough));
        double lead = rough / Math.pow(10, exponent);
        int step = lead < 1.5 ? 1 : lead < 3.5 ? 2 : lead < 7.5 ? 5 : 10;
        double[] limits = IntStream.range(1, BANDS)
                .mapToDouble(k -> BigDecimal.valueOf((long) k * step, -exponent).doubleValue())
                .toArray();
        double[] trips = plan.tripsByCost(limits);
        double total = Arrays.stream(trips).sum();
        List<Map<String, Object>> bands = new ArrayList<>();
        report.addText("");
        report.addText("%-22s %14s %8s".formatted("cost", "trips", "share"));
        for (int k = 0; k < BANDS; k++) {
            double from = k == 0 ? Double.NEGATIVE_INFINITY : limits[k - 1];
            double to = k == limits.length ? Double.POSITIVE_INFINITY : limits[k];
            String name = k == 0
                    ? "under " + Words.number(to)
                    : Words.number(from) + (k == limits.length ? " and over" : " to under " + Words.number(to));
            report.addText(
                    Words.format("%-22s %14s %6.1f %%", name, Words.number(trips[k], 6), 100 * trips[k] / total));
            bands.add(new TreeMap<>(Map.of("from", from, "to", to, "trips", trips[k])));
        }
        report.addText("");
        report.addField("trip_lengths", bands);
    }
}
