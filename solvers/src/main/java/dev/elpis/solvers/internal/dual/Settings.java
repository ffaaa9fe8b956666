package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Progress;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The content of the options. Only their builder changes it, and whoever else wants other settings changes a copy. */
public final class Settings implements Cloneable {
    public static final double DEFAULT_TOLERANCE = 1e-9;

    public Method method = Method.AUTO;
    public double tolerance = DEFAULT_TOLERANCE;
    public boolean toleranceGiven;

    /** NaN unless they were given. */
    public double eps = Double.NaN;

    public double epsF = Double.NaN;
    public double memory = Double.NaN;

    public double radius = 100;
    public boolean fullBudget;

    /** Negative for the method's own limit. */
    public long maxIterations = -1;

    public double seconds = Double.POSITIVE_INFINITY;

    /** 0 unless it was given. */
    public int threads;

    public @Nullable Team team;
    public double @Nullable [] warmStart;

    /** If the warm start is a result: the shape of its problem in words, and what it has retained. */
    public @Nullable String warmShape;

    public @Nullable WarmFactor warmFactor;
    public boolean retain;
    public @Nullable DenseArray output;
    public @Nullable Consumer<Progress> listener;
    public BooleanSupplier stopRequested = () -> false;

    public Settings copy() {
        try {
            return (Settings) clone();
        } catch (CloneNotSupportedException impossible) {
            throw new AssertionError(impossible);
        }
    }

    /** Returns whether ε or ε_f was given. They are in the user's units, which the solve must then keep. */
    public boolean hasAbsoluteBounds() {
        return !Double.isNaN(eps) || !Double.isNaN(epsF);
    }

    public boolean balances() {
        return method == Method.BALANCING || method == Method.BALANCING_SIMULTANEOUS;
    }

    public long iterationLimit() {
        if (maxIterations >= 0) {
            return maxIterations;
        }
        return switch (method) {
            case AUTO -> 10_000;
            case BALANCING, BALANCING_SIMULTANEOUS -> 1_000_000;
            case FGM, RESTART -> 10_000_000;
            case THEOREM1, THEOREM2 -> Long.MAX_VALUE;
        };
    }

    /** Returns a copy of the warm start, or zeros if there is none. */
    public double[] start(int rows) {
        if (warmStart == null) {
            return new double[rows];
        }
        Checks.length("warmStart", warmStart.length, rows);
        return warmStart.clone();
    }

    /** Drops the warm start. */
    public void startCold() {
        warmStart = null;
        warmShape = null;
        warmFactor = null;
    }

    /** Refuses to start from the result of a problem of another shape. */
    public void checkStart(Supplier<String> shape) {
        if (warmShape != null && !warmShape.equals(shape.get())) {
            throw new IllegalArgumentException(
                    "the warm start is the result of " + warmShape + ", but this is " + shape.get());
        }
    }

    /** Refuses an output of another shape than the answer's. */
    public void checkOutput(int rows, int columns) {
        if (output != null && (output.rows() != rows || output.columns() != columns)) {
            throw new IllegalArgumentException("the output is " + output.rows() + " by " + output.columns()
                    + ", but the answer is " + rows + " by " + columns);
        }
    }
}
