package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** The matrix of a calibration: a row a term and a column a unit. It depends on neither the weights nor the totals. */
final class Design {
    /** Columns that go into the matrix at a time. */
    private static final int BATCH = 256;

    /** Fewer respondents are summed before a second thread has woken. */
    private static final int MIN_SHARED = 50_000;

    final List<Term> terms;
    final List<Measure> measures = new ArrayList<>();
    final Units units;
    final Matrix matrix;

    /** The rounding of each row's centre. */
    private final double[] noise;

    /** {@code mayJoin} says that respondents with the same answers have the same bounds on their ratios. */
    Design(Sample sample, List<Term> terms, String household, boolean mayJoin) {
        this.terms = terms;
        noise = terms.stream().mapToDouble(term -> 4 * Math.ulp(term.centre())).toArray();
        Map<Term.Subject, IntStream.Builder> rows = new LinkedHashMap<>();
        for (int row = 0; row < terms.size(); row++) {
            rows.computeIfAbsent(terms.get(row).subject().asKey(), subject -> IntStream.builder())
                    .add(row);
        }
        rows.forEach((subject, own) ->
                measures.add(new Measure(sample, terms, own.build().toArray())));
        if (!household.isEmpty()) {
            units = Units.households(sample.factor(household));
        } else if (mayJoin && measures.stream().allMatch(measure -> measure.subject.isCount())) {
            units = Units.cells(sample.respondents, measures);
        } else {
            units = Units.respondents(sample.respondents);
        }
        Matrix.Feed feed = Matrix.feed(terms.size());
        MemberMeans means = new MemberMeans(terms.size());
        for (int first = 0; first < units.count; first += BATCH) {
            addColumns(feed, means, first, Math.min(BATCH, units.count - first));
        }
        matrix = feed.build();
    }

    private void addColumns(Matrix.Feed feed, MemberMeans means, int first, int count) {
        Measure[] all = measures.toArray(new Measure[0]);
        int members = 0;
        for (int unit = first; unit < first + count; unit++) {
            members += units.size(unit);
        }
        int[] starts = new int[count + 1];
        int width = Arrays.stream(all).mapToInt(measure -> measure.width).sum();
        int[] index = new int[Math.multiplyExact(members, width)];
        double[] values = new double[index.length];
        for (int k = 0; k < count; k++) {
            starts[k + 1] = addColumn(first + k, all, means, index, values, starts[k]);
        }
        feed.addColumns(starts, index, values);
    }

    /** A column is per unit of its members' weights together. */
    private int addColumn(int unit, Measure[] all, MemberMeans means, int[] index, double[] values, int start) {
        int at = start;
        int size = units.size(unit);
        for (Measure measure : all) {
            if (measure.subject.perHousehold()) {
                at = measure.append(units.speaker(unit, measure), 1.0 / size, index, values, at);
                continue;
            }
            int first = at;
            for (int place = 0; place < size; place++) {
                at = measure.append(units.member(unit, place), 1, index, values, at);
            }
            at = size == 1 ? at : means.average(size, index, values, first, at);
        }
        for (int k = start; k < at; k++) {
            // An amount that equals a mean but for its rounding must not be what rules that mean out.
            values[k] = Math.abs(values[k]) <= noise[index[k]] ? 0 : values[k];
        }
        return at;
    }

    /**
     * Returns each row's plain sum under the respondents' weights, and after them the weights of their denominators.
     */
    double[][] sums(double[] weights, Workers team) {
        return sumsOfPooled(units.pooled(weights), team);
    }

    /** The same from weights that are {@link Units#pooled}. */
    double[][] sumsOfPooled(double[] weights, Workers team) {
        double[][] sums = new double[2][terms.size()];
        int[] owners = units.areCells() ? Indices.of(units.count, unit -> units.member(unit, 0)) : null;
        Workers.Job job = (part, worker) -> {
            Measure measure = measures.get(part);
            measure.add(
                    measure.subject.perHousehold() ? onSpeakers(weights, measure) : weights, owners, sums[0], sums[1]);
        };
        (weights.length < MIN_SHARED ? Workers.SINGLE : team).run(measures.size(), job);
        return sums;
    }

    /** Marks the columns that count in a row's denominator. */
    void markDenominator(int row, boolean[] marks) {
        Measure measure = measureOf(row);
        for (int unit = 0; unit < units.count; unit++) {
            for (int place = 0; place < units.size(unit); place++) {
                marks[unit] |= measure.isInDenominator(units.member(unit, place), row);
            }
        }
    }

    /** Adds a multiple of each respondent's term in a row's denominator under some weights. */
    void addDenominator(int row, double factor, double[] weights, double[] out) {
        Measure measure = measureOf(row);
        boolean once = measure.subject.perHousehold();
        for (int i = 0; i < weights.length; i++) {
            if (measure.isInDenominator(once ? units.speaker(units.of(i), measure) : i, row)) {
                out[i] += factor * weights[i] / (once ? units.size(units.of(i)) : 1);
            }
        }
    }

    private Measure measureOf(int row) {
        return measures.get(Indices.first(measures.size(), k -> Arrays.binarySearch(measures.get(k).rows, row) >= 0));
    }

    private double[] onSpeakers(double[] weights, Measure measure) {
        double[] moved = new double[weights.length];
        for (int unit = 0; unit < units.count; unit++) {
            int speaker = units.speaker(unit, measure);
            for (int place = 0; place < units.size(unit); place++) {
                moved[speaker] += weights[units.member(unit, place)] / units.size(unit);
            }
        }
        return moved;
    }
}
