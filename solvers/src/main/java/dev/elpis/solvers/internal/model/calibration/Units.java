package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.model.columns.Bounds;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The columns of a calibration. A column is a respondent, a household whose members share a weight, or a cell of respondents
 * with the same answers, who share a ratio. Its x is the sum of its members' weights.
 */
final class Units {
    private enum Kind {
        RESPONDENTS,
        HOUSEHOLDS,
        CELLS
    }

    final int count;
    private final Kind kind;

    /** Each respondent's column, and the respondents by column. They are empty if every respondent is a column. */
    private final int[] unitOf;

    private final int[] starts;
    private final int[] members;
    private final List<String> names;

    private Units(Kind kind, int count, int[] unitOf, List<String> names) {
        this.kind = kind;
        this.count = count;
        this.unitOf = unitOf;
        this.names = names;
        starts = new int[kind == Kind.RESPONDENTS ? 1 : count + 1];
        members = new int[unitOf.length];
        for (int unit : unitOf) {
            starts[unit + 1]++;
        }
        for (int unit = 1; unit < starts.length; unit++) {
            starts[unit] += starts[unit - 1];
        }
        int[] next = starts.clone();
        for (int i = 0; i < unitOf.length; i++) {
            members[next[unitOf[i]]++] = i;
        }
    }

    static Units respondents(int count) {
        return new Units(Kind.RESPONDENTS, count, new int[0], List.of());
    }

    static Units households(Sample.Categorical ids) {
        Checks.that(ids.complete(), "every respondent needs a household");
        return new Units(Kind.HOUSEHOLDS, ids.levels().size(), ids.codes(), ids.levels());
    }

    /** Joins the respondents who agree in all the counted variables, if that at least halves the columns. */
    static Units cells(int respondents, List<Measure> measures) {
        int[] cell = new int[respondents];
        int count = 1;
        for (Measure measure : measures) {
            int[] codes = measure.codes;
            if (codes == null) {
                continue;
            }
            int levels = Arrays.stream(codes).max().orElseThrow() + 2;
            if ((long) count * levels > 16L * respondents) {
                return respondents(respondents);
            }
            int[] numbers = new int[count * levels];
            count = 0;
            for (int i = 0; i < respondents; i++) {
                int key = cell[i] * levels + codes[i] + 1;
                numbers[key] = numbers[key] == 0 ? ++count : numbers[key];
                cell[i] = numbers[key] - 1;
            }
        }
        return 2 * count > respondents ? respondents(respondents) : new Units(Kind.CELLS, count, cell, List.of());
    }

    boolean areHouseholds() {
        return kind == Kind.HOUSEHOLDS;
    }

    boolean areCells() {
        return kind == Kind.CELLS;
    }

    /** Returns the sums of some weights by cell, since a cell's members count alike in every row. Without cells it returns the weights. */
    double[] pooled(double[] weights) {
        if (!areCells()) {
            return weights;
        }
        double[] sums = new double[count];
        for (int i = 0; i < weights.length; i++) {
            sums[unitOf[i]] += weights[i];
        }
        return sums;
    }

    /** Returns whether each respondent's weight has its cell's ratio to the base weight. */
    boolean shareRatios(double[] weights, double[] base, double[] ratios) {
        boolean shared = true;
        for (int i = 0; i < weights.length; i++) {
            shared &= Math.abs(weights[i] - ratios[unitOf[i]] * base[i])
                    <= 1e-12 * Math.abs(weights[i]) + Double.MIN_NORMAL;
        }
        return shared;
    }

    /** The number of members whose answers make up the column. Those of a cell are all alike, so one will do. */
    int size(int unit) {
        return areHouseholds() ? starts[unit + 1] - starts[unit] : 1;
    }

    int member(int unit, int place) {
        return kind == Kind.RESPONDENTS ? unit : members[starts[unit] + place];
    }

