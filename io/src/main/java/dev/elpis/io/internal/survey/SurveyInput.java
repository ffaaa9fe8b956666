package dev.elpis.io.internal.survey;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.survey.SampleSource.Use;
import dev.elpis.io.internal.table.NumberText;
import dev.elpis.io.internal.table.Row;
import dev.elpis.io.internal.table.Table;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.CalibrationBatch;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Refusal;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** A sample with its targets, ready to be built as one calibration or as a batch. */
public final class SurveyInput {
    private final SurveyRequest request;
    private final Calibration.Builder builder;
    private final Map<String, double[]> replicates;
    private final boolean split;
    private final Consumer<CalibrationBatch.Builder> groups;

    private SurveyInput(
            SurveyRequest request, Variables variables, Path sample, Consumer<CalibrationBatch.Builder> groups)
            throws FileException {
        this.request = request;
        this.groups = groups;
        split = !request.by.isEmpty() && variables.has(request.by);
        if (split) {
            variables.want(request.by, Use.IDS);
        }
        if (!request.weight.isEmpty()) {
            variables.want(request.weight, Use.WEIGHTS);
        }
        if (!request.household.isEmpty()) {
            variables.want(request.household, Use.IDS);
        }
        for (String column : request.boundColumns.values()) {
            variables.wantBound(column);
        }
        if (!request.replicates.isEmpty()) {
            variables.wantReplicates();
        }
        builder = Faults.naming(sample, variables::read);
        request.applyTo(builder);
        replicates = variables.replicates;
    }

    /** Reads a sample and a table of targets, laid out long or wide. */
    public static SurveyInput of(SampleSource sample, Source file, SurveyRequest request) throws FileException {
        TargetList targets = Faults.naming(file.path, () -> readTargets(sample, file, request));
        Set<String> names = new LinkedHashSet<>(request.columns());
        targets.all().map(Control::variable).distinct().forEach(variable -> {
            names.add(variable);
            names.addAll(List.of(variable.split("\\*")));
        });
        names.remove("");
        Variables variables = new Variables(
                sample, Faults.naming(sample.name(), () -> sample.header(names)), request, targets.decimal);
        boolean grouped = targets.groups.find("") < 0;
        if (!request.by.isEmpty()
                && !grouped
                && !(variables.has(request.by)
                        && targets.all().noneMatch(control -> control.kind() == Control.Kind.TOTAL))) {
            throw Faults.of(
                    file.path,
                    Refusal.of(
                            "there is no column %s for {by}; only shares and means can hold in every group of the sample alike",
                            Faults.quote(request.by)));
        }
        Set<List<String>> seen = new HashSet<>();
        for (Control control : targets.all()
                .filter(one -> seen.add(List.of(one.variable(), one.level())))
                .toList()) {
            variables.want(control, !grouped);
        }
        if (grouped && variables.has(request.by)) {
            variables.admitGroups(variables.want(request.by, Use.IDS), targets.groups);
        }
        SurveyInput input = new SurveyInput(request, variables, sample.name(), batch -> {
            for (int k = 0; grouped && k < targets.groups.size(); k++) {
                batch.group(targets.groups.list().get(k), targets.of(k));
            }
        });
        if (!grouped) {
            targets.all().forEach(input.builder::control);
        }
        return input.withPopulation();
    }

    private static TargetList readTargets(SampleSource sample, Source file, SurveyRequest request) throws IOException {
        TargetRows rows = new TargetRows(
                file,
                Stream.concat(LongTargets.NAMES.stream(), Stream.of(request.by))
                        .filter(name -> !name.isEmpty())
                        .toList(),
                (header, above, row) -> Table.saysTotal(row));
        if (rows.find("variable") >= 0 || rows.find(request.by) < 0) {
            TotalRows.leaveOutOfLong(rows, sample, request);
            return new LongTargets(rows, request).read();
        }
        if (!request.statistics.isEmpty()) {
            throw Refusal.of("{statistics} needs targets with the columns variable and mean");
        }
        TargetRows wide = new TargetRows(file, List.of(request.by), TotalRows.ofWide(sample, request, file.path));
        List<String> names = Stream.concat(
                        request.columns().stream(), WideTargets.possibleVariables(wide.header).stream())
                .toList();
        Row header = Faults.naming(sample.name(), () -> sample.header(names));
        return new WideTargets(wide, header, Faults.naming(sample.name(), sample::spellings)).read(request);
    }

