package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.derivative.Retained;
import dev.elpis.solvers.internal.model.columns.ColumnDerivatives;
import java.util.Arrays;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/** The answer to a {@link Problem}. */
public final class Solution extends Answer {
    private final Supplier<double[]> x;
    private final IntSupplier columns;
    private final Retained<ColumnDerivatives> retained;

    Solution(Result figures, Supplier<double[]> x) {
        this(figures, x, () -> x.get().length, Retained.nothing());
    }

    Solution(Result figures, Supplier<double[]> x, IntSupplier columns, Retained<ColumnDerivatives> retained) {
        super(figures);
        this.x = x;
        this.columns = columns;
        this.retained = retained;
    }

    @Override
    String shape() {
        return Shapes.ofProblem(duals().length, columns.getAsInt());
    }

    @Override
    Retained<?> retained() {
        return retained;
    }

    /**
     * Returns the gradient of ⟨g,x⟩ by the problem's inputs. Where rows depend on each other, the part for the targets
     * is one of many, which agree on every change that keeps the targets consistent. It runs on the team of
     * {@link dev.elpis.kernel.Team#enter}, or else on as many threads as the solve.
     *
     * @throws IllegalArgumentException if g has not one entry for each column, or one is not finite where x can move
     * @throws NotOptimalException if this result is not optimal
     * @throws IllegalStateException if it was not {@link Options.Builder#retain retained}
     * @throws UnsupportedOperationException if the problem has a ball or a cone, or is a table's
     * @throws ArithmeticException if the linear solve misses its tolerance
     */
    public Tangent vjp(double[] g) {
        ColumnDerivatives own = requireOptimal().retained.require();
        Checks.length("g", g.length, own.columns());
        ColumnDerivatives.Gradient found = own.reverse(g);
        double[] targets = found.targets();
        return new Tangent(Arrays.copyOf(targets, own.targets()), own.ofLogPrior(found), targets[own.targets()]);
    }

    /**
     * Returns the change of x that a change of the inputs makes, to first order. It throws as {@link #vjp} does. In
     * particular, the linear solve misses its tolerance if no x meets the changed targets.
     */
    public double[] jvp(Tangent change) {
        ColumnDerivatives own = requireOptimal().retained.require();
        Checks.length("b", change.b().length, own.targets());
        Checks.length("logPrior", change.logPrior().length, own.columns());
        Checks.finite("b", change.b());
        Checks.that(Double.isFinite(change.total()), "total must be finite");
        return own.forward(Vectors.concat(change.b(), change.total()), change.logPrior());
    }

    /** Returns a copy of x. */
    public double[] x() {
        return x.get().clone();
    }

    /** Returns one entry of x, without a copy of the rest. */
    public double x(int column) {
        return x.get()[column];
    }

    double[] array() {
        return x.get();
    }

    @Override
    public Solution requireOptimal() {
        super.requireOptimal();
        return this;
    }

    /**
     * Copies x into the caller's array, which spares a loop of solves an allocation each time.
     *
     * @throws IllegalArgumentException if the array has another length
     */
    public void copyInto(double[] out) {
        Checks.length("out", out.length, x.get().length);
        Vectors.copy(x.get(), out);
    }
}
