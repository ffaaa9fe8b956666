package dev.elpis.solvers.internal.derivative;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.util.ConjugateGradients;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.TeamVectors;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * H = A D Aᵀ + S at an answer, on the rows that bind, with the means to solve with it: a factor, or conjugate
 * gradients. It is not thread-safe.
 */
public final class Hessian {
    /** A row with a smaller diagonal has no mass to move. */
    static final double EMPTY = 1e-280;

    /**
     * The factor is that of H with this share more on the diagonal. Along dependent rows, it keeps rounding from
     * growing beyond 1e-6.
     */
    private static final double RIDGE = 1e-10;

    /** One solve on rough products can gain this much. */
    private static final double ROUGH_GAIN = 1e-8;

    /**
     * The products get this share more on the diagonal, or their rounding along dependent rows would derail conjugate
     * gradients.
     */
    private static final double PRODUCT_RIDGE = 1e-14;

    /** An energy that has grown by this factor shows that rough products have failed. */
    private static final double DIVERGED = 1e10;

    /**
     * Rows whose mass is below this share of the others' get a stage of their own. So many stages span the range of
     * doubles.
     */
    private static final double UNSEEN = 1e-8;

    private static final int MAX_STAGES = 80;

    /**
     * Such a stage also frees the rows with up to this many times their mass, which its steps would otherwise put off.
     */
    private static final double NEIGHBOURS = 1e4;

    /** Exact arithmetic would need one product a row. Rounding may need this many, and so many for each row. */
    private static final int SPARE_PRODUCTS = 100;

    private static final int PRODUCTS_PER_ROW = 5;

    final boolean[] binds;
    final double[] softness;
    final double[] diagonal;
    final double passCost;

    private final Curvature curvature;
    private final int[] positions;
    private final Factor factor;
    private final ConjugateGradients gradients;
    private boolean factored;

    /** The factor of an earlier answer, which preconditions until this one has its own. */
    private @Nullable Consumer<double[]> borrowed;

    /** The work of all products so far. */
    private double spent;

    /** {@code diagonal} is that of the curvature, or a bound on it. {@code softness} is S. */
    public Hessian(
            Curvature curvature,
            double[] diagonal,
            double[] softness,
            boolean[] binds,
            double passCost,
            Resources resources) {
        this.curvature = curvature;
        this.softness = softness;
        this.binds = binds;
        this.passCost = passCost;
        int rows = binds.length;
        this.diagonal = Vectors.of(rows, j -> diagonal[j] + softness[j]);
        positions = new int[rows];
        for (int j = 0, count = 0; j < rows; j++) {
            positions[j] = binds[j] && this.diagonal[j] > EMPTY ? count++ : -1;
        }
        factor = Kernels.factor(curvature, positions, Factor.Coupling.NONE, resources);
        gradients = new ConjugateGradients(new TeamVectors(resources.team(), rows, 1), rows);
    }

    boolean isFactored() {
        return factored;
    }

    boolean moves(int row) {
        return positions[row] >= 0;
    }

    double factorCost() {
        return factor.cost();
    }

    double solveCost() {
        return factor.solveCost();
    }

    /**
     * Makes the factor, unless it is there, costs more than this, or does not fit the budget. Returns whether it did.
     */
    boolean factorWithin(double work) {
        double limit = Math.min(work, Double.MAX_VALUE);
        if (factored || factor.cost() > limit) {
            return false;
        }
        factor.analyse();
        if (factor.cost() <= limit) {
            factor.refresh(Vectors.of(diagonal.length, j -> softness[j] + RIDGE * diagonal[j]));
            factored = factor.cost() < Double.POSITIVE_INFINITY;
            borrowed = factored ? null : borrowed;
        }
        return factored;
    }

    void divide(double[] v) {
        factor.solve(v);
    }

    /** Preconditions with another Hessian's factor, if that has the same rows. */
    void borrow(Hessian other, Consumer<double[]> inverse) {
        borrowed = Arrays.equals(positions, other.positions) ? inverse : null;
    }

