package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows of one subject, with what each level of the sample contributes to them. */
final class Measure {

    /** A respondent of the level adds slope·amount + offset to the row. */
    private record Share(int row, double slope, double offset) {}

    final Term.Subject subject;
    final int[] rows;

    /** Each respondent's level or −1, and amount or NaN. They are null where the subject has none. */
    final int @Nullable [] codes;

    private final double @Nullable [] amounts;
    private final Share[][] byLevel;
    private final List<Term> terms;

    /** The most entries that a respondent adds. */
    final int width;

    Measure(Sample sample, List<Term> terms, int[] rows) {
        this.terms = terms;
        this.rows = rows;
        subject = terms.get(rows[0]).subject();
        Sample.Categorical factor = subject.factor().isEmpty() ? null : sample.targeted(subject.factor());
        codes = factor == null ? null : factor.codes();
        amounts = subject.isCount() ? null : sample.amount(subject.amount()).values();
        Labels targeted = new Labels();
        List<List<Integer>> own = new ArrayList<>();
        for (int row : rows) {
            if (targeted.add(terms.get(row).level())) {
                own.add(new ArrayList<>());
            }
            own.get(targeted.find(terms.get(row).level())).add(row);
        }
        List<String> levels = factor == null ? List.of("") : factor.levels();
        if (subject.isCount()) {
            requireTargets(
                    levels.stream().filter(level -> targeted.find(level) < 0).toList());
        }
        int[] ofAll = Arrays.stream(rows)
                .filter(row -> terms.get(row).centre() != 0 && !terms.get(row).within())
                .toArray();
        byLevel = levels.stream()
                .mapToInt(targeted::find)
                .mapToObj(place -> shares(place < 0 ? List.of() : own.get(place), ofAll))
                .toArray(Share[][]::new);
        width = Arrays.stream(byLevel).mapToInt(shares -> shares.length).max().orElse(0);
    }

    private void requireTargets(List<String> lacking) {
        String some = Words.some(lacking.size(), 5, k -> subject.factor() + "=" + lacking.get(k))
                + (lacking.size() > 5 ? " levels" : "");
        Checks.that(lacking.isEmpty(), "the sample has respondents with " + some + ", for which there is no target");
    }

    private Share[] shares(List<Integer> own, int[] ofAll) {
        return IntStream.concat(own.stream().mapToInt(row -> row), Arrays.stream(ofAll))
                .distinct()
                .sorted()
                .mapToObj(row -> new Share(
                        row, own.contains(row) ? 1 : 0, 0 - terms.get(row).centre()))
                .toArray(Share[]::new);
    }

    int levels() {
        return byLevel.length;
    }

    boolean hasAnswer(int respondent) {
        return (codes == null || codes[respondent] >= 0) && (amounts == null || !Double.isNaN(amounts[respondent]));
    }

    boolean isInDenominator(int respondent, int row) {
        return hasAnswer(respondent)
                && (!terms.get(row).within()
                        || Arrays.stream(byLevel[codes == null ? 0 : codes[respondent]])
                                .anyMatch(share -> share.row == row));
    }

    boolean agree(int one, int other) {
        return (codes == null || codes[one] == codes[other]) && (amounts == null || amounts[one] == amounts[other]);
    }

    /** Appends a respondent's entries, times a factor, at the place {@code at}. Returns the next free place. */
    int append(int respondent, double factor, int[] index, double[] values, int at) {
        if (!hasAnswer(respondent)) {
            return at;
        }
        double amount = amounts == null ? 1 : amounts[respondent];
        int next = at;
        for (Share share : byLevel[codes == null ? 0 : codes[respondent]]) {
            index[next] = share.row;
            values[next] = factor * (share.slope * amount + share.offset);
            next += values[next] == 0 ? 0 : 1;
        }
        return next;
    }

    /**
     * Sets these rows' plain sums under some weights, and the weights of their denominators. {@code owners} has each
     * weight's respondent, unless all have one.
     */
    void add(double[] weights, int @Nullable [] owners, double[] sums, double[] denominators) {
        double[] mass = new double[byLevel.length];
        double[] total = amounts == null ? mass : new double[byLevel.length];
        for (int k = 0; k < weights.length; k++) {
            int i = owners == null ? k : owners[k];
            int level = codes == null ? 0 : codes[i];
            if (level >= 0 && amounts == null) {
                mass[level] += weights[k];
            } else if (level >= 0 && amounts != null && !Double.isNaN(amounts[i])) {
                mass[level] += weights[k];
                total[level] += weights[k] * amounts[i];
            }
        }
        for (int level = 0; level < byLevel.length; level++) {
            for (Share share : byLevel[level]) {
                sums[share.row] += share.slope * total[level];
                denominators[share.row] += share.slope * mass[level];
            }
        }
        double answered = Vectors.sum(mass);
        for (int row : rows) {
            denominators[row] = terms.get(row).within() ? denominators[row] : answered;
        }
    }
}
