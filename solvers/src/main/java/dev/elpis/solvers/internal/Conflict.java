package dev.elpis.solvers.internal;

import dev.elpis.solvers.Infeasibility;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Proof;
import dev.elpis.solvers.internal.dual.Vectors;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A proof of infeasibility with the words for it. {@code cause} takes the way to name a row. */
public record Conflict(
        double[] y, double distance, IntFunction<String> names, Function<IntFunction<String>, String> cause)
        implements Infeasibility {
    private static final int MAX_NAMED = 12;

    static Conflict of(Dual dual, int userRows, Proof proof) {
        double[] y = Arrays.copyOf(proof.direction(), userRows);
        int[] rows = rowsOf(y);
        double distance = rows.length == 0 ? proof.distance() : proof.excess() / Vectors.norm(y);
        IntFunction<String> numbers = row -> "row " + row;
        if (rows.length != 1 || !dual.targets.isRange(rows[0])) {
            return new Conflict(y, distance, numbers, clash(rows, distance));
        }
        int row = rows[0];
        double low = dual.total * dual.profile.lowest()[row];
        double high = dual.total * dual.profile.highest()[row];
        String wanted = y[row] > 0
                ? (dual.targets.isEquality(row) ? "" : "at least ") + Words.number(dual.targets.lower(row))
                : (dual.targets.isEquality(row) ? "" : "at most ") + Words.number(dual.targets.upper(row));
        boolean beyond = y[row] > 0 ? dual.targets.lower(row) > high : dual.targets.upper(row) < low;
        String reach = beyond
                ? "it can only reach " + Words.number(low) + " to " + Words.number(high)
                : "it cannot go "
                        + (y[row] > 0
                                ? "above " + Words.number(dual.targets.lower(row) - distance)
                                : "below " + Words.number(dual.targets.upper(row) + distance));
        return new Conflict(
                y,
                distance,
                numbers,
                name -> "the target of " + name.apply(row) + " is " + wanted + ", but " + reach
                        + "; it must move by at least " + Words.number(distance));
    }

    /** The words for several rows that cannot be met together. */
    public static Function<IntFunction<String>, String> clash(int[] rows, double distance) {
        return name -> "these targets cannot all be met: "
                + Arrays.stream(rows).limit(MAX_NAMED).mapToObj(name).collect(Collectors.joining(", "))
                + (rows.length > MAX_NAMED ? " and " + (rows.length - MAX_NAMED) + " more" : "")
                + "; they must move by at least " + Words.number(distance);
    }

    public static int[] rowsOf(double[] y) {
        return IntStream.range(0, y.length).filter(row -> y[row] != 0).toArray();
    }

    @Override
    public double[] direction() {
        return y.clone();
    }

    @Override
    public int[] rows() {
        return rowsOf(y);
    }

    @Override
    public String message(IntFunction<String> name) {
        return cause.apply(name);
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
