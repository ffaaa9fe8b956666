package dev.elpis.kernel.internal.factor;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An order of elimination that causes little fill, by the approximate minimum degree method of Amestoy, Davis and Duff
 * (1996). Eliminating a node makes a clique of its neighbours. The clique is stored as one list, under that node's
 * number, and never as edges. Nodes that have come to have the same neighbours are merged and eliminated together.
 *
 * <p>On a grid of 40,000 nodes, that of ojAlgo 56.2 took over 40 times as long, and its time grew faster than the grid.
 */
final class MinimumDegree {
    static final int PIVOTS_PER_CHECK = 64;

    private static final int[] GONE = {};

    /** For a node, its cliques and then its other neighbours. For a clique, its nodes. */
    private final int[][] lists;

    private final int[] cliqueCounts;
    private final int[] lengths;
    /** How many nodes a node stands for, or 0 if it is dense, merged into another or eliminated. */
    private final int[] weights;
    /** For a node, a bound on the weight of its neighbours. For a clique, its weight. */
    private final int[] degrees;
    /** The nodes that were merged form a ring. */
    private final int[] rings;
    /** For each clique, the weight of its nodes outside the newest clique. */
    private final int[] outside;

    /** The weights, but 0 for the nodes of the newest clique. */
    private final int[] outerWeights;

    private final int[] marks;
    private final int[] twinMarks;
    private final int[] members;
    private final int[] bucketHeads;
    private final int[] bucketNext;
    private final int[] hashes;
    private final DegreeLists byDegree;
    private int stamp;
    private int twinStamp;
    private int memberCount;
    private int left;

    private MinimumDegree(int[][] neighbours) {
        int size = neighbours.length;
        lists = new int[size][];
        cliqueCounts = new int[size];
        lengths = new int[size];
        weights = new int[size];
        degrees = new int[size];
        rings = IntStream.range(0, size).toArray();
        outside = new int[size];
        marks = new int[size];
        twinMarks = new int[size];
        members = new int[size];
        bucketHeads = new int[Integer.highestOneBit(size + 1)];
        bucketNext = new int[size];
        hashes = new int[size];
        byDegree = new DegreeLists(size);
        Arrays.fill(bucketHeads, -1);
        Arrays.setAll(weights, node -> neighbours[node] == Graph.UNLISTED ? 0 : 1);
        outerWeights = weights.clone();
        for (int node = size - 1; node >= 0; node--) {
            lists[node] = neighbours[node].clone();
            lengths[node] = lists[node].length;
            for (int other : lists[node]) {
                degrees[node] += weights[other];
            }
            if (weights[node] > 0) {
                byDegree.add(node, degrees[node]);
                left++;
            }
        }
    }

    /**
     * Returns an order with the dense nodes last, or null once the factor is seen to cost more than the limit. It also
     * gives up if a clique passes {@code maxEarlyClique} within the first quarter of the nodes.
     */
    static @Nullable Order of(int[][] neighbours, double limit, double maxEarlyClique, BooleanSupplier stopped) {
        MinimumDegree method = new MinimumDegree(neighbours);
        int[] nodes = new int[neighbours.length];
        IntArrayList starts = IntArrayList.from(0);
        int dense = nodes.length - method.left;
        int done = 0;
        double cost = 0;
        while (method.left > 0) {
            int pivot = method.eliminateNext();
            int node = pivot;
            do {
                nodes[done++] = node;
                node = method.rings[node];
            } while (node != pivot);
            int clique = method.degrees[pivot];
            cost += Cholesky.cost(clique + done - starts.get(starts.size() - 1)) - Cholesky.cost(clique);
            starts.add(done);
            if (cost + Cholesky.cost(Math.max(clique, dense)) > limit
                    || (clique > maxEarlyClique && done < nodes.length / 4)
                    || (starts.size() % PIVOTS_PER_CHECK == 0 && stopped.getAsBoolean())) {
                return null;
            }
        }
        return Order.withDenseLast(nodes, starts, neighbours);
    }

    private int eliminateNext() {
        int pivot = byDegree.removeLeast();
        stamp++;
        left -= weights[pivot];
        weights[pivot] = 0;
        outerWeights[pivot] = 0;
        gatherClique(pivot);
        measureOtherCliques();
        for (int k = 0; k < memberCount; k++) {
            update(members[k], pivot);
        }
        for (int k = 0; k < memberCount; k++) {
            mergeTwins(members[k]);
        }
        int kept = 0;
        for (int k = 0; k < memberCount; k++) {
            int node = members[k];
            if (weights[node] > 0) {
                degrees[node] = Math.min(degrees[node] + degrees[pivot], left) - weights[node];
                byDegree.add(node, degrees[node]);
                members[kept++] = node;
                outerWeights[node] = weights[node];
            }
        }
        lists[pivot] = Arrays.copyOf(members, kept);
        return pivot;
    }

