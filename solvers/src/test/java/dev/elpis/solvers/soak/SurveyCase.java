package dev.elpis.solvers.soak;

import static org.assertj.core.api.Assertions.within;

import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * A random survey with shares, means, missing answers and households, and loops over its respondents that check the
 * weights.
 */
final class SurveyCase {
    static final List<String> MODELS = List.of("survey", "households", "groups", "nearest");

    /** A control with each respondent's part in its numerator, and in its denominator unless it is a total. */
    private record Stated(Control control, double[] numerator, double[] denominator) {
        double value(double[] weights) {
            return Case.dot(numerator, weights).doubleValue()
                    / (denominator == null ? 1 : Case.dot(denominator, weights).doubleValue());
        }
    }

    final boolean feasible;

    private final Random random;
    private final int n;
    private final int[] home;
    private final int[] first;
    private final int[] second;
    private final double[] income;
    private final double[] base;
    private final double[] witness;
    private final boolean households;
    private final boolean linear;
    private final boolean bounded;
    private final double offset;
    private final List<Stated> stated = new ArrayList<>();

    SurveyCase(int n, boolean households, Set<Twist> twists, Random random, double scale) {
        this.n = n;
        this.random = random;
        this.households = households;
        feasible = !twists.contains(Twist.INFEASIBLE);
        linear = random.nextBoolean();
        bounded = twists.contains(Twist.BOUNDARY) || random.nextInt(3) == 0;
        offset = twists.contains(Twist.OFFSET) ? Math.rint(Math.pow(10, random.nextDouble(3, 8))) : 0;
        boolean missing = random.nextBoolean();
        home = new int[n];
        Arrays.setAll(home, i -> i == 0 ? 0 : home[i - 1] + (households && i > 3 && random.nextBoolean() ? 0 : 1));
        first = IntStream.range(0, n).map(i -> i < 3 ? i : random.nextInt(3)).toArray();
        second = IntStream.range(0, n)
                .map(i -> i < 2 ? i : random.nextInt(missing ? -1 : 0, 2))
                .toArray();
        income = IntStream.range(0, n)
                .mapToDouble(
                        i -> i > 2 && missing && random.nextInt(5) == 0 ? Double.NaN : offset + random.nextInt(100))
                .toArray();
        double[] bases = random.doubles(n, 1, 50).map(own -> scale * own).toArray();
        double[] ratios = random.doubles(n, 0.5, 2)
                .map(ratio -> twists.contains(Twist.BOUNDARY) ? Math.rint(ratio / 1.3) * 0.7 + 0.5 : ratio)
                .toArray();
        base = Arrays.stream(home).mapToDouble(h -> bases[h]).toArray();
        witness = Arrays.stream(home).mapToDouble(h -> bases[h] * ratios[h]).toArray();
        drawTargets(twists.contains(Twist.INFEASIBLE) ? random.nextInt(4) : -1);
    }

    private double[] each(IntToDoubleFunction part) {
        return IntStream.range(0, n).mapToDouble(part).toArray();
    }

    /**
     * The faults are a level without respondents, a mean beyond all incomes, totals that disagree, and a total beyond
     * all incomes.
     */
    private void drawTargets(int fault) {
        boolean shares = random.nextBoolean();
        double[] ones = each(i -> 1);
        for (int level = 0; level < 3; level++) {
            int own = level;
            add(
                    shares ? Control.Kind.SHARE : Control.Kind.TOTAL,
                    "first",
                    "" + level,
                    each(i -> first[i] == own ? 1 : 0),
                    shares ? ones : null,
                    0,
                    1);
        }
        if (shares || fault == 2) {
            add(Control.Kind.TOTAL, "", "", ones, null, 0, fault == 2 && !shares ? 1.01 : 1);
        }
        double[] answered = each(i -> second[i] >= 0 ? 1 : 0);
        double width = fault != 0 && random.nextInt(3) == 0 ? 0.03 : 0;
        for (int level = 0; level < 2; level++) {
            int own = level;
            add(
                    Control.Kind.SHARE,
                    "second",
                    "" + level,
                    each(i -> second[i] == own ? 1 : 0),
                    answered,
                    width,
                    fault == 0 ? 0.9 : 1);
        }
        if (fault == 0) {
            stated.add(new Stated(Control.share("second", "none", 0.1), new double[n], answered));
        }
        boolean within = random.nextBoolean();
        double[] earners = each(i -> Double.isNaN(income[i]) || (within && first[i] != 0) ? 0 : 1);
        double[] earnings = each(i -> earners[i] == 0 ? 0 : income[i]);
        String variable = within ? "first*income" : "income";
        if (fault == 1 || fault == 3 || (fault == 2 && shares)) {
            stated.add(new Stated(
                    Control.mean(variable, within ? "0*" : "", offset + (fault == 3 ? -5 : 110)), earnings, earners));
        } else {
            add(Control.Kind.MEAN, variable, within ? "0*" : "", earnings, earners, 0, 1);
        }
        for (int level = 0; level < 2 && households; level++) {
            int own = level;
            Stated counted = add(
                    Control.Kind.TOTAL,
                    "tenure",
                    "" + level,
                    each(i -> home[i] % 2 == own && (i == 0 || home[i] > home[i - 1]) ? 1 : 0),
                    null,
                    0,
                    1);
            stated.set(stated.size() - 1, new Stated(counted.control.perHousehold(), counted.numerator, null));
        }
    }

