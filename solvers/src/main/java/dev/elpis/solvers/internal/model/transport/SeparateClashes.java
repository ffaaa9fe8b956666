package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Groups;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The clashes of margins that one pass over the allowed pairs shows: a zone with more trips than all its partners
 * together, and a group of zones that is cut off from the rest and does not balance.
 */
final class SeparateClashes {
    private static final int MAX_DESCRIBED = 50;
    private static final int MAX_NAMED = 4;

    /** These zones have more trips than those others, which are all that they can reach. */
    private record Clash(List<Integer> zones, double trips, double reachable) {}

    /** The sum of the clashes' proofs, over the origins and then the destinations. It is a proof too. */
    final double[] direction;

    private final Geometry costs;
    private final int origins;
    private final double[] trips;
    private final Groups groups;
    private final List<Clash> clashes = new ArrayList<>();
    private final double rounding;

    SeparateClashes(Geometry costs, double[] supply, double[] demand) {
        this.costs = costs;
        origins = supply.length;
        trips = Vectors.concat(supply, demand);
        direction = new double[trips.length];
        groups = new Groups(trips.length);
        rounding = Allowances.SAME_TOTAL * Vectors.sum(trips);
        if (!costs.complete()) {
            find();
        }
    }

    private void forPairs(BiConsumer<Integer, Integer> visitor) {
        for (int i = 0; i < origins; i++) {
            for (int k = 0; k < costs.length(i) && trips[i] > 0; k++) {
                int zone = origins + costs.destination(i, k);
                if (trips[zone] > 0 && costs.at(i, k) < Double.POSITIVE_INFINITY) {
                    visitor.accept(i, zone);
                }
            }
        }
    }

    private void find() {
        double[] reachable = new double[trips.length];
        forPairs((origin, destination) -> {
            reachable[origin] += trips[destination];
            reachable[destination] += trips[origin];
            groups.join(origin, destination);
        });
        Set<Integer> explained = new HashSet<>();
        IntPredicate tooLarge = zone -> trips[zone] > reachable[zone] + rounding;
        IntStream.range(0, trips.length).filter(tooLarge).forEach(zone -> {
            clashes.add(new Clash(List.of(zone), trips[zone], reachable[zone]));
            direction[zone]++;
            explained.add(groups.of(zone));
        });
        forPairs((origin, destination) -> {
            direction[destination] -= tooLarge.test(origin) ? 1 : 0;
            direction[origin] -= tooLarge.test(destination) ? 1 : 0;
        });
        IntStream.range(0, trips.length)
                .filter(zone -> trips[zone] > 0 && !explained.contains(groups.of(zone)))
                .boxed()
                .collect(Collectors.groupingBy(groups::of, LinkedHashMap::new, Collectors.toList()))
                .values()
                .forEach(this::addGroup);
    }

    private void addGroup(List<Integer> group) {
        double sent = group.stream()
                .mapToDouble(zone -> zone < origins ? trips[zone] : 0)
                .sum();
        double received = group.stream()
                .mapToDouble(zone -> zone < origins ? 0 : trips[zone])
                .sum();
        if (Math.abs(sent - received) > rounding) {
            Predicate<Integer> larger = zone -> zone < origins == sent > received;
            clashes.add(new Clash(
                    group.stream().filter(larger).toList(), Math.max(sent, received), Math.min(sent, received)));
            group.forEach(zone -> direction[zone] += larger.test(zone) ? 1 : -1);
        }
    }

    /** One clash often shows on both sides, so it takes two on the same side. */
    boolean areSeveral() {
        int ofOrigins = 0;
        for (Clash clash : clashes) {
            ofOrigins += clash.zones.get(0) < origins ? 1 : 0;
        }
        return ofOrigins > 1 || clashes.size() - ofOrigins > 1;
    }

    String describe(double distance, IntFunction<String> name) {
        return "the margins clash in " + clashes.size() + " places: "
                + clashes.stream()
                        .limit(MAX_DESCRIBED)
                        .map(clash -> describe(clash, name))
                        .collect(Collectors.joining("; "))
                + (clashes.size() > MAX_DESCRIBED ? "; and " + (clashes.size() - MAX_DESCRIBED) + " more" : "")
                + ". They must move by at least " + Words.number(distance);
    }

    private String describe(Clash clash, IntFunction<String> name) {
        int digits = Words.digitsToTell(clash.trips, clash.trips - clash.reachable);
        String side = clash.zones.get(0) < origins ? "destination" : "origin";
        return Words.some(clash.zones.size(), MAX_NAMED, k -> name.apply(clash.zones.get(k)))
                + (clash.zones.size() == 1 ? " has " : " have ") + Words.number(clash.trips, digits) + " trips, but "
                + (clash.reachable == 0
                        ? "no allowed " + side + " with trips"
                        : "the allowed " + side + "s only " + Words.number(clash.reachable, digits));
    }
}
