package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.Trips;
import dev.elpis.kernel.internal.util.Groups;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Rounding;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Optional;
import java.util.function.IntPredicate;

/**
 * The allowed pairs that no plan with the margins can use, as in a triangular seed with equal margins. The pairs with
 * trips join the zones into groups. If each group balances by itself, trips can pass from one to another only round a
 * cycle, so any other pair stays empty.
 */
public final class ForcedCells {
    /** A pair with less than this share of its smaller margin joins nothing. */
    private static final double EMPTY = 1e-5;

    private static final int MAX_NAMED = 4;

    private final TransportProblem problem;
    private final Geometry pattern;
    private final double[] supply;
    private final double[] demand;

    /** The origins, and after them the destinations. */
    private final Groups groups;

    /** By group: whether forced pairs lead into it, and whether any lead out. */
    private final boolean[] entered;

    private final boolean[] left;
    private long count;

    /** The plan must meet the margins. */
    public ForcedCells(TransportProblem problem, Trips plan) {
        this.problem = problem;
        pattern = plan.costs();
        supply = problem.margins().supply();
        demand = problem.margins().demand();
        int zones = problem.margins().isExact() && !problem.deterrence().isSigned() && !pattern.complete()
                ? supply.length + demand.length
                : 0;
        groups = new Groups(zones);
        entered = new boolean[zones];
        left = new boolean[zones];
        if (zones > 0 && !joinAll(plan)) {
            joinCycles();
            findForced();
        }
    }

    /**
     * Returns duals that are moved on until the forced pairs get exactly 0, if there are such pairs. Otherwise their
     * last digits count where they are very costly.
     */
    public Optional<double[]> emptied(double[] duals) {
        double[] mu = Arrays.copyOfRange(duals, supply.length, supply.length + demand.length);
        double shift = Rounding.VANISHING_LOG + 2 * Vectors.maxMagnitude(mu);
        double[] moved = duals.clone();
        for (int zone = 0; zone < left.length; zone++) {
            moved[zone] += !left[groups.of(zone)] ? 0 : zone < supply.length ? -shift : shift;
        }
        return count == 0 ? Optional.empty() : Optional.of(moved);
    }

    /** Returns true as soon as all destinations are in one group, which in most plans takes a few origins. */
    private boolean joinAll(Trips plan) {
        long apart = Arrays.stream(demand).filter(trips -> trips > 0).count();
        double[] trips = new double[demand.length];
        for (int i = 0; i < supply.length && apart > 1; i++) {
            plan.entries(i, trips);
            apart += supply[i] > 0 ? 1 : 0;
            for (int k = 0; k < pattern.length(i); k++) {
                int j = pattern.destination(i, k);
                apart -= trips[k] > EMPTY * Math.min(supply[i], demand[j]) && groups.join(i, supply.length + j) ? 1 : 0;
            }
        }
        return apart <= 1;
    }

    /** Returns the group that a pair leads to, or −1 if the pair is not allowed or a zone is empty. */
    private int head(int origin, int entry) {
        int j = pattern.destination(origin, entry);
        return supply[origin] > 0 && demand[j] > 0 && pattern.at(origin, entry) < Double.POSITIVE_INFINITY
                ? groups.of(supply.length + j)
                : -1;
    }

    private void findForced() {
        double[] excess = new double[supply.length + demand.length];
        for (int zone = 0; zone < excess.length; zone++) {
            excess[groups.of(zone)] += zone < supply.length ? supply[zone] : -demand[zone - supply.length];
        }
        IntPredicate balances = group -> Math.abs(excess[group])
                <= Allowances.SAME_TOTAL * problem.margins().scale();

        for (int i = 0; i < supply.length; i++) {
            for (int k = 0, own = groups.of(i); k < pattern.length(i) && balances.test(own); k++) {
                int other = head(i, k);
                if (other >= 0 && other != own && balances.test(other)) {
                    count++;
                    entered[other] = true;
                    left[own] = true;
                }
            }
        }
    }

    /** Returns a sentence on the forced pairs, if there are any. */
    public Optional<String> describe() {
        int closed = Indices.first(left.length, group -> entered[group] && !left[group]);
        return closed < 0
                ? Optional.empty()
                : Optional.of("the margins force " + count
                        + (problem.deterrence().seed() == null ? " allowed pair" : " positive cell")
                        + (count == 1 ? "" : "s") + " to 0: the trips of "
                        + members(closed, 0, supply.length) + " can go only to "
                        + members(closed, supply.length, left.length) + ", and leave no room there for any other");
    }

    private String members(int group, int from, int to) {
        int[] zones = Indices.where(to, zone -> zone >= from && groups.of(zone) == group);
        return Words.some(zones.length, MAX_NAMED, k -> problem.rowName(zones[k]));
    }

    /**
     * Joins the groups on each cycle, by Gabow's path-based search for strong components. The search itself runs over
     * the groups as they were.
     */
    private void joinCycles() {
        int zones = supply.length + demand.length;
        int[] node = Indices.of(zones, groups::of);
        // By group: the origin whose pairs are being followed. By origin: the next of its group, and its next pair.

        int[] origin = Indices.of(zones, group -> -1);
        int[] sibling = new int[supply.length];
        int[] entry = new int[supply.length];

        for (int i = 0; i < supply.length; i++) {
            sibling[i] = origin[node[i]];
            origin[node[i]] = i;
        }
        boolean[] seen = new boolean[zones];
        boolean[] done = new boolean[zones];
        Deque<Integer> calls = new ArrayDeque<>();
        Deque<Integer> path = new ArrayDeque<>();
        for (int start = 0; start < supply.length; start++) {
            int next = node[start];
            do {
                if (next >= 0 && !seen[next]) {
                    seen[next] = true;
                    calls.push(next);
                    path.push(next);
                }
                while (next >= 0 && !done[groups.of(next)] && groups.of(path.element()) != groups.of(next)) {
                    groups.join(path.pop(), path.element());
                }
                int i = calls.isEmpty() ? -1 : origin[calls.element()];
                next = i >= 0 && entry[i] < pattern.length(i) && head(i, entry[i]) >= 0
                        ? node[supply.length + pattern.destination(i, entry[i])]
                        : -1;
                if (i >= 0 && ++entry[i] >= pattern.length(i)) {
                    origin[calls.element()] = sibling[i];
                } else if (i < 0 && !calls.isEmpty() && calls.pop().equals(path.element())) {
                    done[groups.of(path.pop())] = true;
                }
            } while (!calls.isEmpty());
        }
    }
}
