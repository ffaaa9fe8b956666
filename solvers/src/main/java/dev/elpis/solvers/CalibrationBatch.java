package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.engine.BatchRun;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.model.calibration.Likeness;
import dev.elpis.solvers.internal.model.calibration.PreparedSample;
import dev.elpis.solvers.internal.model.calibration.Sample;
import dev.elpis.solvers.internal.model.calibration.Survey;
import dev.elpis.solvers.internal.text.Labels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Many calibrations of one sample: one for each group, and for each of those one for each set of replicate weights.
 * Immutable.
 *
 * <pre>{@code
 * CalibrationBatch areas = CalibrationBatch.builder(sample).group("North", north).group("South", south).build();
 * Elpis.solve(areas, Options.defaults(), part -> part.weights().ifPresent(weights -> save(part.group(), weights)));
 * }</pre>
 *
 * <p>Calibrations whose rows agree share one layout, and a replicate starts from its group's main solution.
 */
public final class CalibrationBatch {
    /** A group's own rows, or null for all. Its controls are found when it is solved, since that may be refused. */
    private record Group(String name, int @Nullable [] rows, Function<Sample, List<Control>> controls) {}

    private record Solved(Part main, @Nullable PreparedSample prepared, List<Control> controls) {}

    /**
     * A group's main weights, and what its replicates start from. That is made late if the batch stopped before the
     * group.
     */
    private record Main(Part main, Supplier<Solved> whole) {}

    private final PreparedSample whole;
    private final double[] base;
    private final List<Control> shared;
    private final List<Group> groups;
    private final List<Map.Entry<String, double[]>> replicates;

    private CalibrationBatch(Builder builder, List<Group> groups) {
        whole = new PreparedSample(builder.sample.sample.snapshot(), builder.sample.rules());
        base = builder.sample.base;
        shared = List.copyOf(builder.sample.controls);
        replicates = List.copyOf(builder.replicates);
        this.groups = groups;
    }

    /** Starts a batch on a sample, with its base weights and its rules. Its own targets hold in every group. */
    public static Builder builder(Calibration.Builder sample) {
        return new Builder(sample);
    }

    /** Returns the groups' names, in the order in which they are solved. */
    public List<String> groups() {
        return groups.stream().map(Group::name).toList();
    }

    /** Returns the number of calibrations. */
    public int size() {
        return groups.size() * (1 + replicates.size());
    }

    void solve(Options options, Consumer<Part> results) {
        try (BatchRun batch = new BatchRun(options)) {
            batch.expect(Input.of(whole, 0, 0, 2 * base.length, () -> null));
            if (replicates.isEmpty()) {
                solveMains(groups, batch, solved -> results.accept(solved.main));
                return;
            }
            for (Group group : groups) {
                List<Main> main = new ArrayList<>();
                solveMains(List.of(group), batch, main::add);
                results.accept(main.get(0).main);
                batch.stream(
                        replicates.size(),
                        null,
                        1,
                        (k, run) -> solveReplicate(main.get(0).whole.get(), replicates.get(k), run),
                        (k, figures, late) -> unstarted(group, replicates.get(k).getKey(), figures, late),
                        (part, k) -> results.accept(part));
            }
        }
    }

    private void solveMains(List<Group> some, BatchRun batch, Consumer<Main> results) {
        batch.<Main>stream(
                some.size(),
                null,
                1,
                (k, run) -> {
                    Solved solved = solveMain(some.get(k), run);
                    return new Main(solved.main, () -> solved);
                },
                (k, figures, late) -> new Main(
                        unstarted(some.get(k), "", figures, () -> late.get().main),
                        () -> late.get().whole.get()),
                (main, k) -> results.accept(main));
    }

    private static Part unstarted(
            Group group, String replicate, Function<Supplier<? extends Result>, Result> figures, Supplier<Part> late) {
        Supplier<CalibratedWeights> found =
                () -> late.get().weights().orElseThrow(() -> new IllegalArgumentException(late.get().refusal));
        CalibratedWeights weights = new CalibratedWeights(
                figures.apply(found), () -> found.get().content.get(), false);
        return new Part(group, replicate, () -> late.get().calibration(), weights, "");
    }

