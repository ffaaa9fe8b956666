package dev.elpis.solvers.internal.model.columns;

import dev.elpis.kernel.internal.spi.Tempering;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.targets.TargetSet;
import org.jspecify.annotations.Nullable;

/**
 * An objective f′ in units that suit the answer, without what cannot change that answer. With x = 2^mass·x′, and for
 * any x that meets the equalities and a fixed total, f(x) = 2^unit·f′(x′) + ⟨y,Ax⟩ + level·Σx + constant.
 *
 * @param y the multipliers that were taken into the prior; empty if there are none
 * @param error a bound on what rounding has changed in any ln ξ
 */
record NormalObjective(
        Objective objective, int mass, int unit, double[] y, double level, double constant, double error) {
    /**
     * Under a fixed total, a prior of chi-square is rescaled if its sum is off by more than 2 to this power, since ξ(1
     * + z) would cancel.
     */
    private static final int FAR = 16;

    private static final double LOG_TWO = StrictMath.log(2);

    /** Without a total, a prior whose mass is off by more than exp of this is approached in stages. */
    private static final double TEMPERED = 10;

    static NormalObjective unchanged(Objective objective) {
        return new NormalObjective(objective, 0, 0, new double[0], 0, 0, 0);
    }

    /** {@code tilt} has the prior, unless that is as it was stated. */
    static NormalObjective of(Objective.Entropy entropy, @Nullable Tilt tilt, Total total, int mass) {
        Objective.Entropy own = entropy;
        double level = 0;
        if (tilt != null) {
            // Only a fixed total makes the level of the prior a constant of the objective.
            if (total.fixed()) {
                tilt.lowerToZero();
                level = mass * LOG_TWO - tilt.lowered;
            } else {
                tilt.lower(mass * LOG_TWO);
            }
            Bounds limits = entropy.limits();
            own = new Objective.Entropy(tilt.logs(), 0, limits == null ? null : limits.scaled(-mass), null);
        }
        if (total.isFree()) {
            double wanted = StrictMath.log(Math.scalb(total.scale(), -mass));
            double range = Math.abs(own.logMass() - wanted);
            Tempering.Level flat =
                    new Tempering.Level(1 + wanted - StrictMath.log(own.prior().live()), range);
            own = range > TEMPERED && Double.isFinite(range)
                    ? new Objective.Entropy(own.prior(), own.slope(), own.limits(), flat)
                    : own;
        }
        return tilt == null ? unchanged(own) : new NormalObjective(own, mass, mass, tilt.y, level, 0, tilt.error);
    }

    /**
     * {@code anyLevel} says that the total is fixed and that no penalty competes with the objective, so that a multiple
     * of the prior will do.
     */
    static NormalObjective of(Objective.ChiSquare squares, Total total, int mass, boolean anyLevel) {
        double sum = anyLevel ? Vectors.sum(squares.prior()) : 0;
        int apart = sum > 0 ? Math.getExponent(sum) - Math.getExponent(total.high()) : 0;
        int level = Math.abs(apart) > FAR ? apart : 0;
        if (level == 0 && mass == 0) {
            return unchanged(squares);
        }
        // With ξ = cξ′, (x − ξ)²/2ξ is (x − ξ′)²/2cξ′ + (1/c − 1)·x + (1 − 1/c²)·ξ/2.
        Objective own = new Objective.ChiSquare(
                Bounds.scaled(squares.prior(), -level - mass), squares.bounds().scaled(-mass));
        double constant = (sum - Math.scalb(sum, -2 * level)) / 2;
        return new NormalObjective(own, mass, mass - level, new double[0], Math.scalb(1.0, -level) - 1, constant, 0);
    }

    static NormalObjective of(Objective.Custom custom, int mass) {
        Objective own = mass == 0
                ? custom
                : new Objective.Custom(custom.own(), custom.bounds().scaled(-mass), mass);
        return new NormalObjective(own, mass, mass, new double[0], 0, 0, 0);
    }

    /** Returns f − 2^unit·f′ where the targets are met. */
    double offset(TargetSet targets, Total total) {
        double sum = constant + (level == 0 ? 0 : level * total.high());
        for (int j = 0; j < y.length; j++) {
            sum += y[j] == 0 ? 0 : y[j] * targets.lower(j);
        }
        return sum;
    }
}
