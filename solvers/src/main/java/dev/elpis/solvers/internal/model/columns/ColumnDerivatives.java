package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.ColumnOracle;
import dev.elpis.kernel.internal.spi.RowProfile;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Lazy;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.derivative.Hessian;
import dev.elpis.solvers.internal.derivative.Linearisation;
import dev.elpis.solvers.internal.derivative.Response;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.dual.Units;
import dev.elpis.solvers.internal.model.Centring;
import dev.elpis.solvers.internal.model.Rows;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The derivatives of a problem over columns. The total is one more row, after the user's. As in the {@link NormalForm},
 * rows lose their offsets and extreme numbers get other units.
 */
public final class ColumnDerivatives extends Linearisation {
    /** A column whose D is a smaller share of their sum counts as held, since its products would underflow. */
    private static final double LEAST_SHARE = 1e-250;

    /**
     * The gradient of ⟨g,x⟩.
     *
     * @param targets v, with the total's entry last
     * @param residuals g − Aᵀv
     */
    public record Gradient(double[] targets, double[] residuals) {}

    private final ColumnModel model;
    private final TargetSet targets;
    private final double[] x;
    private final double[] duals;
    private final int totalRow;
    private final Lazy<Form> form = new Lazy<>(Form::new);

    public ColumnDerivatives(ColumnModel model, double[] x, double[] duals, Monitor monitor) {
        super(monitor);
        this.model = model;
        this.x = x.clone();
        this.duals = duals;
        targets = model.targets();
        totalRow = targets.rows();
    }

    /** Returns the part of a problem that has no derivatives, or null. */
    public static @Nullable String uncovered(ColumnModel model) {
        return model.targets().regions().isEmpty() ? null : "targets that are a ball or a cone";
    }

    public double x(int column) {
        return x[column];
    }

    public Total total() {
        return model.total();
    }

    public int columns() {
        return x.length;
    }

    public int targets() {
        return totalRow;
    }

    public Gradient reverse(double[] g) {
        return call(() -> {
            double[] v = respond(g.clone(), new double[totalRow + 1]);
            return new Gradient(
                    Vectors.map(v, u -> 0 - u), form.get().columns.changes.clone());
        });
    }

    /** Returns ∂L/∂ℓ. */
    public double[] ofLogPrior(Gradient gradient) {
        double[] slopes = form.get().slopes;
        double[] out = new double[x.length];
        for (int i = 0; i < out.length; i++) {
            out[i] = slopes[i] == 0 ? 0 : byLogPrior(i, slopes[i]) * gradient.residuals[i];
        }
        return out;
    }

    /** Returns the change of x. {@code db} has that of the total last. */
    public double[] forward(double[] db, double[] dLogPrior) {
        return call(() -> {
            double[] slopes = form.get().slopes;
            double[] out = new double[x.length];
            for (int i = 0; i < out.length; i++) {
                out[i] = slopes[i] == 0 ? 0 : byLogPrior(i, slopes[i]) / slopes[i] * dLogPrior[i];
            }
            respond(out, db);
            double[] changes = form.get().columns.changes;
            for (int i = 0; i < out.length; i++) {
                out[i] = slopes[i] == 0 ? 0 : slopes[i] * changes[i];
            }
            return out;
        });
    }

    /**
     * Returns ∂x/∂ℓ at fixed multipliers. Within its bounds, x is proportional to its prior. A user's objective has
     * none, so there ℓ is added to z.
     */
    private double byLogPrior(int column, double slope) {
        return model.objective() instanceof Objective.Custom ? slope : x[column];
    }

    /** Returns whether a column lies strictly within its bounds. Ask only after a derivative. */
    public boolean isFree(int column) {
        return form.get().slopes[column] > 0;
    }

    private double[] respond(double[] h, double[] db) {
        Form own = form.get();
        for (int i = 0; i < h.length; i++) {
            h[i] = own.slopes[i] == 0 && !Double.isFinite(h[i]) ? 0 : h[i];
        }
        own.shifted = own.columns.shiftBy(h);
        return solve(own, db, x.length);
    }

    @Override
    protected Hessian linearise() {
        return form.get().hessian;
    }

    @Override
    protected void restateTargets(double[] db) {
        Form own = form.get();
        double ofTotal = own.pivot < 0 ? 0 : db[own.pivot] / own.pivotEntry;
        for (int j = 0; j < db.length; j++) {
            db[j] = Math.scalb(db[j] - own.centres[j] * ofTotal, -own.units[j] - own.mass);
        }
    }

    @Override
    protected void stateMultipliers(double[] u) {
        Form own = form.get();
        for (int j = 0; j < u.length; j++) {
            u[j] = Math.scalb(u[j], -own.units[j]);
        }
        if (own.pivot >= 0) {
            u[own.pivot] -= Vectors.dot(u, own.centres) / own.pivotEntry;
        }
    }

