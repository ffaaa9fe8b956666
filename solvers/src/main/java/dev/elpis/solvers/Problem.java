package dev.elpis.solvers;

import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Spares;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.derivative.Retained;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.engine.Engine;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.columns.Bounds;
import dev.elpis.solvers.internal.model.columns.ColumnDerivatives;
import dev.elpis.solvers.internal.model.columns.ColumnModel;
import dev.elpis.solvers.internal.model.columns.Objective;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An entropy-linear program: minimise Σ xᵢ ln(xᵢ/ξᵢ) over x ≥ 0, with Σx = total and Ax in the targets. For example,
 * this is the most even die whose mean is 4.5:
 *
 * <pre>{@code
 * Problem die = Problem.builder(Matrix.fromRows(new double[] {1, 2, 3, 4, 5, 6})).equalTo(4.5).build();
 * }</pre>
 *
 * <p>A problem may also have bounds on x, or another objective. It is immutable. Problems on the same {@link Matrix}
 * share its layout, so stating another one is cheap.
 */
public final class Problem {
    private final Model<double[]> model;
    private final int rows;
    private final int columns;

    /** The same without a constant in its objective; null for a table that is fitted in a form of its own. */
    private final @Nullable ColumnModel plain;

    final Input input;

    Problem(int rows, int columns, Input input, Model<double[]> model) {
        this(rows, columns, input, model, null);
    }

    private Problem(int rows, int columns, Input input, Model<double[]> model, @Nullable ColumnModel plain) {
        this.rows = rows;
        this.plain = plain;
        this.input = input;
        this.columns = columns;
        this.model = model;
    }

    /**
     * Starts a problem with ξ = 1 and total 1. Give a {@link Matrix} if the entries are at hand; any other operator is
     * used through its products.
     *
     * @throws IllegalArgumentException if the matrix has no columns
     */
    public static Builder builder(LinearOperator matrix) {
        return new Builder(Objects.requireNonNull(matrix, "matrix"));
    }

    Solution solve(Run run) {
        run.settings().checkOutput(1, columns);
        run.settings().checkStart(() -> Shapes.ofProblem(rows, columns));
        run.begin(input);
        Engine.Solved<double[]> solved = Engine.solve(model, run);
        double[] x = run.deliver(solved.answer());
        Spares scope = run.resources().spares();
        Supplier<double[]> inScope = () -> {
            if (scope.hasEnded()) {
                throw new IllegalStateException(
                        "this solution was made in a workspace's scope, which is closed; copy what you need before closing it");
            }
            return x;
        };
        Retained<ColumnDerivatives> retained = Retained.of(
                solved.outcome().isOptimal(),
                run,
                () -> plain == null ? "a table that is fitted to its margins" : ColumnDerivatives.uncovered(plain),
                () -> new ColumnDerivatives(
                        Objects.requireNonNull(plain), x, solved.outcome().duals(), run));
        int length = columns;
        return new Solution(solved.outcome(), inScope, () -> length, retained);
    }

    /** Returns the matrix, if other solves can share this one's passes over it. */
    @Nullable
    Matrix sharedMatrix() {
        return model instanceof ColumnModel own ? own.sharedMatrix() : null;
    }

    /** Collects a problem. It copies the arrays that it is given. */
    public static final class Builder {
        private final LinearOperator matrix;
        private @Nullable Targets targets;
        private double @Nullable [] prior;
        private double @Nullable [] logPrior;
        private Total total = Total.exactly(1);
        private @Nullable Bounds bounds;
        private boolean chiSquare;
        private @Nullable SeparableObjective objective;

        private Builder(LinearOperator matrix) {
            Checks.that(matrix.columns() > 0, "the matrix has no columns");
            Checks.size("the number of rows", matrix.rows(), 1 << 30);
            Checks.size("the number of columns", matrix.columns(), Checks.MAX_LENGTH);
            this.matrix = matrix;
        }

        /**
         * Asks for Ax = b.
         *
         * @throws IllegalArgumentException if there is not one finite target for each row
         */
        public Builder equalTo(double... b) {
            Checks.length("b", b.length, matrix.rows());
            Checks.finite("b", b);
            return targets(TargetSet.equalities(b.clone()));
        }

        /**
         * Asks for lower ≤ Ax ≤ upper. Infinite bounds leave a side open.
         *
         * @throws IllegalArgumentException if an array has the wrong length, or no number lies between the bounds of a
         *     row
         */
        public Builder between(double[] lower, double[] upper) {
            Checks.length("lower", lower.length, matrix.rows());
            return targets(Targets.between(lower, upper));
        }

        /**
         * Sets targets of any kind, in place of earlier ones.
         *
         * @throws IllegalArgumentException if the targets have another number of rows than the matrix
         */
        public Builder targets(Targets value) {
            Checks.length("targets", value.rows(), matrix.rows());
            targets = value;
            return this;
        }

