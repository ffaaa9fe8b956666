package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.CompressedColumns;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.spi.Terms;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A multifrontal Cholesky factor of the Hessian, scaled to a unit diagonal. The Hessian itself is never stored: its
 * vectors are added straight into the fronts. Dense nodes and the border are eliminated last, so they cause no fill.
 * Long vectors stay outside, and each solve corrects for them by the formula of Sherman and Morrison.
 */
final class SparseFactor implements Storage {
    /** The analysis holds an entry twice, with its node, and once more by nodes. */
    private static final double BYTES_PER_ENTRY = 30;

    private static final double BYTES_PER_NODE = 400;
    /** This share of a long vector's diagonal stays in the factor, which might be singular without it. */
    private static final double LONG_SHARE = 1e-8;

    private final Equations equations;
    private final Terms source;
    private final TermList terms;
    private final Front[] fronts;
    private final FrontSchedule schedule;
    /** Each row's number in the factor, or −1. The border's comes last. */
    private final int[] names;
    /** The row of each entry of the coupling's vectors. */
    private final int[] coupledRows;

    private final double[] weights;
    private final double[] placedWeights;
    private final double[] byRow;
    private final double[] scaling;
    private final double[] x;
    /** For each long vector a, u = M⁻¹a and 1/(1/w + a·u), where M has the long vectors before it. */
    private final double[][] corrections;

    private final double[] gains;
    private final Factor.Sink sink = this::takeCoupled;
    private final double cost;
    private final double entries;
    private int nextCoupled;
    private int nextCoupledEntry;
    private boolean allocated;

    private SparseFactor(Equations equations, Terms source, TermList terms, FrontTree tree) {
        this.equations = equations;
        this.source = source;
        this.terms = terms;
        int[] positions = equations.positions();
        int size = tree.names.length;
        fronts = tree.fronts;
        names = new int[positions.length + 1];
        int[] rows = new int[size];
        for (int j = 0; j < positions.length; j++) {
            names[j] = positions[j] < 0 ? -1 : tree.names[positions[j]];
            if (names[j] >= 0) {
                rows[names[j]] = j;
            }
        }
        names[positions.length] = source.bordered() ? tree.names[size - 1] : -1;
        equations.runEach(terms.count(), (term, worker) -> terms.renumber(term, tree.names));
        coupledRows = Arrays.stream(terms.nodes, terms.starts[terms.firstCoupled], terms.nodes.length)
                .map(name -> rows[name])
                .toArray();
        tree.place(terms, equations.team());
        schedule = new FrontSchedule(fronts, size, equations.team(), equations.stopped());
        weights = new double[terms.count()];
        placedWeights = new double[weights.length];
        byRow = new double[names.length];
        scaling = new double[size];
        x = new double[size];
        corrections = new double[terms.longOnes.length][];
        gains = new double[corrections.length];
        entries = Arrays.stream(fronts).mapToDouble(Front::factorEntries).sum();
        cost = Arrays.stream(fronts).mapToDouble(Front::cost).sum() + corrections.length * solveCost();
    }

    /**
     * Returns a factor that is ready for a refresh, or null if it would cost more than the limit or not fit the budget,
     * or if the solve is stopped.
     */
    static @Nullable SparseFactor analyse(Equations equations, Terms source, double limit) {
        int size = equations.size() + (source.bordered() ? 1 : 0);
        if (source.entries() > Checks.MAX_LENGTH / 2.0 || !equations.claim(analysisBytes(source, size))) {
            return null;
        }
        try {
            List<CompressedColumns> vectors = source.vectors(equations.positions(), equations.size());
            if (Cholesky.cost(size / 4) > limit && RandomPattern.is(vectors, equations.size(), equations.team())) {
                return null;
            }
            equations.checkStop();
            TermList terms = new TermList(vectors, equations, size);
            // An edge is held four times while nodes are ordered, and becomes an entry of the factor.
            double maxEntries = Math.min(equations.resources().memory().limit() / 20, limit / 10);
            int[][] neighbours = Graph.of(terms, size, source.bordered(), maxEntries, equations);
            equations.checkStop();
            double edges =
                    Arrays.stream(neighbours).mapToDouble(list -> list.length).sum();
            Order order = equations.claim(analysisBytes(source, size) + 4 * Integer.BYTES * edges)
                    ? Ordering.of(neighbours, limit, equations.stopped())
                    : null;
            return order == null ? null : new SparseFactor(equations, source, terms, new FrontTree(neighbours, order));
        } catch (OutOfMemoryError takenByHost) {
            equations.refuse(analysisBytes(source, size));
            return null;
        } catch (Equations.Stopped late) {
            return null;
        }
    }

