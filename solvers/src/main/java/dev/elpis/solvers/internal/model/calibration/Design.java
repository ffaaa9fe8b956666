package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.Checks;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The matrix of a calibration, a row a target, and what its categorical variables say of the total. */
public final class Design {
    /** Respondents that go into the matrix at a time. */
    private static final int BATCH = 256;

    /** A categorical variable: its targets' rows, and the row of each level of the sample. */
    private record Variable(String name, int[] rows, int[] rowOfLevel, int[] codes) {
        int rowOf(int respondent) {
            return rowOfLevel[codes[respondent]];
        }
    }

    /** A direction of ±1 on some targets, and why they clash. */
    record Clash(double[] direction, Claim.Wording wording) {}

    private final List<Margin> targets;
    private final List<Variable> variables = new ArrayList<>();
    private final Matrix matrix;

    public Design(Sample sample, List<Margin> targets) {
        this.targets = List.copyOf(targets);
        Map<String, List<Integer>> rowsByVariable = new LinkedHashMap<>();
        Map<Integer, double[]> numeric = new TreeMap<>();
        Set<List<String>> seen = new HashSet<>();
        for (int row = 0; row < targets.size(); row++) {
            Margin target = targets.get(row);
            Checks.that(
                    seen.add(List.of(Words.key(target.variable()), Words.key(target.level()))),
                    "the target " + target.name() + " is given twice");
            if (target.level().isEmpty()) {
                numeric.put(row, sample.numeric(target.variable()));
            } else {
                rowsByVariable
                        .computeIfAbsent(Words.key(target.variable()), key -> new ArrayList<>())
                        .add(row);
            }
        }
        rowsByVariable.values().forEach(rows -> variables.add(match(sample, rows)));
        matrix = assemble(sample.respondents, numeric);
    }

    private Variable match(Sample sample, List<Integer> rows) {
        String name = targets.get(rows.get(0)).variable();
        Sample.Factor factor = sample.factor(name);
        Map<String, Integer> byLevel = new HashMap<>();
        rows.forEach(row -> byLevel.put(Words.key(targets.get(row).level()), row));
        int[] rowOfLevel = factor.levels().stream()
                .mapToInt(level -> byLevel.getOrDefault(Words.key(level), -1))
                .toArray();
        List<String> missing = IntStream.range(0, rowOfLevel.length)
                .filter(level -> rowOfLevel[level] < 0)
                .mapToObj(factor.levels()::get)
                .toList();
        Checks.that(
                missing.isEmpty(),
                "the sample has respondents with "
                        + missing.stream()
                                .limit(5)
                                .map(level -> name + "=" + level)
                                .collect(Collectors.joining(", "))
                        + (missing.size() > 5 ? " and " + (missing.size() - 5) + " more levels" : "")
                        + ", for which there is no target");
        return new Variable(name, rows.stream().mapToInt(row -> row).toArray(), rowOfLevel, factor.codes());
    }

    private Matrix assemble(int respondents, Map<Integer, double[]> numeric) {
        int[] numericRows = numeric.keySet().stream().mapToInt(row -> row).toArray();
        double[][] numbers = numeric.values().toArray(new double[0][]);
        Matrix.Feed feed = Matrix.feed(targets.size());
        for (int first = 0; first < respondents; first += BATCH) {
            addColumns(feed, first, Math.min(BATCH, respondents - first), numericRows, numbers);
        }
        return feed.build();
    }

    private void addColumns(Matrix.Feed feed, int first, int count, int[] numericRows, double[][] numbers) {
        int[] starts = new int[count + 1];
        int[] rows = new int[count * (variables.size() + numbers.length)];
        double[] values = new double[rows.length];
        int at = 0;
        for (int i = first; i < first + count; i++) {
            for (int v = 0; v < variables.size(); v++) {
                rows[at] = variables.get(v).rowOf(i);
                values[at++] = 1;
            }
            for (int k = 0; k < numbers.length; k++) {
                rows[at] = numericRows[k];
                values[at] = numbers[k][i];
                at += numbers[k][i] == 0 ? 0 : 1;
            }
            starts[i - first + 1] = at;
        }
        feed.addColumns(starts, rows, values);
    }

    List<Margin> targets() {
        return targets;
    }

    Matrix matrix() {
        return matrix;
    }

    public double[] totals(double[] weights) {
        double[] totals = new double[targets.size()];
        matrix.multiply(weights, totals);
        return totals;
    }

    private double sum(Variable variable, ToDoubleFunction<Margin> end) {
        return Arrays.stream(variable.rows)
                .mapToObj(targets::get)
                .mapToDouble(end)
                .sum();
    }

    /** The total that the first variable with exact targets fixes; else one that the tightest variable bounds. */
    Total total(double baseTotal) {
        for (Variable variable : variables) {
            double sum = sum(variable, Margin::max);
            if (sum == sum(variable, Margin::min)) {
                return Total.exactly(Checks.positive("the total of " + variable.name, sum));
            }
        }
        double most = variables.stream()
                .mapToDouble(variable -> sum(variable, Margin::max))
                .min()
                .orElse(Double.POSITIVE_INFINITY);
        double least = variables.stream()
                .mapToDouble(variable -> sum(variable, Margin::min))
                .max()
                .orElse(0);
        Checks.that(most > 0, "the targets leave no weight to distribute");
        // Twice the bound, so that this row never binds and takes no multiplier from the targets.
        return new Total(Double.NEGATIVE_INFINITY, 2 * most, Math.min(most, Math.max(least, baseTotal)));
    }

    /** Returns the rows of the variable that {@link #total} comes from. They add up to a row of ones, or are none. */
    int[] rowsOfTotal() {
        return variables.stream()
                .filter(variable -> sum(variable, Margin::max) == sum(variable, Margin::min))
                .findFirst()
                .or(() -> variables.stream().min(Comparator.comparingDouble(variable -> sum(variable, Margin::max))))
                .map(Variable::rows)
                .orElse(new int[0]);
    }

    /** Looks for a level with a target and no respondents, and for two variables whose totals disagree. */
    @Nullable
    Clash plainClash(double[] base, double tolerance) {
        double[] before = totals(base);
        for (Variable variable : variables) {
            for (int row : variable.rows) {
                double min = targets.get(row).min();
                if (before[row] == 0 && min > 0) {
                    return clash(
                            new int[] {row},
                            new int[0],
                            (distance, name) ->
                                    name.apply(row) + " has a target of " + Words.number(min) + " but no respondents");
                }
            }
        }
        for (Variable larger : variables) {
            for (Variable smaller : variables) {
                double least = sum(larger, Margin::min);
                double most = sum(smaller, Margin::max);
                double apart = (least - most) / Math.sqrt(larger.rows.length + smaller.rows.length);
                if (apart > tolerance * Math.abs(least)) {
                    return clash(
                            larger.rows,
                            smaller.rows,
                            (distance, name) -> "the totals of the variables disagree: " + larger.name + " adds up to "
                                    + (least < sum(larger, Margin::max) ? "at least " : "") + Words.number(least)
                                    + " but " + smaller.name + " to "
                                    + (most > sum(smaller, Margin::min) ? "at most " : "") + Words.number(most));
                }
            }
        }
        return null;
    }

    private Clash clash(int[] up, int[] down, Claim.Wording wording) {
        double[] y = new double[targets.size()];
        for (int row : up) {
            y[row] = 1;
        }
        for (int row : down) {
            y[row] = -1;
        }
        return new Clash(y, wording);
    }
}
