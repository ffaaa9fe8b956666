package dev.elpis.io.internal.survey;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.survey.SampleSource.Use;
import dev.elpis.io.internal.survey.SampleSource.Wanted;
import dev.elpis.io.internal.table.NumberText;
import dev.elpis.io.internal.table.Row;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Band;
import dev.elpis.solvers.internal.text.Derived;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Refusal;
import dev.elpis.solvers.internal.text.Words;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Chooses the columns of a sample that a calibration needs, reads them, and checks their answers. */
final class Variables {
    private final SampleSource sample;
    private final Row header;
    private final SurveyRequest request;
    private final Set<Wanted> wanted = new LinkedHashSet<>();

    /** The levels that have targets, by column. A word such as NA is an answer only if it is among them. */
    private final Map<Integer, Labels> targeted = new HashMap<>();

    /** The columns each of whose levels must have a target. */
    private final Set<Integer> counted = new HashSet<>();

    private final Set<Integer> banded = new HashSet<>();

    final Map<String, double[]> replicates = new LinkedHashMap<>();

    Variables(SampleSource sample, Row header, SurveyRequest request) {
        this.sample = sample;
        this.header = header;
        this.request = request;
    }

    boolean has(String name) throws FileException {
        return header.find(sample.name(), name) >= 0;
    }

    int column(String name) throws FileException {
        return header.require(sample.name(), name);
    }

    int want(String name, Use use) throws FileException {
        int column = column(name);
        wanted.add(new Wanted(column, use));
        return column;
    }

    /** With {@code whole}, a level of the sample that has no target is a fault of the file, and not of one group. */
    void want(Control control, boolean whole) throws FileException {
        if (control.level().isEmpty()) {
            if (!control.variable().isEmpty()) {
                wantAmount(control.variable());
            }
            return;
        }
        boolean crossed = !has(control.variable());
        String[] names = crossed ? control.variable().split("\\*", -1) : new String[] {control.variable()};
        String[] levels = crossed ? control.level().split("\\*", -1) : new String[] {control.level()};
        if (names.length != levels.length && has(names[0])) {
            throw new FileException(
                    sample.name(),
                    "the target " + control.name() + " needs a level for each of its variables, with * between them");
        }
        for (int k = 0; k < names.length; k++) {
            if (levels[k].isBlank()) {
                wantAmount(names[k]);
                continue;
            }
            int column = want(names[k], Use.LEVELS);
            if (Band.parse(levels[k]).filter(Band::isWide).isPresent()) {
                banded.add(column);
            }
            targeted.computeIfAbsent(column, any -> new Labels()).add(levels[k]);
            if (whole && Arrays.stream(levels).noneMatch(String::isBlank)) {
                counted.add(column);
            }
        }
    }

    /** Wants a numeric column, or those that a product or a function is made of. */
    private void wantAmount(String name) throws FileException {
        String plain =
                has(name) ? name : Derived.parse(name).map(Derived::variable).orElse(name);
        for (String part : has(plain) ? new String[] {plain} : plain.split("\\*", -1)) {
            want(part, Use.AMOUNTS);
        }
    }

    /** Returns whether a level that has no target of its own is a fault. A number may lie in a band. */
    private boolean needsTarget(int column, String cell) {
        return counted.contains(column) && !(banded.contains(column) && !Double.isNaN(Band.numberOf(cell)));
    }

    void wantReplicates() throws FileException {
        List<String> names =
                header.cells().stream().filter(request::isReplicate).toList();
        if (names.isEmpty()) {
            throw Faults.of(
                    sample.name(),
                    Refusal.of("no column other than the base weights matches {replicates} %s", request.replicates));
        }
        for (String name : names) {
            want(name, Use.WEIGHTS);
        }
    }

    Calibration.Builder read() throws IOException {
        SampleSource.Columns columns = sample.read(wanted, this::judge);
        if (columns.respondents() == 0) {
            throw new FileException(sample.name(), "there are no respondents below the header");
        }
        Calibration.Builder builder = Calibration.builder(columns.respondents());
        if (request.ignoreMissing) {
            builder.ignoreMissing();
        }
        for (Wanted one : wanted) {
            String name = header.cell(one.column()).strip();
            if (one.isCategorical()) {
                SampleSource.Levels levels = columns.levels().remove(one.column());
                if (levels != null) {
                    builder.categorical(name, levels.spellings(), answers(one.column(), levels));
                }
                continue;
            }
            double[] values = Objects.requireNonNull(columns.numbers().remove(one));
            for (int i = 0; i < values.length; i++) {
                if (Double.isNaN(values[i])) {
                    admitMissing(i, one.column(), one.use() == Use.AMOUNTS);
                }
            }
            if (one.use() == Use.AMOUNTS) {
                builder.numeric(name, values);
            } else if (Words.key(name).equals(Words.key(request.weight))) {
                builder.baseWeights(values);
            } else {
                replicates.put(name, values);
            }
        }
        return builder;
    }

    private SampleSource.Cell judge(Wanted one, String cell) {
        if (one.isCategorical()
                && !cell.isBlank()
                && targeted.getOrDefault(one.column(), new Labels()).find(cell) >= 0) {
            return SampleSource.Cell.TARGETED;
        }
        boolean allowed = Row.isMissing(cell)
                ? request.ignoreMissing && (one.use() == Use.LEVELS || one.use() == Use.AMOUNTS)
                : one.isCategorical() ? !needsTarget(one.column(), cell) : NumberText.parse(cell) != null;
        return allowed ? SampleSource.Cell.ALLOWED : SampleSource.Cell.REFUSED;
    }

    /** Returns the codes, with −1 for no answer. */
    private int[] answers(int column, SampleSource.Levels levels) throws IOException {
        Labels known = targeted.getOrDefault(column, new Labels());
        boolean isId = wanted.contains(new Wanted(column, Use.IDS));
        int[] codes = levels.codes();
        if (levels.spellings().stream().allMatch(cell -> !cell.isBlank() && known.find(cell) >= 0)) {
            return codes;
        }
        int[] places = new int[levels.spellings().size()];
        Arrays.fill(places, Integer.MIN_VALUE);
        for (int i = 0; i < codes.length; i++) {
            if (places[codes[i]] == Integer.MIN_VALUE) {
                String cell = levels.spellings().get(codes[i]);
                boolean unknown = known.find(cell) < 0;
                boolean missing = cell.isBlank() || (unknown && Row.isMissing(cell));
                if (missing) {
                    admitMissing(i, column, !isId);
                } else if (unknown && needsTarget(column, cell)) {
                    throw sample.fault(
                            i,
                            Refusal.of(
                                    "the level %s of %s has no target",
                                    Faults.quote(cell.strip()),
                                    header.cell(column).strip()));
                }
                places[codes[i]] = missing ? -1 : codes[i];
            }
            codes[i] = places[codes[i]];
        }
        return codes;
    }

    /** Makes a group's name an answer even if it is a word such as NA. */
    void admitGroups(int column, Labels groups) {
        groups.list().forEach(targeted.computeIfAbsent(column, any -> new Labels())::add);
    }

    private void admitMissing(int respondent, int column, boolean isAnswer) throws IOException {
        if (!(isAnswer && request.ignoreMissing)) {
            throw sample.fault(
                    respondent,
                    Refusal.of("the value of %s is missing", header.cell(column).strip())
                            .with(isAnswer ? "; {missing ignore} leaves such answers out of their variable" : ""));
        }
    }
}
