package dev.elpis.kernel.internal.geometry;

import dev.elpis.kernel.internal.spi.plan.GibbsKernel;
import dev.elpis.kernel.internal.spi.plan.Scalings;
import dev.elpis.kernel.internal.spi.plan.SideRule;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies the kernel of squared distances through a {@link Lattice}, wherever that is predicted to take less work than
 * visiting the pairs.
 *
 * <p>Most sums come from a coarse lattice. Now and then a fine one measures its error at an anchor f⁰, and the sums
 * near the anchor are corrected by that. What is left is at most the coarse error times exp(range of f − f⁰) − 1, so it
 * shrinks as the steps do.
 */
final class LatticeKernel extends LogSumKernel {
    private static final double COARSE = 1e-3;

    /** Below this the rounding of the points' places would matter. */
    private static final double FINEST = 1e-11;

    /**
     * A lattice errs alike in every sweep, and far less than its bound. So it does not disturb the steps as noise
     * would, and may err more.
     */
    private static final double SLACK = 3e4;

    /** Over a solve: the fine products for each coarse one, and the cost of a pair that is visited. */
    private static final double FINE_SHARE = 0.25;

    private static final double PAIR_COST = 0.5;

    /** Tiles are skipped from about this α·distance² on. */
    private static final double SKIPPED = 40;

    /** One direction's anchor, and the fine sums less the coarse ones there. */
    private record Anchor(double[] f, double[] corrections) {}

    /**
     * By side and axis: the points less their own cloud's mean, moved into a box from 0 to the extents. Equal means
     * keep the box and the sums' range small.
     */
    private final double[][][] places;

    private final double[] extents;

    /** By axis, the origins' mean less the destinations'; and by side, what that adds to each point's costs. */
    private final double[] apart;

    private final double[][] offsets;
    private final double[][] shifted;
    private final Anchor[] anchors;
    private final Supplier<GibbsKernel> byPairs;
    private @Nullable GibbsKernel pairs;
    private @Nullable LatticeShape fineShape;
    private @Nullable Lattice coarse;
    private @Nullable Lattice fine;
    private double factor = Double.NaN;
    private double fineError;
    private double cost;
    private boolean onLattice;

    LatticeKernel(OriginSweep sweep, SideRule rule, PointCosts points, Supplier<GibbsKernel> byPairs) {
        super(sweep, rule);
        this.byPairs = byPairs;
        int axes = points.to().length;
        places = new double[2][axes][];
        extents = new double[axes];
        apart = new double[axes];
        offsets = new double[][] {new double[costs.origins()], new double[costs.destinations()]};
        for (int d = 0; d < axes; d++) {
            int axis = d;
            place(d, Vectors.of(costs.origins(), i -> points.from()[i][axis]), points.to()[d].clone());
        }
        shifted = new double[][] {offsets[0].clone(), offsets[1].clone()};
        anchors = new Anchor[] {
            new Anchor(offsets[1].clone(), offsets[0].clone()), new Anchor(offsets[0].clone(), offsets[1].clone())
        };
        cost = sweep.passCost();
    }

    private void place(int axis, double[] x, double[] y) {
        double ofX = Vectors.sum(x) / x.length;
        double ofY = Vectors.sum(y) / y.length;
        apart[axis] = ofX - ofY;
        double[] range = {0, 0};
        for (int side = 0; side < 2; side++) {
            double[] own = side == 0 ? x : y;
            loops.affine(own, 0, own.length, side == 0 ? ofX : ofY, 1, own, 0);
            loops.minMax(own, 0, own.length, range);
            for (int k = 0; k < own.length; k++) {
                offsets[side][k] += apart[axis] * (side == 0 ? 2 * own[k] + apart[axis] : -2 * own[k]);
            }
            places[side][axis] = own;
        }
        loops.affine(x, 0, x.length, range[0], 1, x, 0);
        loops.affine(y, 0, y.length, range[0], 1, y, 0);
        extents[axis] = range[1] - range[0];
    }

    @Override
    boolean suits(Scalings at) {
        if (at.factor != factor || at.allowedError / 2 != fineError) {
            factor = at.factor;
            fineError = at.allowedError / 2;
            coarse = null;
            fine = null;
            if (factor < 0 && fineError >= FINEST) {
                choose(-factor);
            }
        }
        return coarse != null;
    }

