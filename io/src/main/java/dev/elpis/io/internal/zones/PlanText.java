package dev.elpis.io.internal.zones;

import dev.elpis.io.internal.text.TableWriter;
import dev.elpis.solvers.TransportPlan;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;

/** Writes a plan as a table, an origin at a time. */
public final class PlanText {
    private PlanText() {}

    public static void write(OutputStream out, Shape form, CostTable cost, TransportPlan plan) throws IOException {
        TableWriter table = new TableWriter(out, cost.dialect());
        if (form == Shape.LONG) {
            writeLong(table, cost, plan);
            return;
        }
        boolean labelled = form == Shape.LABELLED;
        if (labelled) {
            table.text(cost.form() == form ? cost.heading().get(0) : "zone");
            cost.destinations().forEach(table::text);
            table.endRow();
        }
        for (int origin = 0; origin < cost.origins().size(); origin++) {
            if (labelled) {
                table.text(cost.origins().get(origin));
            }
            for (double trips : plan.tripsFrom(origin)) {
                table.number(trips);
            }
            table.endRow();
        }
    }

    /** A long cost gets its own rows back, in their order; any other a row for each allowed pair. */
    private static void writeLong(TableWriter table, CostTable cost, TransportPlan plan) throws IOException {
        CostTable.Pairs pairs = cost.pairs();
        List<String> heading = pairs == null ? List.of("origin", "destination", "trips") : cost.heading();
        heading.forEach(table::text);
        if (!heading.isEmpty()) {
            table.endRow();
        }
        if (pairs != null) {
            for (int k = 0; k < pairs.cost().length; k++) {
                int origin = pairs.origin()[k];
                int destination = pairs.destination()[k];
                table.text(cost.origins().get(origin))
                        .text(cost.destinations().get(destination))
                        .number(plan.trips(origin, destination))
                        .endRow();
            }
        }
        for (int origin = 0; origin < cost.rows().length; origin++) {
            double[] trips = plan.tripsFrom(origin);
            for (int j = 0; j < trips.length; j++) {
                if (cost.rows()[origin][j] < Double.POSITIVE_INFINITY) {
                    table.text(cost.origins().get(origin))
                            .text(cost.destinations().get(j))
                            .number(trips[j])
                            .endRow();
                }
            }
        }
    }
}
