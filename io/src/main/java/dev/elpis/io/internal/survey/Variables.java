package dev.elpis.io.internal.survey;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.survey.SampleSource.Use;
import dev.elpis.io.internal.survey.SampleSource.Wanted;
import dev.elpis.io.internal.table.NumberText;
import dev.elpis.io.internal.table.Row;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Bands;
import dev.elpis.solvers.internal.text.Derived;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Mark;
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

    private final Mark decimalOfTargets;
    private final Map<Integer, TargetedLevels> targeted = new HashMap<>();

    /** The columns of bounds, which nobody may lack. */
    private final Set<Integer> bounds = new HashSet<>();

    final Map<String, double[]> replicates = new LinkedHashMap<>();

    Variables(SampleSource sample, Row header, SurveyRequest request, Mark decimalOfTargets) {
        this.decimalOfTargets = decimalOfTargets;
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

    void wantBound(String name) throws FileException {
        bounds.add(want(name, Use.AMOUNTS));
    }

    private TargetedLevels targeted(int column) {
        return targeted.computeIfAbsent(column, any -> new TargetedLevels());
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
            TargetedLevels own = targeted(want(names[k], Use.LEVELS));
            own.add(levels[k]);
            own.counted |= whole && Arrays.stream(levels).noneMatch(String::isBlank);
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
        if (decimalOfTargets == Mark.COMMA) {
            builder.decimalComma();
        }
        for (Wanted one : wanted) {
            String name = header.cell(one.column()).strip();
            if (one.isCategorical()) {
                SampleSource.Levels levels = columns.levels().remove(one.column());
                if (levels != null) {
                    List<String> spellings =
                            targeted(one.column()).respell(sample, one.column(), levels, decimalOfTargets);
                    builder.categorical(name, spellings, answers(one.column(), spellings, levels.codes()));
                }
                continue;
            }
            double[] values = Objects.requireNonNull(columns.numbers().remove(one));
            for (int i = 0; i < values.length; i++) {
                if (Double.isNaN(values[i])) {
                    admitMissing(i, one);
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

    private SampleSource.Cell judge(Wanted one, Row row) {
        String cell = row.cell(one.column());
        if (one.isCategorical() && targeted(one.column()).has(cell)) {
            return SampleSource.Cell.TARGETED;
        }
        boolean allowed = Row.isMissing(cell)
                ? request.ignoreMissing && isAnswer(one)
                : one.isCategorical() ? !targeted(one.column()).needsTarget(cell) : row.isNumber(one.column());
        return allowed ? SampleSource.Cell.ALLOWED : SampleSource.Cell.REFUSED;
    }

    /** Returns the codes, with −1 for no answer. */
    private int[] answers(int column, List<String> spellings, int[] codes) throws IOException {
        TargetedLevels known = targeted(column);
        if (spellings.stream().allMatch(known::has)) {
            return codes;
        }
        Wanted ids = new Wanted(column, Use.IDS);
        int[] places = new int[spellings.size()];
        Arrays.fill(places, Integer.MIN_VALUE);
        for (int i = 0; i < codes.length; i++) {
            if (places[codes[i]] == Integer.MIN_VALUE) {
                String cell = spellings.get(codes[i]);
                boolean missing = !known.has(cell) && Row.isMissing(cell);
                if (missing) {
                    admitMissing(i, wanted.contains(ids) ? ids : new Wanted(column, Use.LEVELS));
                } else if (!known.has(cell) && known.needsTarget(cell)) {
                    String level = Faults.quote(cell.strip()) + " of "
                            + header.cell(column).strip();
                    String hint =
                            NumberText.parse(cell) == null ? "" : Bands.notUnderstood(known.absentFrom(spellings));
                    throw sample.fault(i, Refusal.of("the level %s has no target%s", level, hint));
                }
                places[codes[i]] = missing ? -1 : codes[i];
            }
            codes[i] = places[codes[i]];
        }
        if (!known.counted && !wanted.contains(ids)) {
            refuseUnreadBands(column, spellings);
        }
        return codes;
    }

    /** Where not every level needs a target, a band that is not understood would pass for a level that nobody has. */
    private void refuseUnreadBands(int column, List<String> spellings) throws FileException {
        TargetedLevels known = targeted(column);
        String unread = Bands.notUnderstood(
                known.absentFrom(spellings).stream().filter(Bands::hasDigit).toList());
        List<String> others = unread.isEmpty()
                ? List.of()
                : spellings.stream()
                        .filter(cell -> !known.has(cell) && Bands.hasDigit(cell))
                        .toList();
        if (!others.isEmpty() && others.stream().allMatch(cell -> NumberText.parse(cell) != null)) {
            throw new FileException(sample.name(), header.cell(column).strip() + " holds numbers" + unread);
        }
    }

    /** Makes a group's name an answer even if it is a word such as NA. */
    void admitGroups(int column, Labels groups) {
        groups.list().forEach(targeted(column)::addGroup);
    }

    /** Only an answer may be left out; not a weight, an id or a bound. */
    private boolean isAnswer(Wanted one) {
        return (one.use() == Use.LEVELS || one.use() == Use.AMOUNTS) && !bounds.contains(one.column());
    }

    private void admitMissing(int respondent, Wanted one) throws IOException {
        if (!(isAnswer(one) && request.ignoreMissing)) {
            String remedy = isAnswer(one)
                    ? "; {missing ignore} leaves such answers out of their variable"
                    : bounds.contains(one.column())
                            ? "; everybody needs a bound, so write one that is too wide to matter"
                            : "";
            String name = header.cell(one.column()).strip();
            throw sample.fault(
                    respondent, Refusal.of("the value of %s is missing", name).with(remedy));
        }
    }
}