    private Solved solveMain(Group group, Run run) {
        int[] rows = group.rows;
        try {
            Checks.that(rows == null || rows.length > 0, "the sample has no respondents in this group");
            PreparedSample prepared = rows == null ? whole : new PreparedSample(whole.sample.select(rows), whole.rules);
            List<Control> controls = Stream.concat(group.controls.apply(prepared.sample).stream(), shared.stream())
                    .toList();
            return new Solved(solve(group, "", prepared, base, controls, run), prepared, controls);
        } catch (IllegalArgumentException refused) {
            return new Solved(
                    new Part(group, "", Optional::empty, null, String.valueOf(refused.getMessage())), null, List.of());
        }
    }

    private Part solveReplicate(Solved solved, Map.Entry<String, double[]> replicate, Run run) {
        Part main = solved.main;
        if (solved.prepared == null) {
            return new Part(main.group, replicate.getKey(), Optional::empty, null, main.refusal);
        }
        main.weights()
                .filter(weights -> weights.status() == Status.OPTIMAL)
                .map(Result::duals)
                .ifPresent(run::restartFrom);
        try {
            return solve(main.group, replicate.getKey(), solved.prepared, replicate.getValue(), solved.controls, run);
        } catch (IllegalArgumentException refused) {
            return new Part(
                    main.group, replicate.getKey(), Optional::empty, null, String.valueOf(refused.getMessage()));
        }
    }

    private static Part solve(
            Group group, String replicate, PreparedSample prepared, double[] weights, List<Control> controls, Run run) {
        Calibration calibration =
                new Calibration(new Survey(prepared, select(weights, group.rows), controls, !group.name.isEmpty()));
        return new Part(group, replicate, () -> Optional.of(calibration), calibration.solve(run), "");
    }

    private static double[] select(double[] weights, int @Nullable [] rows) {
        return rows == null ? weights : Vectors.over(rows, row -> weights[row]);
    }

    /** The result for one group and one set of base weights. */
    public static final class Part {
        private final Group group;
        private final String replicate;
        private final Supplier<Optional<Calibration>> calibration;
        private final @Nullable CalibratedWeights weights;
        private final String refusal;

        private Part(
                Group group,
                String replicate,
                Supplier<Optional<Calibration>> calibration,
                @Nullable CalibratedWeights weights,
                String refusal) {
            this.group = group;
            this.replicate = replicate;
            this.calibration = calibration;
            this.weights = weights;
            this.refusal = refusal;
        }

        /** Returns the group's name, which is empty in a batch without groups. */
        public String group() {
            return group.name;
        }

        /** Returns the replicate's name, which is empty for the main weights. */
        public String replicate() {
            return replicate;
        }

        /**
         * Returns the respondents that the weights belong to, counted from 0, unless the group uses the whole sample.
         */
        public Optional<int[]> respondents() {
            return Optional.ofNullable(group.rows).map(int[]::clone);
        }

        /**
         * Returns the problem, unless it was refused. If the batch stopped before this part, whose weights then have no
         * passes, it is made now.
         */
        public Optional<Calibration> calibration() {
            return calibration.get();
        }

        /** Returns the answer, with a status of its own, unless the problem was refused. */
        public Optional<CalibratedWeights> weights() {
            return Optional.ofNullable(weights);
        }

        /** Returns why the targets do not fit this group's sample, or "" if they do. */
        public String refusal() {
            return refusal;
        }
    }

    /** Collects the groups and the replicates. It copies the arrays that it is given. */
    public static final class Builder {
        private final Calibration.Builder sample;
        private final Labels names = new Labels();
        private final List<Function<Sample, List<Control>>> controls = new ArrayList<>();
        private final List<Map.Entry<String, double[]>> replicates = new ArrayList<>();
        private String splitBy = "";

        private Builder(Calibration.Builder sample) {
            this.sample = sample;
        }

