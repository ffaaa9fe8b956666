package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.model.columns.Bounds;
import java.util.List;

/**
 * The columns of a calibration. A column is a respondent, a household whose members share a weight, or a cell of
 * respondents with the same answers, who share a ratio. Its x is the sum of its members' weights.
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
        members = new int[kind == Kind.CELLS ? count : unitOf.length];
        if (kind == Kind.CELLS) {
            // Cells are numbered as they first occur, and their first member speaks for all.
            for (int i = 0, next = 0; next < count; i++) {
                if (unitOf[i] == next) {
                    starts[next] = next;
                    members[next++] = i;
                }
            }
            return;
        }
        for (int unit : unitOf) {
            starts[unit + 1]++;
        }
        Indices.accumulate(starts);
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
        long keys = 1;
        for (Measure measure : measures) {
            int[] codes = measure.codes;
            int levels = measure.levels() + 1;
            // Numbering the cells that occur is slower than adding a digit, so it waits until the keys grow too many.
            keys = keys * levels > respondents ? renumber(cell, (int) keys) : keys;
            if (keys * levels > Math.min(16L * respondents, Checks.MAX_LENGTH)) {
                return respondents(respondents);
            }
            for (int i = 0; codes != null && i < respondents; i++) {
                cell[i] = cell[i] * levels + codes[i] + 1;
            }
            keys *= codes == null ? 1 : levels;
        }
        int count = renumber(cell, (int) keys);
        return 2L * count > respondents ? respondents(respondents) : new Units(Kind.CELLS, count, cell, List.of());
    }

    /** Replaces keys by numbers in the order in which they first occur, and returns how many there are. */
    private static int renumber(int[] cell, int keys) {
        int[] numbers = new int[keys];
        int count = 0;
        for (int i = 0; i < cell.length; i++) {
            int number = numbers[cell[i]];
            if (number == 0) {
                number = ++count;
                numbers[cell[i]] = number;
            }
            cell[i] = number - 1;
        }
        return count;
    }

    boolean areHouseholds() {
        return kind == Kind.HOUSEHOLDS;
    }

    boolean areCells() {
        return kind == Kind.CELLS;
    }

    /**
     * Returns the sums of some weights by cell, since a cell's members count alike in every row. Without cells it
     * returns the weights.
     */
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

    /** Returns a respondent's column. */
    int of(int respondent) {
        return kind == Kind.RESPONDENTS ? respondent : unitOf[respondent];
    }

    /** Returns each column's mean of some values, under the shares that its members have of its weight. */
    double[] means(double[] values, double[] base) {
        double[] sums = new double[count];
        double[] masses = new double[count];
        for (int i = 0; i < values.length; i++) {
            double share = areCells() ? base[i] : 1;
            sums[of(i)] += share * values[i];
            masses[of(i)] += share;
        }
        return Vectors.of(count, unit -> masses[unit] == 0 ? 0 : sums[unit] / masses[unit]);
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
     * Returns the priors at which a column's distance is the sum of its members' distances. For a household that takes
     * the geometric mean of the base weights under entropy, and the harmonic one under the linear distance.
     */
    double[] priors(double[] base, WeightDistance distance) {
        return areHouseholds()
                ? Vectors.of(count, unit -> size(unit) * meanWeight(unit, base, distance))
                : pooled(base);
    }

    private double meanWeight(int unit, double[] base, WeightDistance distance) {
        double first = base[member(unit, 0)];
        double sum = 0;
        for (int place = 1; place < size(unit); place++) {
            double other = base[member(unit, place)];
            if ((first == 0) != (other == 0)) {
                throw new IllegalArgumentException("some members of the household " + names.get(unit)
                        + " have a base weight of 0 and some do not, so they cannot share a weight");
            }
            sum += other == first ? 0 : distance.slope(first / other);
        }
        return first / distance.ratio(sum / size(unit));
    }

    /** Returns the bounds of the columns. Only those of cells are found from the priors. */
    Bounds bounds(WeightLimits limits, double[] base, double[] priors) {
        if (!areHouseholds()) {
            return limits.bounds(priors);
        }
        Bounds own = limits.bounds(base);
        double[] lower = Vectors.filled(count, Double.NEGATIVE_INFINITY);
        double[] upper = Vectors.filled(count, Double.POSITIVE_INFINITY);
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
    double[] weights(double[] x, double[] base, double[] priors, WeightLimits limits) {
        if (kind == Kind.RESPONDENTS) {
            return x;
        }
        double[] shares = Vectors.of(
                count, unit -> priors[unit] == 0 ? 0 : x[unit] / (areHouseholds() ? size(unit) : priors[unit]));
        Bounds own = limits.mayBind() ? limits.bounds(base) : null;
        for (int i = 0; i < base.length && own != null && areHouseholds(); i++) {
            shares[unitOf[i]] = Math.min(Math.max(shares[unitOf[i]], own.lower()[i]), own.upper()[i]);
        }
        double[] weights = new double[base.length];
        boolean byRatio = areCells();
        for (int i = 0; i < base.length; i++) {
            weights[i] = shares[unitOf[i]] * (byRatio ? base[i] : 1);
        }
        for (int i = 0; i < base.length && own != null && byRatio; i++) {
            weights[i] = Math.min(Math.max(weights[i], own.lower()[i]), own.upper()[i]);
        }
        return weights;
    }
}
