package dev.elpis.kernel.internal.factor;

import com.carrotsearch.hppc.IntArrayList;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An order of elimination that causes little fill, by the approximate minimum degree method of Amestoy, Davis and Duff
 * (1996). Eliminating a line makes a clique of its neighbours. The clique is stored as one list, under that line's
 * number, and never as edges. Lines that have come to have the same neighbours are merged and eliminated together.
 */
final class MinimumDegree {

    private static final int[] GONE = {};

    /** For a line, its cliques and then its other neighbours. For a clique, its lines. */
    private final int[][] lists;

    private final int[] cliqueCounts;
    private final int[] lengths;
    /** How many lines a line stands for, or 0 if it is dense, merged into another or eliminated. */
    private final int[] weights;
    /** For a line, a bound on the weight of its neighbours. For a clique, its weight. */
    private final int[] degrees;
    /** The lines that were merged form a ring. */
    private final int[] rings;
    /** For each clique, the weight of its lines outside the newest clique. */
    private final int[] outside;

    /** The weights, but 0 for the lines of the newest clique. */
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
        Arrays.setAll(weights, line -> neighbours[line] == Graph.UNLISTED ? 0 : 1);
        outerWeights = weights.clone();
        for (int line = size - 1; line >= 0; line--) {
            lists[line] = neighbours[line].clone();
            lengths[line] = lists[line].length;
            for (int other : lists[line]) {
                degrees[line] += weights[other];
            }
            if (weights[line] > 0) {
                byDegree.add(line, degrees[line]);
                left++;
            }
        }
    }

    /**
     * Returns an order with the dense lines last, or null once the factor is seen to cost more than the limit. It also
     * gives up if a clique passes {@code maxEarlyClique} within the first quarter of the lines.
     */
    static @Nullable Order of(int[][] neighbours, double limit, double maxEarlyClique, BooleanSupplier stopped) {
        MinimumDegree method = new MinimumDegree(neighbours);
        int[] lines = new int[neighbours.length];
        IntArrayList starts = IntArrayList.from(0);
        int dense = lines.length - method.left;
        int done = 0;
        double cost = 0;
        while (method.left > 0) {
            int pivot = method.eliminateNext();
            int line = pivot;
            do {
                lines[done++] = line;
                line = method.rings[line];
            } while (line != pivot);
            int clique = method.degrees[pivot];
            cost += Cholesky.cost(clique + done - starts.get(starts.size() - 1)) - Cholesky.cost(clique);
            starts.add(done);
            if (cost + Cholesky.cost(Math.max(clique, dense)) > limit
                    || (clique > maxEarlyClique && done < lines.length / 4)
                    || (starts.size() % 1024 == 0 && stopped.getAsBoolean())) {
                return null;
            }
        }
        return Order.withDenseLast(lines, starts, neighbours);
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
            int line = members[k];
            if (weights[line] > 0) {
                degrees[line] = Math.min(degrees[line] + degrees[pivot], left) - weights[line];
                byDegree.add(line, degrees[line]);
                members[kept++] = line;
                outerWeights[line] = weights[line];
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
            for (int line : lists[list[k]]) {
                admit(line, pivot);
            }
            lists[list[k]] = GONE;
        }
        for (int k = cliqueCounts[pivot]; k < lengths[pivot]; k++) {
            admit(list[k], pivot);
        }
    }

    private void admit(int line, int pivot) {
        if (outerWeights[line] > 0) {
            outerWeights[line] = 0;
            members[memberCount++] = line;
            degrees[pivot] += weights[line];
            byDegree.remove(line);
        }
    }

    private void measureOtherCliques() {
        for (int k = 0; k < memberCount; k++) {
            int line = members[k];
            int[] list = lists[line];
            for (int c = 0; c < cliqueCounts[line]; c++) {
                int clique = list[c];
                if (marks[clique] != stamp) {
                    marks[clique] = stamp;
                    outside[clique] = lists[clique] == GONE ? 0 : degrees[clique];
                }
                outside[clique] -= weights[line];
            }
        }
    }

    /** Drops what the newest clique covers from a line's list, and bounds the weight of its neighbours outside it. */
    private void update(int line, int pivot) {
        int[] list = lists[line];
        int kept = 0;
        int hash = 0;
        long degree = 0;
        for (int c = 0; c < cliqueCounts[line]; c++) {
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
        for (int k = cliqueCounts[line], end = lengths[line]; k < end; k++) {
            int other = list[k];
            int weight = outerWeights[other];
            rest += weight;
            hash += weight * other;
            list[kept] = other;
            kept += -weight >>> 31;
        }
        degree += rest;
        if (kept == 0) {
            // A line with no other neighbours goes with the pivot, at no further fill.
            degrees[pivot] -= weights[line];
            left -= weights[line];
            merge(line, pivot);
            return;
        }
        // There is room for the new clique, since the line has just lost either the pivot or one of the pivot's
        // cliques.
        list[kept] = list[cliques];
        list[cliques] = pivot;
        cliqueCounts[line] = cliques + 1;
        lengths[line] = kept + 1;
        degrees[line] = (int) Math.min(degrees[line], degree);
        hashes[line] = hash;
        bucketNext[line] = bucketHeads[hash & (bucketHeads.length - 1)];
        bucketHeads[hash & (bucketHeads.length - 1)] = line;
    }

    /** Merges the lines with equal lists in this line's bucket, and empties the bucket. */
    private void mergeTwins(int member) {
        int bucket = hashes[member] & (bucketHeads.length - 1);
        for (int line = bucketHeads[bucket]; line >= 0; line = bucketNext[line]) {
            for (int other = bucketNext[line]; other >= 0 && weights[line] > 0; other = bucketNext[other]) {
                if (weights[other] > 0 && hashes[other] == hashes[line] && sameLists(line, other)) {
                    weights[line] += weights[other];
                    merge(other, line);
                }
            }
        }
        bucketHeads[bucket] = -1;
    }

    private boolean sameLists(int line, int other) {
        if (lengths[line] != lengths[other]) {
            return false;
        }
        twinStamp++;
        for (int k = 0; k < lengths[line]; k++) {
            twinMarks[lists[line][k]] = twinStamp;
        }
        for (int k = 0; k < lengths[other]; k++) {
            if (twinMarks[lists[other][k]] != twinStamp) {
                return false;
            }
        }
        return true;
    }

    private void merge(int line, int into) {
        weights[line] = 0;
        lists[line] = GONE;
        int after = rings[into];
        rings[into] = rings[line];
        rings[line] = after;
    }
}
