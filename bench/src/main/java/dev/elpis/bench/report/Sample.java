package dev.elpis.bench.report;

import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.stream.DoubleStream;

/** Repeated measurements: their median, least and greatest. */
public record Sample(double median, double min, double max) {
    public static final Sample MISSING = of(Double.NaN);

    public static Sample of(double... values) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return new Sample(
                (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2,
                sorted[0],
                sorted[sorted.length - 1]);
    }

    /** The means of five consecutive batches, which compare with JMH's iterations. */
    public static Sample ofBatches(double... values) {
        int batches = Math.min(5, values.length);
        return of(Vectors.of(
                batches,
                k -> Arrays.stream(values, k * values.length / batches, (k + 1) * values.length / batches)
                        .average()
                        .orElseThrow()));
    }

    /** Times the work in ms, after it has run for as long again. */
    public static Sample time(double seconds, Runnable work) {
        DoubleStream.Builder times = DoubleStream.builder();
        for (int round = 0; round < 2; round++) {
            long end = System.nanoTime() + (long) (seconds * 1e9);
            do {
                long start = System.nanoTime();
                work.run();
                if (round == 1) {
                    times.add((System.nanoTime() - start) / 1e6);
                }
            } while (System.nanoTime() < end);
        }
        return ofBatches(times.build().toArray());
    }

    /** A missing sample loses. */
    public Sample fasterOf(Sample other) {
        return median <= other.median || Double.isNaN(other.median) ? this : other;
    }

    /** The ratio, with the extremes that the two ranges allow. */
    public Sample over(Sample other) {
        return new Sample(median / other.median, min / other.max, max / other.min);
    }

    @Override
    public String toString() {
        return Words.number(median, 3)
                + (min == max ? "" : " (" + Words.number(min, 3) + "–" + Words.number(max, 3) + ")");
    }
}