    private Stated add(
            Control.Kind kind,
            String variable,
            String level,
            double[] numerator,
            double[] denominator,
            double width,
            double factor) {
        double value = factor * new Stated(null, numerator, denominator).value(witness);
        stated.add(new Stated(
                variable.isEmpty()
                        ? Control.population(value)
                        : Control.between(kind, variable, level, value * (1 - width), value * (1 + width)),
                numerator,
                denominator));
        return stated.get(stated.size() - 1);
    }

    List<Control> controls() {
        return stated.stream().map(Stated::control).toList();
    }

    /**
     * Returns the sample of some surveys, one after the other, under the rules of the first. Its variable "area" tells
     * them apart.
     */
    static Calibration.Builder sample(List<SurveyCase> areas) {
        SurveyCase rules = areas.get(0);
        List<String> names = IntStream.range(
                        0, areas.stream().mapToInt(area -> area.n).sum() + 3)
                .mapToObj(k -> "" + k)
                .toList();
        Function<Function<SurveyCase, IntStream>, int[]> codes =
                own -> areas.stream().flatMapToInt(own).toArray();
        Calibration.Builder builder = Calibration.builder(names.size() - 3)
                .ignoreMissing()
                .categorical(
                        "area",
                        names,
                        codes.apply(area ->
                                IntStream.generate(() -> areas.indexOf(area)).limit(area.n)))
                .categorical("first", names, codes.apply(area -> Arrays.stream(area.first)))
                .categorical("second", names, codes.apply(area -> Arrays.stream(area.second)))
                .categorical("home", names, codes.apply(area -> Arrays.stream(area.home)))
                .categorical(
                        "tenure",
                        names,
                        codes.apply(area -> Arrays.stream(area.home).map(h -> h % 2)))
                .numeric(
                        "income",
                        areas.stream()
                                .flatMapToDouble(area -> Arrays.stream(area.income))
                                .toArray())
                .baseWeights(areas.stream()
                        .flatMapToDouble(area -> Arrays.stream(area.base))
                        .toArray())
                .distance(rules.linear ? Calibration.Distance.LINEAR : Calibration.Distance.ENTROPY)
                .households(rules.households ? "home" : "");
        return rules.bounded ? builder.ratioBounds(0.5, 2) : builder;
    }

    /**
     * Returns what is wrong with weights that were found under some survey's rules, whether they are optimal or the
     * nearest, or null.
     */
    String fault(CalibratedWeights found, SurveyCase rules) {
        double[] w = found.weights();
        for (int i = 0; i < n; i++) {
            if (!(w[i] / base[i] >= (rules.bounded ? 0.5 : 0) && w[i] / base[i] <= (rules.bounded ? 2 : Case.INF))
                    || (i > 0 && home[i] == home[i - 1] && w[i] != w[i - 1])) {
                return "respondent " + i + " has the weight " + w[i];
            }
        }
        if (found.isNearest()) {
            return stated.stream().allMatch(target -> Double.isFinite(target.value(w)))
                    ? null
                    : "a ratio of the nearest weights has no denominator";
        }
        for (Stated target : stated) {
            double value = target.value(w);
            double allowed = target.control.kind() == Control.Kind.MEAN ? 1e-5 + 1e-9 * offset : 1e-6 * value;
            if (!(value >= target.control.min() - allowed && value <= target.control.max() + allowed)) {
                return target.control.name() + " is " + value + " for " + target.control.min();
            }
        }
        return faultOfSlopes(w, rules);
    }

    /** At the optimum the distance's slopes, by household and off the bounds, are a combination of the targets' own. */
    private String faultOfSlopes(double[] w, SurveyCase rules) {
        Function<IntToDoubleFunction, double[]> byHome = part -> {
            double[] sums = new double[n];
            for (int i = 0; i < n; i++) {
                double ratio = w[i] / base[i];
                sums[home[i]] += ratio > (rules.bounded ? 0.5 : 0) + 1e-9 && (!rules.bounded || ratio < 2 - 1e-9)
                        ? part.applyAsDouble(i)
                        : 0;
            }
            return sums;
        };
        List<double[]> basis = new ArrayList<>();
        extend(basis, byHome.apply(i -> 1));
        for (Stated target : stated) {
            double centre = target.control.kind() == Control.Kind.MEAN ? target.control.min() : target.value(w);
            extend(
                    basis,
                    byHome.apply(i ->
                            target.numerator[i] - (target.denominator == null ? 0 : centre * target.denominator[i])));
        }
        double left = extend(basis, byHome.apply(i -> rules.linear ? w[i] / base[i] - 1 : Math.log(w[i] / base[i])));
        return left <= 1e-4 ? null : "the targets leave a slope of " + left + " unexplained";
    }

    /** Takes an orthonormal basis out of a vector, adds what is left to the basis, and returns its length. */
    private static double extend(List<double[]> basis, double[] v) {
        for (double[] unit : basis) {
            double along = IntStream.range(0, v.length)
                    .mapToDouble(i -> unit[i] * v[i])
                    .sum();
            Arrays.setAll(v, i -> v[i] - along * unit[i]);
        }
        double length = Math.sqrt(Arrays.stream(v).map(entry -> entry * entry).sum());
        if (length > 1e-6) {
            basis.add(Arrays.stream(v).map(entry -> entry / length).toArray());
        }
        return length;
    }

    /** Only a ratio that no weights within reach can meet excuses the lack of the nearest weights. */
    static boolean lacksNearest(CalibratedWeights found) {
        return found.status() == Status.INFEASIBLE
                && !found.isNearest()
                && !found.reason().contains("would give no weight");
    }
}