    /** Returns the member who speaks for a household, after checking that all who answered agree. */
    int speaker(int unit, Measure measure) {
        int speaker = member(unit, 0);
        for (int place = 1; place < size(unit); place++) {
            int other = member(unit, place);
            if (!measure.hasAnswer(speaker)) {
                speaker = other;
            } else if (measure.hasAnswer(other) && !measure.agree(speaker, other)) {
                throw new IllegalArgumentException("the members of the household " + names.get(unit) + " differ in "
                        + (measure.subject.isCount() ? measure.subject.factor() : measure.subject.amount())
                        + ", so it cannot be counted once a household");
            }
        }
        return speaker;
    }

    /**
     * Returns the priors at which a column's distance is the sum of its members' distances. For a household that takes the
     * geometric mean of the base weights under entropy, and the harmonic one under the linear distance.
     */
    double[] priors(double[] base, boolean linear) {
        return areHouseholds()
                ? IntStream.range(0, count)
                        .mapToDouble(unit -> size(unit) * meanWeight(unit, base, linear))
                        .toArray()
                : pooled(base);
    }

    private double meanWeight(int unit, double[] base, boolean linear) {
        double first = base[member(unit, 0)];
        double sum = 0;
        for (int place = 1; place < size(unit); place++) {
            double other = base[member(unit, place)];
            if ((first == 0) != (other == 0)) {
                throw new IllegalArgumentException("some members of the household " + names.get(unit)
                        + " have a base weight of 0 and some do not, so they cannot share a weight");
            }
            sum += other == first ? 0 : linear ? first / other - 1 : Vectors.log(other / first);
        }
        return linear ? first / (1 + sum / size(unit)) : first * StrictMath.exp(sum / size(unit));
    }

    /** Returns the bounds of the columns. Only those of cells are found from the priors. */
    Bounds bounds(WeightLimits limits, double[] base, double[] priors, boolean linear) {
        if (!areHouseholds()) {
            return limits.bounds(priors, linear);
        }
        Bounds own = limits.bounds(base, linear);
        double[] lower = new double[count];
        double[] upper = new double[count];
        Arrays.fill(lower, Double.NEGATIVE_INFINITY);
        Arrays.fill(upper, Double.POSITIVE_INFINITY);
        for (int i = 0; i < base.length; i++) {
            int unit = unitOf[i];
            lower[unit] = Math.max(lower[unit], size(unit) * own.lower()[i]);
            upper[unit] = Math.min(upper[unit], size(unit) * own.upper()[i]);
            if (lower[unit] > upper[unit]) {
                throw new IllegalArgumentException("the base weights of the household " + names.get(unit)
                        + " differ so much that no common weight is within the bounds on the ratio");
            }
        }
        return new Bounds(lower, upper);
    }

    /** Shares the columns' x out among their members. Rounding may not take a weight across its bound. */
    double[] weights(double[] x, double[] base, double[] priors, WeightLimits limits, boolean linear) {
        if (kind == Kind.RESPONDENTS) {
            return x;
        }
        double[] shares = new double[count];
        Arrays.setAll(shares, unit -> priors[unit] == 0 ? 0 : x[unit] / (areHouseholds() ? size(unit) : priors[unit]));
        Bounds own = limits.any() || linear ? limits.bounds(base, linear) : null;
        for (int i = 0; i < base.length && own != null && areHouseholds(); i++) {
            shares[unitOf[i]] = Math.min(Math.max(shares[unitOf[i]], own.lower()[i]), own.upper()[i]);
        }
        double[] weights = new double[base.length];
        for (int i = 0; i < base.length; i++) {
            double weight = areHouseholds() ? shares[unitOf[i]] : shares[unitOf[i]] * base[i];
            weights[i] = own == null || areHouseholds()
                    ? weight
                    : Math.min(Math.max(weight, own.lower()[i]), own.upper()[i]);
        }
        return weights;
    }
}