    /**
     * Turns misses into the change of the multipliers that removes them, as far as one round can.
     *
     * @param goals the miss that may be left in each row
     * @param exact whether to iterate on exact products. Otherwise it takes rough ones, or the factor alone
     */
    void solve(double[] misses, double[] goals, boolean exact) {
        if (factored && !exact) {
            factor.solve(misses);
            return;
        }
        double unit = Double.MIN_NORMAL;
        double worst = 0;
        for (int j = 0; j < misses.length; j++) {
            unit = moves(j) ? Math.max(unit, Math.abs(misses[j]) / Math.sqrt(diagonal[j])) : unit;
            worst = moves(j) ? Math.max(worst, Math.abs(misses[j]) / goals[j]) : worst;
        }
        double[] allowed = new double[goals.length];
        Vectors.scale(Math.max(1, exact ? 0 : ROUGH_GAIN * worst) / unit, goals, allowed);
        double[] left = new double[misses.length];
        Vectors.scale(1 / unit, misses, left);
        Arrays.fill(misses, 0);
        Stage stage = new Stage(left, allowed, exact, Double.POSITIVE_INFINITY);
        for (int k = 0; k < MAX_STAGES && stage != null; k++, stage = stage.next) {
            gradients.solve(stage, SPARE_PRODUCTS + (double) PRODUCTS_PER_ROW * left.length, stage.vector);
            Vectors.add(unit, stage.vector, misses);
        }
    }

    /** Makes the factor if the products have cost as much by now. Returns whether it did. */
    boolean factorIfDue() {
        return factorWithin(spent);
    }

    /**
     * Conjugate gradients hardly see a row with 1e-20 of the mass. So once only such rows are missed, the next stage
     * solves for them alone.
     */
    private final class Stage implements ConjugateGradients.Operator {
        /** The misses of the rows that are free, which become the change of their multipliers. */
        final double[] vector;

        @Nullable
        Stage next;

        private final boolean[] free;
        private final double[] allowed;
        private final boolean exact;
        private final boolean whole;

        /** The rows up to the {@code heaviest} mass are free. */
        Stage(double[] misses, double[] allowed, boolean exact, double heaviest) {
            this.allowed = allowed;
            this.exact = exact;
            vector = misses;
            whole = heaviest == Double.POSITIVE_INFINITY;
            free = new boolean[misses.length];
            for (int j = 0; j < free.length; j++) {
                free[j] = moves(j) && mass(j) <= heaviest;
                vector[j] = free[j] ? vector[j] : 0;
            }
        }

        /** Returns the energy of a row's allowed miss, which goes with its mass. */
        private double mass(int row) {
            return allowed[row] * (allowed[row] / diagonal[row]) + Double.MIN_NORMAL;
        }

        @Override
        public void multiply(double[] v, double[] out) {
            spent += passCost;
            if (exact) {
                curvature.hessianProduct(v, out);
            } else {
                curvature.roughProduct(v, out);
            }
            for (int j = 0; j < out.length; j++) {
                out[j] = free[j] ? out[j] + (softness[j] + PRODUCT_RIDGE * diagonal[j]) * v[j] : 0;
            }
        }

        @Override
        public void precondition(double[] residual, double[] out) {
            Vectors.copy(residual, out);
            if (whole && factored) {
                factor.solve(out);
            } else if (whole && borrowed != null) {
                borrowed.accept(out);
            } else {
                for (int j = 0; j < out.length; j++) {
                    out[j] = free[j] ? out[j] / diagonal[j] : 0;
                }
            }
        }

        @Override
        public boolean isDone(int step, double[] residual, double energy, double first) {
            double all = 0;
            double missed = 0;
            for (int j = 0; j < residual.length; j++) {
                double own = free[j] ? mass(j) : 0;
                all += own;
                missed += Math.abs(residual[j]) <= allowed[j] ? 0 : own;
            }
            if (missed > 0 && missed <= UNSEEN * all && (whole || step > 0)) {
                next = new Stage(residual.clone(), allowed, exact, NEIGHBOURS * missed);
            }
            return missed == 0
                    || next != null
                    || (!exact && energy > DIVERGED * first)
                    || (!factored && step > 0 && spent >= factor.cost())
                    || Thread.currentThread().isInterrupted();
        }
    }
}
