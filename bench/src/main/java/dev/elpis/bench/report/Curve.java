package dev.elpis.bench.report;

import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;

/**
 * A labelled line of a plot.
 *
 * @param errors half the length of each point's error bar; empty if there are none
 * @param guide whether it is a bound or an ideal, which is drawn dashed, and not a measurement
 */
public record Curve(String label, double[] x, double[] y, double[] errors, boolean guide) {
    public static Curve of(String label, double[] x, double[] y) {
        return new Curve(label, x, y, new double[0], false);
    }

    public static <T> Curve of(String label, List<T> points, ToDoubleFunction<T> x, ToDoubleFunction<T> y) {
        return of(
                label,
                points.stream().mapToDouble(x).toArray(),
                points.stream().mapToDouble(y).toArray());
    }

    public static Curve guide(String label, double[] x, double[] y) {
        return new Curve(label, x, y, new double[0], true);
    }

    public Curve withErrors(double[] halves) {
        return new Curve(label, x, y, halves, guide);
    }

    /** Returns the heights that a plot should have room for. A very long error bar must not flatten the rest. */
    DoubleStream heights() {
        return DoubleStream.concat(
                Arrays.stream(y), Arrays.stream(Vectors.of(errors.length, k -> y[k] + Math.min(y[k] / 2, errors[k]))));
    }

    /** Returns the curve without the points that its axes have no place for. */
    Curve within(Plots.Axis across, Plots.Axis up) {
        int[] kept = Indices.where(x.length, k -> across.holds(x[k]) && up.holds(y[k]));
        return new Curve(
                label,
                Vectors.over(kept, k -> x[k]),
                Vectors.over(kept, k -> y[k]),
                errors.length == 0 ? errors : Vectors.over(kept, k -> errors[k]),
                guide);
    }
}
