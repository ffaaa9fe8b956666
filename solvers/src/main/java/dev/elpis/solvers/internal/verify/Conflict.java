package dev.elpis.solvers.internal.verify;

import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.text.Clash;
import java.util.function.IntFunction;

/** A proof of infeasibility, with the words for it. */
public record Conflict(double[] y, double distance, IntFunction<String> names, Claim.Wording wording)
        implements Infeasibility, Clash {
    @Override
    public boolean isOfTotals() {
        return wording.isOfTotals();
    }

    @Override
    public double[] direction() {
        return y.clone();
    }

    @Override
    public int[] rows() {
        return Claim.rowsOf(y, y.length);
    }

    @Override
    public String message(IntFunction<String> name) {
        return wording.describe(distance, name);
    }

    @Override
    public String message() {
        return message(names);
    }

    @Override
    public String toString() {
        return message();
    }
}
