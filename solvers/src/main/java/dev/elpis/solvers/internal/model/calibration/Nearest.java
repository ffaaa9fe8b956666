package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.spi.SimplexOracle;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Goal;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.targets.TargetSet;
import org.jspecify.annotations.Nullable;

/**
 * The weights that miss clashing targets least: first by Σ (miss/target)², then by the distance. They are the limit of
 * soft targets as their weights grow, so this solves with ever stiffer ones. A range is soft at an end that it is
 * pressed against, and otherwise free. The population stays hard if the bounds on the weights allow it.
 */
public final class Nearest {
    private static final double FIRST_STIFFNESS = 1;

    /**
     * The weights then lie within about 1e-7 of their limit, and the multipliers still leave the logits nine digits.
     */
    private static final double LAST_STIFFNESS = 1e9;

    /**
     * Large misses make large multipliers, whose rounding would undo what more stiffness gains. Once both pass this,
     * the search ends.
     */
    private static final double ENOUGH = 1e6;

    private static final double GROWTH = 10;
    private static final int MAX_CHANGES = 30;

    /** Solves a model from some multipliers, and returns null unless the answer is optimal. */
    public interface Solver {
        @Nullable
        Stage solve(CalibrationModel model, double[] start);
    }

    /** The columns' x and the multipliers. */
    public record Stage(double[] x, double[] duals) {}

    private final CalibrationModel original;
    private final Survey survey;
    private final Solver solver;
    private final double[] sizes;

    /** For each range: −1 or 1 if it is held at its lower or its upper end, and otherwise 0. */
    private final int[] sides;

    private boolean populationIsHard = true;
    private final double mass;

    /** The stiffness of the last answer. */
    private double reached;

    public Nearest(CalibrationModel original, Solver solver) {
        this.original = original;
        this.solver = solver;
        survey = original.survey;
        sides = new int[survey.targets.rows()];
        sizes = new double[sides.length];
        SimplexOracle oracle = Kernels.simplex(
                survey.design.matrix, LogPrior.of(Vectors.map(survey.priors, StrictMath::log)), Workers.SINGLE);
        oracle.evaluate(new double[sizes.length], new double[sizes.length], null);
        oracle.sizes(new double[sizes.length], sizes);
        Vectors.scale(Vectors.sum(survey.priors), sizes, sizes);
        mass = Double.isNaN(survey.stated.persons) ? Vectors.sum(survey.base) : survey.stated.persons;
    }

    /** Returns the columns' x, or null if not even the first stage could be solved. */
    public double @Nullable [] find() {
        Stage last = null;
        double[] start = new double[sides.length];
        for (double stiffness = FIRST_STIFFNESS; stiffness <= LAST_STIFFNESS; stiffness *= GROWTH) {
            Stage next = settle(stiffness, start);
            if (next == null && last == null && populationIsHard) {
                populationIsHard = false;
                next = settle(stiffness, start);
            }
            if (next == null) {
                break;
            }
            // The multipliers tend to a constant plus a multiple of the stiffness.
            start = next.duals.clone();
            if (last != null) {
                Vectors.scale(1 + GROWTH, start, start);
                Vectors.add(-GROWTH, last.duals, start);
            }
            last = next;
            reached = stiffness;
            if (stiffness >= ENOUGH && Goal.dualNorm(next.duals, sizes) > ENOUGH * Vectors.sum(survey.priors)) {
                break;
            }
        }
        return last == null ? null : last.x;
    }

    /** Returns about how far the weights that were found may lie from their limit, relatively. */
    public double error() {
        return 100 / reached;
    }

    /** Solves until no range changes its side. */
    private @Nullable Stage settle(double stiffness, double[] start) {
        for (int round = 0; round < MAX_CHANGES; round++) {
            Stage answer = solver.solve(new CalibrationModel(survey, soften(stiffness)), start);
            if (answer == null || !changeSides(answer, round > MAX_CHANGES / 3)) {
                return answer;
            }
        }
        return null;
    }

    /** Changing all sides at once can cycle, so later rounds change only one. */
    private boolean changeSides(Stage answer, boolean onlyOne) {
        double[] sums = original.sums(answer.x);
        boolean changed = false;
        for (int j = 0; j < sides.length && !(changed && onlyOne); j++) {
            TargetSet own = survey.targets;
            if (own.lower(j) < own.upper(j)) {
                // A range that is just touched must not be taken up and let go in turn.
                double noise = Settings.DEFAULT_TOLERANCE * sizes[j];
                int side = sides[j] != 0
                        ? (sides[j] * answer.duals[j] > 0 ? 0 : sides[j])
                        : sums[j] < own.lower(j) - noise ? -1 : sums[j] > own.upper(j) + noise ? 1 : 0;
                changed |= side != sides[j];
                sides[j] = side;
            }
        }
        return changed;
    }

    private TargetSet soften(double stiffness) {
        Targets.Builder builder = Targets.builder(sides.length);
        TargetSet own = survey.targets;
        double[] units = survey.units();
        for (int j = 0; j < sides.length; j++) {
            Control control = survey.stated.rows.get(j).control();
            double value = sides[j] > 0 ? own.upper(j) : own.lower(j);
            double stated = Math.abs((sides[j] > 0 ? control.max() : control.min()) * units[j]);
            double scale = stated > 0 ? stated : sizes[j] > 0 ? sizes[j] : 1;
            if (own.weight(j) > 0) {
                builder.softBetween(j, own.lower(j), own.upper(j), own.weight(j));
            } else if (control.variable().isEmpty() && populationIsHard) {
                builder.between(j, own.lower(j), own.upper(j));
            } else if (own.isEquality(j) || sides[j] != 0) {
                builder.soft(j, value, stiffness * mass / scale / scale);
            }
        }
        return TargetSet.of(builder.build());
    }
}
