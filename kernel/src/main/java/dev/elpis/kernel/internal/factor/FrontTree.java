package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.IntStream;

/** The symbolic analysis: the fronts that an order of elimination leads to, with children before their parents. */
final class FrontTree {
    final Front[] fronts;
    /** Each node's number in the factor. */
    final int[] names;

    private final Order order;
    private final int groups;
    /** By group: the later nodes that it touches, its parent or −1, its pivots, and the group that has taken it in. */
    private final int[][] boundaries;

    private final int[] parents;
    private final int[] pivots;
    private final int[] owners;

    FrontTree(int[][] neighbours, Order order) {
        this.order = order;
        groups = order.groupStarts().length - 1;
        boundaries = new int[groups][];
        parents = new int[groups];
        pivots = new int[groups];
        owners = IntStream.range(0, groups).toArray();
        names = new int[neighbours.length];
        findBoundaries(neighbours);
        amalgamate();
        fronts = number();
    }

    /** A group touches the later neighbours of its nodes, and whatever its children touch beyond it. */
    private void findBoundaries(int[][] neighbours) {
        int[] groupOf = new int[names.length];
        for (int group = 0; group < groups; group++) {
            pivots[group] = order.groupStarts()[group + 1] - order.groupStarts()[group];
            for (int k = order.groupStarts()[group]; k < order.groupStarts()[group + 1]; k++) {
                groupOf[order.nodes()[k]] = group;
            }
        }
        int[] lastChild = new int[groups];
        int[] siblings = new int[groups];
        Arrays.fill(lastChild, -1);
        int[] listedBy = Indices.of(names.length, any -> -1);
        int[] found = new int[names.length];
        for (int group = 0; group < groups; group++) {
            int count = 0;
            for (int k = order.groupStarts()[group]; k < order.groupStarts()[group + 1]; k++) {
                count = collect(neighbours[order.nodes()[k]], group, groupOf, listedBy, found, count);
            }
            for (int child = lastChild[group]; child >= 0; child = siblings[child]) {
                count = collect(boundaries[child], group, groupOf, listedBy, found, count);
            }
            boundaries[group] = Arrays.copyOf(found, count);
            int parent = groups;
            for (int k = 0; k < count; k++) {
                parent = Math.min(parent, groupOf[found[k]]);
            }
            parents[group] = count == 0 ? -1 : parent;
            if (count > 0) {
                siblings[group] = lastChild[parent];
                lastChild[parent] = group;
            }
        }
    }

    private static int collect(int[] nodes, int group, int[] groupOf, int[] listedBy, int[] found, int known) {
        int count = known;
        for (int node : nodes) {
            if (listedBy[node] != group && groupOf[node] > group) {
                listedBy[node] = group;
                found[count++] = node;
            }
        }
        return count;
    }

    /** A parent takes in a child if computing with a few zeros costs less than passing on an update. */
    private void amalgamate() {
        for (int group = 0; group < groups; group++) {
            int parent = parents[group];
            if (parent >= 0) {
                int boundary = boundaries[parent].length;
                double apart =
                        Front.cost(pivots[group], boundaries[group].length) + Front.cost(pivots[parent], boundary);
                if (Front.cost(pivots[group] + pivots[parent], boundary) <= apart) {
                    pivots[parent] += pivots[group];
                    owners[group] = parent;
                }
            }
        }
        for (int group = groups - 1; group >= 0; group--) {
            owners[group] = owners[owners[group]];
            parents[group] = parents[group] < 0 ? -1 : owners[parents[group]];
        }
    }

    /** Numbers the nodes so that each subtree's are consecutive, which lets the updates wait on a stack. */
    private Front[] number() {
        int[] kept = Indices.where(groups, group -> owners[group] == group);
        int[] below = new int[groups];
        for (int group : kept) {
            below[group] += pivots[group];
            if (parents[group] >= 0) {
                below[parents[group]] += below[group];
            }
        }
        int[] firsts = new int[groups];
        // The end of the numbers that each front has not yet dealt out to its children. The roots share the last entry.
        int[] free = new int[groups + 1];
        free[groups] = names.length;
        for (int k = kept.length - 1; k >= 0; k--) {
            int above = parents[kept[k]] < 0 ? groups : parents[kept[k]];
            firsts[kept[k]] = free[above] - pivots[kept[k]];
            free[kept[k]] = firsts[kept[k]];
            free[above] -= below[kept[k]];
        }
        int[] next = firsts.clone();
        for (int group = 0; group < groups; group++) {
            for (int k = order.groupStarts()[group]; k < order.groupStarts()[group + 1]; k++) {
                names[order.nodes()[k]] = next[owners[group]]++;
            }
        }
        Front[] byFirst = new Front[names.length];
        for (int group : kept) {
            int[] boundary = boundaries[group];
            Arrays.setAll(boundary, b -> names[boundary[b]]);
            Arrays.sort(boundary);
            byFirst[firsts[group]] = new Front(firsts[group], pivots[group], boundary);
        }
        for (int group : kept) {
            if (parents[group] >= 0) {
                byFirst[firsts[parents[group]]].children.add(byFirst[firsts[group]]);
            }
        }
        return Arrays.stream(byFirst).filter(Objects::nonNull).toArray(Front[]::new);
    }

    /** Gives each short vector to the front of its first node, and turns nodes into places in the fronts' triangles. */
    void place(TermList terms, Workers team) {
        int[] frontOf = new int[names.length];
        for (int f = 0; f < fronts.length; f++) {
            Arrays.fill(frontOf, fronts[f].first, fronts[f].first + fronts[f].pivots, f);
        }
        int[] groupStarts = terms.group(fronts.length, term -> frontOf[terms.nodes[terms.starts[term]]]);
        int[][] places = new int[team.active()][names.length];
        team.runEach(fronts.length, (f, worker) -> {
            fronts[f].firstTerm = groupStarts[f];
            fronts[f].termCount = groupStarts[f + 1] - groupStarts[f];
            place(fronts[f], terms, places[worker]);
        });
    }

    private static void place(Front front, TermList terms, int[] places) {
        front.locate(places);
        for (int k = terms.starts[front.firstTerm]; k < terms.starts[front.firstTerm + front.termCount]; k++) {
            terms.nodes[k] = places[terms.nodes[k]];
        }
        for (Front child : front.children) {
            child.inParent = new int[child.boundary.length];
            Arrays.setAll(child.inParent, b -> places[child.boundary[b]]);
        }
    }
}