        /**
         * Adds a group with its targets.
         *
         * @throws IllegalArgumentException if there is such a group already
         */
        public Builder group(String name, List<Control> targets) {
            List<Control> own = List.copyOf(targets);
            return add(name, part -> own);
        }

        private Builder add(String name, Function<Sample, List<Control>> targets) {
            Checks.that(names.add(name), "the group " + name + " is given twice");
            controls.add(targets);
            return this;
        }

        /**
         * Adds a group for each level of a variable of another sample, as {@link Calibration.Builder#like} would for
         * its rows.
         *
         * @throws IllegalArgumentException if the reference lacks that variable, or a respondent's level of it
         */
        public Builder groupsLike(Calibration.Builder reference, String by, String... variables) {
            Sample other = reference.sample.snapshot();
            double[] weights = reference.base;
            List<String> matched = List.of(variables);
            boolean relative = sample.hasPopulation();
            List<String> levels = other.factor(by).levels();
            int[][] rows =
                    split(other.factor(by), IntStream.range(0, levels.size()).toArray(), levels.size());
            for (int k = 0; k < rows.length; k++) {
                int[] own = rows[k];
                add(
                        levels.get(k),
                        part -> Likeness.of(part, other.select(own), select(weights, own), matched, relative));
            }
            return this;
        }

        /**
         * Gives each group only the respondents whose level of this categorical variable is the group's name. Otherwise
         * every group uses the whole sample. A level that names no group becomes one more group, which has only the
         * sample's own targets.
         */
        public Builder splitBy(String variable) {
            splitBy = variable;
            return this;
        }

        /**
         * Adds a set of replicate weights, which is calibrated to the same targets as the base weights.
         *
         * @throws IllegalArgumentException if the name is empty, there is not one weight for each respondent, or a
         *     weight is negative or not finite
         */
        public Builder replicate(String name, double... weights) {
            Checks.that(!name.isEmpty(), "a replicate needs a name");
            Checks.length(name, weights.length, sample.base.length);
            Checks.nonNegative(name, weights);
            replicates.add(Map.entry(name, weights.clone()));
            return this;
        }

        /**
         * Returns the batch. Targets that do not fit a group's sample are refused later, for that group alone.
         *
         * @throws IllegalArgumentException if the sample lacks the variable to split by, or a respondent's level of it
         */
        public CalibrationBatch build() {
            Labels all = new Labels();
            names.list().forEach(all::add);
            int[][] rows = null;
            if (!splitBy.isEmpty()) {
                Sample.Categorical factor = sample.sample.factor(splitBy);
                int[] places = factor.levels().stream()
                        .mapToInt(level -> names.find(level) >= 0 ? names.find(level) : all.findOrAdd(level))
                        .toArray();
                rows = split(factor, places, all.size());
            } else if (all.size() == 0) {
                all.add("");
            }
            List<Group> groups = new ArrayList<>();
            boolean lacking = names.size() > 0
                    && sample.controls.stream()
                            .allMatch(control -> control.variable().isEmpty());
            for (int k = 0; k < all.size(); k++) {
                groups.add(new Group(
                        all.list().get(k),
                        rows == null ? null : rows[k],
                        k < controls.size()
                                ? controls.get(k)
                                : part -> {
                                    Checks.that(!lacking, "there are no targets for this group");
                                    return List.of();
                                }));
            }
            return new CalibrationBatch(this, groups);
        }

        private static int[][] split(Sample.Categorical factor, int[] groupOfLevel, int groups) {
            Checks.that(factor.complete(), "every respondent needs a group");
            int[] counts = new int[groups];
            for (int code : factor.codes()) {
                counts[groupOfLevel[code]]++;
            }
            int[][] rows = Arrays.stream(counts).mapToObj(int[]::new).toArray(int[][]::new);
            for (int i = factor.codes().length - 1; i >= 0; i--) {
                int group = groupOfLevel[factor.codes()[i]];
                rows[group][--counts[group]] = i;
            }
            return rows;
        }
    }
}
