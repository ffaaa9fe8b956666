package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Labels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The controls that make one sample like another. */
public final class Likeness {
    private Likeness() {}

    /**
     * Returns the counts and the totals of some variables in the reference. With {@code relative}, shares and means.
     */
    public static List<Control> of(
            Sample sample, Sample reference, double[] weights, List<String> variables, boolean relative) {
        double whole = Checks.positive(
                "the sum of the reference's weights", Arrays.stream(weights).sum());
        List<Control> controls = new ArrayList<>();
        for (String variable : variables) {
            if (reference.hasAmount(variable)) {
                controls.add(amount(variable, reference.amount(variable), weights, relative));
            } else {
                controls.addAll(
                        levels(variable, sample.factor(variable), reference.factor(variable), weights, relative));
            }
        }
        Predicate<Control> isCount =
                own -> own.kind() == Control.Kind.TOTAL && !own.level().isEmpty();
        if (!relative && controls.stream().noneMatch(isCount)) {
            controls.add(Control.population(whole));
        }
        return controls;
    }

    private static Control amount(String variable, Sample.Amount amount, double[] weights, boolean relative) {
        // These statistics compensate their sums. Plain ones would make the variables disagree about the total.
        DoubleSummaryStatistics amounts = new DoubleSummaryStatistics();
        DoubleSummaryStatistics mass = new DoubleSummaryStatistics();
        for (int i = 0; i < weights.length; i++) {
            if (!Double.isNaN(amount.values()[i])) {
                amounts.accept(weights[i] * amount.values()[i]);
                mass.accept(weights[i]);
            }
        }
        double sum = amounts.getSum();
        double answered = mass.getSum();
        Checks.that(answered > 0, "nobody in the reference answered " + variable);
        return relative || !amount.complete()
                ? Control.mean(variable, "", sum / answered)
                : Control.total(variable, "", sum);
    }

    /** A level that only the sample has gets a count of 0. */
    private static List<Control> levels(
            String variable, Sample.Categorical own, Sample.Categorical other, double[] weights, boolean relative) {
        Labels levels = new Labels();
        other.levels().forEach(levels::add);
        own.levels().stream().filter(level -> levels.find(level) < 0).forEach(levels::add);
        List<DoubleSummaryStatistics> sums = Stream.generate(DoubleSummaryStatistics::new)
                .limit(levels.size())
                .toList();
        for (int i = 0; i < weights.length; i++) {
            if (other.codes()[i] >= 0) {
                sums.get(other.codes()[i]).accept(weights[i]);
            }
        }
        double[] counts =
                sums.stream().mapToDouble(DoubleSummaryStatistics::getSum).toArray();
        double answered = Vectors.sum(counts);
        Checks.that(answered > 0, "nobody in the reference answered " + variable);
        return IntStream.range(0, counts.length)
                .mapToObj(k -> relative || !other.complete()
                        ? Control.share(variable, levels.list().get(k), counts[k] / answered)
                        : Control.total(variable, levels.list().get(k), counts[k]))
                .toList();
    }
}
