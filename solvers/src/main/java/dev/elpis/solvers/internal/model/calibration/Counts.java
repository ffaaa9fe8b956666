package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** What the variables whose levels share out all respondents say of the total. */
final class Counts {
    /** A direction of ±1 on some targets, and why they clash. */
    record Clash(double[] direction, Claim.Wording wording) {}

    /** The range of the sum of a variable's counts. */
    private record Variable(String name, int[] rows, boolean perHousehold, double least, double most) {}

    private final TargetSet targets;
    private final List<Variable> variables = new ArrayList<>();
    private final List<Variable> ofPersons;

    Counts(Design design, Sample sample, TargetSet targets) {
        this.targets = targets;
        for (Measure measure : design.measures) {
            Term.Subject subject = measure.subject;
            if (subject.isCount()
                    && subject.isComplete(sample)
                    && Arrays.stream(measure.rows)
                            .allMatch(row -> design.terms.get(row).centre() == 0 && targets.weight(row) == 0)) {
                variables.add(new Variable(
                        subject.factor().isEmpty() ? "the population" : subject.factor(),
                        measure.rows,
                        subject.perHousehold(),
                        Arrays.stream(measure.rows).mapToDouble(targets::lower).sum(),
                        Arrays.stream(measure.rows).mapToDouble(targets::upper).sum()));
            }
        }
        ofPersons =
                variables.stream().filter(variable -> !variable.perHousehold).toList();
    }

    /** The first variable with exact targets, or else the one that bounds the total most tightly. */
    private Optional<Variable> ofTotal() {
        return ofPersons.stream()
                .filter(variable -> variable.least == variable.most)
                .findFirst()
                .or(() -> ofPersons.stream().min(Comparator.comparingDouble(Variable::most)));
    }

    /** {@code mayBeEmpty} admits a population of 0, as one area among many may have. */
    Total total(double baseTotal, boolean mayBeEmpty) {
        Variable tightest = ofTotal().orElse(null);
        if (mayBeEmpty && tightest != null && tightest.most == 0) {
            return Total.FREE.withScale(baseTotal);
        }
        if (tightest != null && tightest.least == tightest.most) {
            return Total.exactly(Checks.positive("the total of " + tightest.name, tightest.most));
        }
        double most = tightest == null ? Double.POSITIVE_INFINITY : tightest.most;
        double least = ofPersons.stream().mapToDouble(Variable::least).max().orElse(0);
        Checks.that(most > 0, "the targets leave no weight to distribute");
        // Twice the bound, so that this row never binds and takes no multiplier from the targets.
        return new Total(Double.NEGATIVE_INFINITY, 2 * most, Math.min(most, Math.max(least, baseTotal)));
    }

    boolean leaveNobody() {
        return ofTotal().filter(variable -> variable.most == 0).isPresent();
    }

    /** Returns the rows of the variable that {@link #total} comes from. They add up to a row of ones, or are none. */
    int[] rowsOfTotal() {
        return ofTotal().map(Variable::rows).orElse(new int[0]);
    }

    /** Looks for a level with a target and no respondents, and for two variables whose totals disagree. */
    @Nullable
    Clash plainClash(double[] before, double tolerance) {
        for (Variable variable : variables) {
            for (int row : variable.rows) {
                double min = targets.lower(row);
                if (before[row] == 0 && min > 0) {
                    String lack = " has a target of " + Words.number(min) + " but no respondents";
                    return clash(new int[] {row}, new int[0], (distance, name) -> name.apply(row) + lack);
                }
            }
        }
        Clash worst = null;
        double farthest = tolerance;
        for (Variable larger : variables) {
            for (Variable smaller : variables) {
                double apart = (larger.least - smaller.most)
                        / Math.sqrt(larger.rows.length + smaller.rows.length)
                        / Math.abs(larger.least);
                if (larger.perHousehold == smaller.perHousehold && apart > farthest) {
                    farthest = apart;
                    worst = clash(larger.rows, smaller.rows, new Disagreement(larger, smaller));
                }
            }
        }
        return worst;
    }

    private record Disagreement(Variable larger, Variable smaller) implements Claim.Wording {
        @Override
        public boolean isOfTotals() {
            return true;
        }

        @Override
        public String describe(double distance, IntFunction<String> name) {
            int digits = Words.digitsToTell(larger.least, larger.least - smaller.most);
            return "the totals of the variables disagree: " + larger.name + " adds up to "
                    + (larger.least < larger.most ? "at least " : "")
                    + Words.number(larger.least, digits) + " but " + smaller.name + " to "
                    + (smaller.most > smaller.least ? "at most " : "")
                    + Words.number(smaller.most, digits);
        }
    }

    private Clash clash(int[] up, int[] down, Claim.Wording wording) {
        double[] y = new double[targets.rows()];
        Arrays.stream(up).forEach(row -> y[row] = 1);
        Arrays.stream(down).forEach(row -> y[row] = -1);
        return new Clash(y, wording);
    }
}
