package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.kernel.internal.spi.LogPrior;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.dual.Total;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Model;
import dev.elpis.solvers.internal.model.columns.ColumnModel;
import dev.elpis.solvers.internal.model.columns.Objective;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A ratio is lowered to Σ w·(a − m) = 0, which weights of 0 meet. So ratios that clash show as denominators that
 * vanish. Such rows do not change with the scale of the weights, so they are infeasible if no weights with a fixed sum
 * on their denominators meet them.
 */
public final class Denominators {
    /** A denominator has vanished if it keeps less than this of its share of the base weights. */
    private static final double VANISHED = 1e-5;

    private final Survey survey;
    private final int[] vanished;
    private final double[] before;

    public Denominators(Survey survey, double[] weights) {
        this.survey = survey;
        before = survey.design.sums(survey.base, Workers.SINGLE)[1];
        double[] after = survey.design.sums(weights, Workers.SINGLE)[1];
        double growth = (Double.isNaN(survey.stated.persons)
                        ? Math.max(Vectors.sum(weights), Vectors.sum(survey.base))
                        : survey.stated.persons)
                / Vectors.sum(survey.base);
        vanished = IntStream.range(0, after.length)
                .filter(j -> survey.stated.rows.get(j).centred()
                        && survey.targets.weight(j) == 0
                        && !survey.targets.isFree(j))
                .filter(j -> Math.abs(after[j]) <= VANISHED * growth * before[j])
                .toArray();
    }

    /** Returns the name of a ratio whose denominator has vanished, if there is one. */
    public Optional<String> first() {
        return Arrays.stream(vanished).mapToObj(survey::rowName).findFirst();
    }

    /**
     * Returns the claim for a ratio whose denominator has no respondents. There any number bounds its sum, over no
     * weights at all.
     */
    public Optional<Claim> ofNobody() {
        return Arrays.stream(vanished)
                .filter(j -> before[j] == 0)
                .mapToObj(this::ofNobody)
                .findFirst();
    }

    private Claim ofNobody(int row) {
        double[] y = new double[before.length];
        y[row] = survey.targets.lower(row) == 0 ? 1 : -1;
        Claim.Wording words = (distance, name) -> name.apply(row) + " has a target but no respondents";
        return new Claim(y, survey.targets, direction -> -1, survey::rowName, words);
    }

    /**
     * Returns the problem of the vanished ratios and of the counts of 0, on those denominators. Its answer is its
     * claim, if any.
     */
    public Optional<Model<Optional<Claim>>> alone() {
        if (vanished.length == 0 || survey.rules.limits().allowsNegative()) {
            return Optional.empty();
        }
        boolean[] rows = new boolean[before.length];
        boolean[] members = new boolean[survey.priors.length];
        for (int j = 0; j < rows.length; j++) {
            ControlRows.Row row = survey.stated.rows.get(j);
            rows[j] = row.term().subject().isCount()
                    && row.term().centre() == 0
                    && row.max() == 0
                    && survey.targets.weight(j) == 0;
        }
        for (int j : vanished) {
            rows[j] = true;
            survey.design.markDenominator(j, members);
        }
        double[] priors = Vectors.of(members.length, i -> members[i] ? survey.priors[i] : 0);
        Model<double[]> model = new ColumnModel(
                survey.design.matrix,
                survey.targets.keep(rows),
                Total.exactly(Vectors.sum(priors)),
                Objective.Entropy.of(LogPrior.of(Vectors.map(priors, StrictMath::log)), 0, null));
        return Optional.of(model.andThen(lifted ->
                new Lifted<>(Optional.ofNullable(lifted.evidence().claim()).map(this::reword), lifted.evidence())));
    }

    private Claim reword(Claim claim) {
        int[] rows = Claim.rowsOf(claim.direction(), before.length);
        Claim.Wording words = rows.length == 1
                ? (distance, name) ->
                        "the target " + name.apply(rows[0]) + " is out of the reach of those who count in it"
                : Claim.clash(rows);
        return new Claim(claim.direction(), claim.targets(), claim.support(), survey::rowName, words)
                .adding("; only weights of 0 would do, and a share or a mean of nobody is not met");
    }
}