    private void choose(double alpha) {
        long points = (long) costs.origins() + costs.destinations();
        LatticeShape rough =
                LatticeShape.cheapest(alpha, COARSE, extents, points).orElse(null);
        fineShape = LatticeShape.cheapest(alpha, Math.min(COARSE, fineError), extents, points)
                .orElse(null);
        if (rough != null && fineShape != null) {
            cost = 2 * (rough.cost() + FINE_SHARE * fineShape.cost());
            // A stored kernel matrix has every pair, and tiles only those nearby.
            double visited = StoredKernel.fits(sweep) ? 1 : shareWithin(2 * Math.sqrt(SKIPPED / alpha));
            if (cost < PAIR_COST * costs.cells() * visited
                    && sweep.resources.memory().claim("the lattice", rough.bytes() + fineShape.bytes())) {
                coarse = new Lattice(rough, places[0], places[1], sweep.team, sweep::checkTime);
                Arrays.stream(anchors).forEach(anchor -> Arrays.fill(anchor.f, Double.NaN));
            }
        }
    }

    /** Returns the share of an even cloud that lies in a cube of this side. */
    private double shareWithin(double side) {
        double share = 1;
        for (double extent : extents) {
            share *= Math.min(1, side / extent);
        }
        return share;
    }

    @Override
    double reach() {
        return costs.destinations() * shareWithin(Math.sqrt(-Math.PI / factor));
    }

    /** Returns f with one side's offsets taken in. */
    private double[] shift(double[] f, int side) {
        Vectors.copy(f, shifted[side]);
        Vectors.add(factor, offsets[side], shifted[side]);
        return shifted[side];
    }

    private Lattice fine() {
        if (fine == null) {
            fine = new Lattice(Objects.requireNonNull(fineShape), places[0], places[1], sweep.team, sweep::checkTime);
        }
        return fine;
    }

    private boolean sum(Lattice lattice, double[] f, boolean transposed, double[] out) {
        int source = transposed ? 0 : 1;
        boolean trusted = lattice.logSums(shift(f, source), transposed, transposed ? sweep.demand : sweep.supply, out);
        Vectors.add(factor, offsets[1 - source], out);
        return trusted;
    }

    @Override
    boolean logSums(double[] f, boolean transposed, double[] out) {
        return sum(fine(), f, transposed, out);
    }

    @Override
    double logSums(double[] f, boolean transposed, double allowed, double[] out) {
        if (!sum(Objects.requireNonNull(coarse), f, transposed, out)) {
            return Double.NaN;
        }
        Anchor anchor = anchors[transposed ? 1 : 0];
        double corrected = fineError + 1.1 * COARSE * StrictMath.expm1(range(f, anchor.f));
        if (!((corrected < COARSE ? corrected : COARSE) <= Math.max(2 * fineError, SLACK * allowed))) {
            Arrays.fill(anchor.f, Double.NaN);
            if (!logSums(f, transposed, anchor.corrections)) {
                return Double.NaN;
            }
            Vectors.add(-1, out, anchor.corrections);
            Vectors.copy(f, anchor.f);
            corrected = fineError;
        }
        if (!(corrected < COARSE)) {
            return COARSE;
        }
        Vectors.add(1, anchor.corrections, out);
        return corrected;
    }

    /** Returns the range of f − g over the points that have weight; NaN if g is. */
    private static double range(double[] f, double[] g) {
        double low = Double.POSITIVE_INFINITY;
        double high = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < f.length; k++) {
            if (f[k] > Double.NEGATIVE_INFINITY || g[k] > Double.NEGATIVE_INFINITY) {
                low = Math.min(low, f[k] - g[k]);
                high = Math.max(high, f[k] - g[k]);
            }
        }
        return high - low;
    }

    @Override
    boolean sweepQuickly(Scalings at, double allowed) {
        onLattice = super.sweepQuickly(at, allowed);
        if (onLattice) {
            // The rounding of the offsets, and of the places in cells.
            at.provedError += Math.ulp(1.0) * 16 * (AxisBlur.MAX_SIDE - factor * costs.max());
        } else {
            pairs = pairs == null ? byPairs.get() : pairs;
            pairs.sweep(at, allowed);
        }
        return true;
    }

    @Override
    public double totalCost(Scalings at) {
        if (!onLattice && pairs != null) {
            return pairs.totalCost(at);
        }
        double[] means = Vectors.of(costs.origins(), i -> at.logSum(i) - factor * offsets[0][i]);
        if (!suits(at) || !fine().meanSquares(shift(at.mu, 1), sweep.supply, means)) {
            return super.totalCost(at);
        }
        double total = Vectors.dot(offsets[1], at.trips);
        for (int i = 0; i < means.length; i++) {
            total += at.masses[i] > 0 ? at.masses[i] * (means[i] + offsets[0][i]) : 0;
        }
        return Math.max(0, total);
    }

    @Override
    public double sweepCost() {
        return onLattice || pairs == null ? cost : pairs.sweepCost();
    }

    @Override
    public double applyCost() {
        return onLattice ? Objects.requireNonNull(fineShape).cost() : sweep.passCost();
    }
}