    /** The pivot's neighbours become the newest clique, which absorbs the cliques that the pivot was in. */
    private void gatherClique(int pivot) {
        memberCount = 0;
        degrees[pivot] = 0;
        int[] list = lists[pivot];
        for (int k = 0; k < cliqueCounts[pivot]; k++) {
            for (int node : lists[list[k]]) {
                admit(node, pivot);
            }
            lists[list[k]] = GONE;
        }
        for (int k = cliqueCounts[pivot]; k < lengths[pivot]; k++) {
            admit(list[k], pivot);
        }
    }

    private void admit(int node, int pivot) {
        if (outerWeights[node] > 0) {
            outerWeights[node] = 0;
            members[memberCount++] = node;
            degrees[pivot] += weights[node];
            byDegree.remove(node);
        }
    }

    private void measureOtherCliques() {
        for (int k = 0; k < memberCount; k++) {
            int node = members[k];
            int[] list = lists[node];
            for (int c = 0; c < cliqueCounts[node]; c++) {
                int clique = list[c];
                if (marks[clique] != stamp) {
                    marks[clique] = stamp;
                    outside[clique] = lists[clique] == GONE ? 0 : degrees[clique];
                }
                outside[clique] -= weights[node];
            }
        }
    }

    /** Drops what the newest clique covers from a node's list, and bounds the weight of its neighbours outside it. */
    private void update(int node, int pivot) {
        int[] list = lists[node];
        int kept = 0;
        int hash = 0;
        long degree = 0;
        for (int c = 0; c < cliqueCounts[node]; c++) {
            if (outside[list[c]] > 0) {
                degree += outside[list[c]];
                hash += list[c];
                list[kept++] = list[c];
            } else {
                lists[list[c]] = GONE;
            }
        }
        int cliques = kept;
        int rest = 0;
        for (int k = cliqueCounts[node], end = lengths[node]; k < end; k++) {
            int other = list[k];
            int weight = outerWeights[other];
            rest += weight;
            hash += weight * other;
            list[kept] = other;
            kept += -weight >>> 31;
        }
        degree += rest;
        if (kept == 0) {
            // A node with no other neighbours goes with the pivot, at no further fill.
            degrees[pivot] -= weights[node];
            left -= weights[node];
            merge(node, pivot);
            return;
        }
        // There is room for the new clique, since the node has just lost either the pivot or one of the pivot's
        // cliques.
        list[kept] = list[cliques];
        list[cliques] = pivot;
        cliqueCounts[node] = cliques + 1;
        lengths[node] = kept + 1;
        degrees[node] = (int) Math.min(degrees[node], degree);
        hashes[node] = hash;
        bucketNext[node] = bucketHeads[hash & (bucketHeads.length - 1)];
        bucketHeads[hash & (bucketHeads.length - 1)] = node;
    }

    /** Merges the nodes with equal lists in this node's bucket, and empties the bucket. */
    private void mergeTwins(int member) {
        int bucket = hashes[member] & (bucketHeads.length - 1);
        for (int node = bucketHeads[bucket]; node >= 0; node = bucketNext[node]) {
            for (int other = bucketNext[node]; other >= 0 && weights[node] > 0; other = bucketNext[other]) {
                if (weights[other] > 0 && hashes[other] == hashes[node] && sameLists(node, other)) {
                    weights[node] += weights[other];
                    merge(other, node);
                }
            }
        }
        bucketHeads[bucket] = -1;
    }

    private boolean sameLists(int node, int other) {
        if (lengths[node] != lengths[other]) {
            return false;
        }
        twinStamp++;
        for (int k = 0; k < lengths[node]; k++) {
            twinMarks[lists[node][k]] = twinStamp;
        }
        for (int k = 0; k < lengths[other]; k++) {
            if (twinMarks[lists[other][k]] != twinStamp) {
                return false;
            }
        }
        return true;
    }

    private void merge(int node, int into) {
        weights[node] = 0;
        lists[node] = GONE;
        int after = rings[into];
        rings[into] = rings[node];
        rings[node] = after;
    }
}