    /**
     * Reads a sample and the reference that it is to be made like. A column of numbers alone gives a total, as does a
     * product of such columns. Any other gives counts.
     */
    public static SurveyInput like(SampleSource sample, SampleSource reference, SurveyRequest request)
            throws FileException {
        if (!request.statistics.isEmpty()) {
            throw Refusal.of("{statistics} names columns of {targets}, so it cannot be combined with {like}");
        }
        if (request.match.isEmpty() || !request.soft.isEmpty()) {
            throw Refusal.of(
                    request.match.isEmpty()
                            ? "{like} needs {match}, with the columns to match"
                            : "{soft} names a column of {targets}, so it cannot be combined with {like}");
        }
        List<String> names = Stream.concat(
                        request.columns().stream(),
                        request.match.stream().flatMap(name -> Arrays.stream(name.split("\\*"))))
                .toList();
        Variables own =
                new Variables(sample, Faults.naming(sample.name(), () -> sample.header(names)), request, Mark.NONE);
        Row header = Faults.naming(reference.name(), () -> reference.header(names));
        Variables other = new Variables(reference, header, request, Mark.NONE);
        List<Set<String>> spellings = Faults.naming(reference.name(), reference::spellings);
        for (String variable : request.match) {
            String[] parts = other.has(variable) ? new String[] {variable} : variable.split("\\*");
            boolean numeric = true;
            for (String part : parts) {
                int column = header.require(reference.name(), part);
                int ownColumn = own.column(part);
                numeric &= !reference.isCategorical(column)
                        && !sample.isCategorical(ownColumn)
                        && (spellings.get(column).stream()
                                        .allMatch(cell -> Row.isMissing(cell) || NumberText.parse(cell) != null)
                                || (holdsDurations(reference, column) && holdsDurations(sample, ownColumn)));
            }
            for (String part : parts) {
                own.want(part, numeric ? Use.AMOUNTS : Use.LEVELS);
                other.want(part, numeric ? Use.AMOUNTS : Use.LEVELS);
            }
        }
        if (!request.weight.isEmpty() && other.has(request.weight)) {
            other.want(request.weight, Use.WEIGHTS);
        }
        if (!request.by.isEmpty()) {
            other.want(request.by, Use.IDS);
        }
        Calibration.Builder model = Faults.naming(reference.name(), other::read);
        String[] match = request.match.toArray(new String[0]);
        SurveyInput input = new SurveyInput(request, own, sample.name(), batch -> {
                    if (!request.by.isEmpty()) {
                        batch.groupsLike(model, request.by, match);
                    }
                })
                .withPopulation();
        if (request.by.isEmpty()) {
            Faults.naming(reference.name(), () -> input.builder.like(model, match));
        }
        return input;
    }

    private static boolean holdsDurations(SampleSource source, int column) throws FileException {
        return Faults.naming(source.name(), () -> source.holdsDurations(column));
    }

    private SurveyInput withPopulation() {
        if (!Double.isNaN(request.population)) {
            Faults.ofFlag("{population}", request.population, total -> builder.control(Control.population(total)));
        }
        return this;
    }

    public Calibration.Builder builder() {
        return builder;
    }

    public boolean isBatch() {
        return !request.by.isEmpty() || !replicates.isEmpty();
    }

    /** Returns whether every group uses the whole sample. */
    public boolean repeatsSample() {
        return !request.by.isEmpty() && !split;
    }

    /** Returns the names of the columns of weights: the main one, then one for each replicate. */
    public List<String> weightColumns() {
        return Stream.concat(Stream.of("weight"), replicates.keySet().stream())
                .map(name -> "calibrated_" + name)
                .toList();
    }

    public CalibrationBatch batch() {
        CalibrationBatch.Builder batch = CalibrationBatch.builder(builder).splitBy(split ? request.by : "");
        groups.accept(batch);
        replicates.forEach(batch::replicate);
        return batch.build();
    }
}