        /**
         * Sets ξ, which need not sum to 1. Where it is 0, x is 0.
         *
         * @throws IllegalArgumentException if there is not one value for each column, or a value is negative or not
         *     finite
         */
        public Builder prior(double... values) {
            Checks.length("prior", values.length, matrix.columns());
            Checks.nonNegative("prior", values);
            prior = values.clone();
            logPrior = null;
            return this;
        }

        /**
         * Sets ln ξ, for priors that would underflow. Where it is −∞, x is 0.
         *
         * @throws IllegalArgumentException if there is not one value for each column, or a value is NaN or +∞
         */
        public Builder logPrior(double... values) {
            Checks.length("logPrior", values.length, matrix.columns());
            Checks.logPrior(values);
            logPrior = values.clone();
            prior = null;
            return this;
        }

        /**
         * Asks for Σx = total.
         *
         * @throws IllegalArgumentException if the total is not positive and finite
         */
        public Builder total(double value) {
            total = Total.exactly(Checks.positive("total", value));
            return this;
        }

        /**
         * Asks for Σx ≤ total.
         *
         * @throws IllegalArgumentException if the total is not positive and finite
         */
        public Builder totalAtMost(double value) {
            total = Total.atMost(Checks.positive("total", value));
            return this;
        }

        /**
         * Sets no target on Σx. Entropy becomes Σ x ln(x/ξ) − x + ξ, so a prior that meets the targets is the answer.
         */
        public Builder freeTotal() {
            total = Total.FREE;
            return this;
        }

        /**
         * Holds each x within bounds, by default 0 and +∞. Only for entropy must they not be negative.
         *
         * @throws IllegalArgumentException if an array has not one entry for each column
         */
        public Builder bounds(double[] lower, double[] upper) {
            Checks.length("lower", lower.length, matrix.columns());
            Checks.length("upper", upper.length, matrix.columns());
            bounds = new Bounds(lower.clone(), upper.clone());
            return this;
        }

        /** Minimises Σ (xᵢ − ξᵢ)²/2ξᵢ in place of entropy. */
        public Builder chiSquare() {
            chiSquare = true;
            objective = null;
            return this;
        }

        /** Minimises the user's own objective, which takes no prior. */
        public Builder objective(SeparableObjective value) {
            objective = Objects.requireNonNull(value, "objective");
            chiSquare = false;
            return this;
        }

        /**
         * Returns the problem.
         *
         * @throws IllegalArgumentException if there are no targets, or if the prior or the bounds do not suit the
         *     objective
         */
        public Problem build() {
            Checks.that(
                    targets != null || matrix.rows() == 0,
                    "the problem has no targets; call equalTo, between or targets");
            TargetSet set = TargetSet.of(targets == null ? Targets.equalTo() : targets);
            if (objective != null) {
                Checks.that(prior == null && logPrior == null, "a user's own objective takes no prior");
                return problem(set, new Objective.Custom(objective, boundsOrDefault(), 0));
            }
            if (chiSquare) {
                double[] values = plainPrior();
                if (total.isFree()) {
                    Checks.positive("the sum of the prior", Vectors.sum(values));
                }
                return problem(set, Objective.ChiSquare.of(values, boundsOrDefault()));
            }
            LogPrior logs = prior == null && logPrior == null ? uniformPrior() : LogPrior.of(logs());
            if (!total.isFree()) {
                return problem(set, Objective.Entropy.of(logs, 0, bounds));
            }
            Checks.that(logs.live() > 0, "the prior is 0 in every column");
            double sum = Arrays.stream(logs.values()).map(StrictMath::exp).sum();
            ColumnModel model = new ColumnModel(matrix, set, total, Objective.Entropy.of(logs, 1, bounds));
            return new Problem(matrix.rows(), matrix.columns(), Input.of(matrix), model.plus(sum), model);
        }

        private Problem problem(TargetSet set, Objective minimised) {
            ColumnModel model = new ColumnModel(matrix, set, total, minimised);
            return new Problem(matrix.rows(), matrix.columns(), Input.of(matrix), model, model);
        }

        /** Nothing writes to a prior, so the problems of all scopes can have the same zeros. */
        private LogPrior uniformPrior() {
            int n = matrix.columns();
            return new LogPrior(Workspace.current().take("zeros", () -> new double[n], n), 0, 0, n);
        }

        private Bounds boundsOrDefault() {
            return bounds == null ? Bounds.nonNegative(matrix.columns()) : bounds;
        }

        private double[] logs() {
            double[] logs = logPrior == null ? new double[matrix.columns()] : logPrior;
            for (int i = 0; prior != null && i < logs.length; i++) {
                logs[i] = Vectors.log(prior[i]);
            }
            return logs;
        }

        private double[] plainPrior() {
            double[] values = prior != null ? prior : Vectors.map(logs(), StrictMath::exp);
            Checks.finite("prior", values);
            return values;
        }
    }
}
