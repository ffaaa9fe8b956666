package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.model.columns.Bounds;
import dev.elpis.solvers.internal.targets.TargetSet;
import java.util.List;

/**
 * One calibration as its user stated it: a weighting, base weights and controls. It reports in the controls' own units.
 */
public final class Survey {
    public final double[] base;
    public final Rules rules;
    final boolean isOneOfMany;
    final Sample sample;
    final Design design;
    final ControlRows stated;
    final double[] priors;
    final TargetSet targets;

    public Survey(PreparedSample given, double[] base, List<Control> controls, boolean isOneOfMany) {
        PreparedSample prepared = given.banded(controls);
        this.isOneOfMany = isOneOfMany;
        Checks.that(!controls.isEmpty(), "there are no targets");
        double baseTotal = Checks.positive("the sum of the base weights", Vectors.sum(base));
        this.base = base;
        rules = prepared.rules;
        sample = prepared.sample;

        stated = new ControlRows(sample, controls, baseTotal, rules);
        design = prepared.design(stated.rows.stream().map(ControlRows.Row::term).toList());
        priors = design.units.priors(base, rules.distance());
        Targets.Builder builder = Targets.builder(stated.rows.size());
        double[] units = units();
        for (int j = 0; j < units.length; j++) {
            ControlRows.Row row = stated.rows.get(j);
            double error = row.control().standardError() * units[j];
            if (error > 0) {
                builder.softBetween(j, row.min(), row.max(), baseTotal / base.length / error / error);
            } else {
                builder.between(j, row.min(), row.max());
            }
        }
        targets = TargetSet.of(builder.build());
    }

    /**
     * Returns what a change of 1 in each control changes its row by. An unknown denominator is taken from the base
     * weights.
     */
    double[] units() {
        double[] units = stated.rows.stream().mapToDouble(ControlRows.Row::unit).toArray();
        if (Double.isNaN(Vectors.sum(units))) {
            double[] denominators = design.sums(base, Workers.SINGLE)[1];
            double growth = Double.isNaN(stated.persons) ? 1 : stated.persons / Vectors.sum(base);
            for (int j : Indices.where(units.length, row -> Double.isNaN(units[row]))) {
                units[j] = growth * denominators[j] / stated.rows.get(j).gross();
            }
        }
        return units;
    }

    public List<Control> controls() {
        return stated.rows.stream().map(ControlRows.Row::control).toList();
    }

    String rowName(int row) {
        return stated.rows.get(row).control().name();
    }

    public List<String> notes() {
        return List.copyOf(stated.notes);
    }

    /** Returns each control's value under the base weights. The priors of cells are those weights, pooled. */
    public double[] valuesBefore() {
        return values(design.sumsOfPooled(design.units.areCells() ? priors : base, Workers.SINGLE));
    }

    /** Returns each control's value from its plain sum and its denominator. */
    double[] values(double[][] sums) {
        double[] values = sums[0].clone();
        for (int j = 0; j < values.length; j++) {
            double gross = stated.rows.get(j).gross();
            values[j] = Double.isNaN(gross) ? values[j] : gross * values[j] / sums[1][j];
        }
        return values;
    }

    public int countOnBounds(double[] weights) {
        return rules.limits().countOnBounds(weights, base);
    }

    Bounds bounds() {
        return design.units.bounds(rules.limits(), base, priors);
    }

    /** Returns the respondents' weights from the columns' x. */
    public double[] weights(double[] x) {
        return design.units.weights(x, base, priors, rules.limits());
    }
}