    /** The linear problem, in its own units. A solve that inherits a factor makes it only for a derivative. */
    private final class Form implements Response {
        /** D, in the user's units. Its sum is near 2^mass. */
        final double[] slopes = slopes();

        final int mass;
        final int[] units = new int[totalRow + 1];
        final LinearColumns columns;
        final Hessian hessian;

        /** A constant row that fixes the total, or −1. Multiples of it are the centres. */
        final int pivot;

        final double pivotEntry;
        final double[] centres;

        /** Σ D|h|, and Σ|y| at the last evaluation. */
        double shifted;

        private double moved;
        private final ColumnOracle oracle;
        private final double[] weights = new double[totalRow + 1];

        Form() {
            double sum = Vectors.sum(slopes);
            mass = sum > 0 ? Math.getExponent(sum) : 0;
            double unit = Math.scalb(1.0, -mass);
            columns = new LinearColumns(Vectors.map(slopes, slope -> slope < LEAST_SHARE * sum ? 0 : slope * unit));
            LinearOperator matrix = model.laidOut(resources.memory());
            ColumnOracle stated = Kernels.separable(matrix, columns, Double.POSITIVE_INFINITY, resources);
            RowProfile.Ranges entries = stated.profile().entries();
            boolean totalBinds = totalBinds();
            IntPredicate constant = j -> entries.min()[j] == entries.max()[j];
            pivot = totalBinds
                    ? totalRow
                    : Indices.first(totalRow, j -> targets.isEquality(j) && constant.test(j) && entries.min()[j] != 0);
            pivotEntry = pivot < 0 ? 1 : entries.min()[pivot];
            Total total = pivot < 0 ? Total.FREE.withScale(sum > 0 ? sum : 1) : Total.exactly(Vectors.sum(x));
            Goal goal = Rows.goal(targets, entries, total);
            centres = Centring.centres(goal);
            for (int j = 0; j < totalRow; j++) {
                centres[j] = constant.test(j) ? 0 : centres[j];
                units[j] = Units.exponent(goal.scales()[j]);
            }
            oracle = Vectors.norm(centres) == 0 && !new Units(units, 0, 0).changeRows()
                    ? stated
                    : Kernels.separable(
                            Kernels.restated(matrix, centres, units), columns, Double.POSITIVE_INFINITY, resources);
            double[] diagonal = new double[totalRow + 1];
            oracle.evaluate(new double[totalRow + 1], weights, diagonal);
            oracle.sizes(new double[totalRow + 1], weights);
            boolean[] binds = binding(matrix, diagonal);
            binds[totalRow] = totalBinds;
            double[] softness = Vectors.of(
                    totalRow + 1,
                    j -> j == totalRow || targets.weight(j) == 0
                            ? 0
                            : Math.scalb(1 / targets.weight(j), -2 * units[j] - mass));
            hessian = new Hessian(
                    oracle.curvature().orElseThrow(), diagonal, softness, binds, oracle.passCost(), resources);
        }

        private double[] slopes() {
            Objective objective = model.objective();
            Bounds bounds = objective.bounds();
            double[] out = new double[x.length];
            for (int i = 0; i < out.length; i++) {
                out[i] = x[i] > bounds.lower()[i] && x[i] < bounds.upper()[i] ? objective.sensitivity(i, x[i]) : 0;
            }
            return out;
        }

        private boolean totalBinds() {
            Total total = model.total();
            double slack = model.objective().meets(total) ? Allowances.CLOSED_FORM_TOTAL : Allowances.share(tolerance);
            return total.fixed() || Vectors.sum(x) >= (1 - slack) * total.high();
        }

        /**
         * A barrier leaves neither a range's slack nor its multiplier at 0. The range binds if the multiplier moves the
         * row by more than the slack.
         */
        private boolean[] binding(LinearOperator matrix, double[] diagonal) {
            boolean[] binds = new boolean[totalRow + 1];
            double[] ax = new double[totalRow];
            if (!targets.onlyEqualities()) {
                matrix.multiply(x, ax);
            }
            for (int j = 0; j < totalRow; j++) {
                double slack = Math.signum(duals[j]) * (ax[j] - targets.landmark(j, duals[j] < 0));
                double push = Math.scalb(Math.abs(duals[j]), units[j]) * diagonal[j];
                binds[j] = !targets.isInterval(j) || (duals[j] != 0 && push >= Math.scalb(slack, -units[j] - mass));
            }
            return binds;
        }

        @Override
        public void evaluate(double[] u, double[] ay) {
            moved = oracle.evaluate(u, ay, null);
        }

        @Override
        public double level() {
            return weights[totalRow] == 0 ? 0 : (shifted + moved) / weights[totalRow];
        }

        @Override
        public double weight(int row) {
            return weights[row];
        }

        @Override
        public double[] sizes() {
            double[] sizes = new double[totalRow + 1];
            oracle.sizes(new double[totalRow + 1], sizes);
            return sizes;
        }

        @Override
        public String rowName(int row) {
            return row == totalRow ? "the total" : "row " + row;
        }
    }
}