    private static double analysisBytes(Terms source, int size) {
        return BYTES_PER_ENTRY * source.entries() + BYTES_PER_NODE * size;
    }

    @Override
    public double cost() {
        return cost;
    }

    @Override
    public double solveCost() {
        return 0.7 * entries + (20 + corrections.length) * x.length;
    }

    @Override
    public double bytes() {
        return analysisBytes(source, x.length) / 2
                + schedule.bytes()
                + (double) Double.BYTES * corrections.length * x.length;
    }

    @Override
    public void refresh(double[] diagonal) {
        if (!allocated) {
            schedule.allocate(terms, placedWeights, scaling, equations::checkStop);
            Arrays.setAll(corrections, k -> new double[x.length]);
            allocated = true;
        }
        source.weigh(weights, byRow);
        nextCoupled = terms.firstCoupled;
        nextCoupledEntry = 0;
        equations.coupling().addTo(sink);
        for (int place = 0; place < weights.length; place++) {
            placedWeights[place] = weights[terms.numbers[place]];
        }
        scale(diagonal);
        schedule.run();
        for (int k = 0; k < corrections.length; k++) {
            int term = terms.places[terms.longOnes[k]];
            Arrays.fill(corrections[k], 0);
            for (int at = terms.starts[term]; at < terms.starts[term + 1]; at++) {
                corrections[k][terms.nodes[at]] = terms.values[at] * scaling[terms.nodes[at]];
            }
            Vectors.copy(corrections[k], x);
            solveScaled(corrections[k], k);
            gains[k] = 1 / (1 / placedWeights[term] + Vectors.dot(x, corrections[k]));
        }
    }

    private void takeCoupled(double weight, int[] rows, double[] vector) {
        int place = terms.places[nextCoupled];
        for (int at = terms.starts[place]; at < terms.starts[place + 1]; at++) {
            terms.values[at] = vector[coupledRows[nextCoupledEntry++]];
        }
        weights[nextCoupled++] = weight;
    }

    /** Finds the scaling that gives a unit diagonal to what is left without the long vectors. */
    private void scale(double[] added) {
        Arrays.fill(x, 0);
        for (int number : terms.longOnes) {
            int term = terms.places[number];
            for (int at = terms.starts[term]; at < terms.starts[term + 1]; at++) {
                x[terms.nodes[at]] += placedWeights[term] * terms.values[at] * terms.values[at];
            }
        }
        for (int j = 0; j < names.length; j++) {
            if (names[j] >= 0) {
                double whole = Math.max(0, byRow[j]) * (1 + Equations.RIDGE) + (j < added.length ? added[j] : 0);
                double entry = Math.max(0, whole - x[names[j]]) + LONG_SHARE * Math.abs(x[names[j]]);
                scaling[names[j]] = entry > 0 ? 1 / Math.sqrt(entry) : 0;
            }
        }
    }

    @Override
    public void solve(double[] v) {
        Arrays.fill(x, 0);
        for (int j = 0; j < v.length; j++) {
            if (names[j] >= 0) {
                x[names[j]] = v[j] * scaling[names[j]];
            }
        }
        solveScaled(x, corrections.length);
        for (int j = 0; j < v.length; j++) {
            v[j] = names[j] < 0 ? 0 : x[names[j]] * scaling[names[j]];
        }
    }

    /** Solves with the factor and the first few long vectors. */
    private void solveScaled(double[] v, int longCount) {
        for (Front front : fronts) {
            front.forward(v);
        }
        for (int f = fronts.length - 1; f >= 0; f--) {
            fronts[f].backward(v);
        }
        for (int k = 0; k < longCount; k++) {
            int term = terms.places[terms.longOnes[k]];
            double along = 0;
            for (int at = terms.starts[term]; at < terms.starts[term + 1]; at++) {
                along += terms.values[at] * scaling[terms.nodes[at]] * v[terms.nodes[at]];
            }
            Vectors.add(-gains[k] * along, corrections[k], v);
        }
    }
}
