package dev.elpis.io.internal.survey;

import dev.elpis.io.internal.survey.SampleSource.Level;
import dev.elpis.io.internal.table.NumberText;
import dev.elpis.io.internal.table.Row;
import dev.elpis.solvers.internal.text.Bands;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Mark;
import dev.elpis.solvers.internal.text.Numeral;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The levels of one column that have targets. A word such as NA is an answer only if it is among them. */
final class TargetedLevels {
    /** Whole numbers from here on are codes, of which a double may not tell two apart. */
    private static final double MAX_NUMBER = 1e15;

    /** Whether each level of the sample must have a target. */
    boolean counted;

    private final Labels labels = new Labels();
    private boolean banded;

    void add(String level) {
        banded |= labels.add(level) && !banded && Bands.isBand(level);
    }

    void addGroup(String name) {
        labels.add(name);
    }

    boolean has(String cell) {
        return labels.size() > 0 && !cell.isBlank() && labels.find(cell) >= 0;
    }

    /** Returns whether a level that has no target of its own is a fault. A number may lie in a band. */
    boolean needsTarget(String cell) {
        return counted && !(banded && NumberText.parse(cell) != null);
    }

    /** Returns the levels that no cell is. */
    List<String> absentFrom(List<String> cells) {
        return labels.without(cells);
    }

    /**
     * Returns the levels of the sample so that the solver, which knows neither file, finds their targets: spelled as
     * the target with the same value is, or as a plain number for the bands.
     *
     * @param decimal the decimal mark of the targets' table
     */
    List<String> respell(SampleSource sample, int column, SampleSource.Levels levels, Mark decimal) throws IOException {
        List<String> spellings = new ArrayList<>(levels.levels().size());
        for (Level level : levels.levels()) {
            String stored = level.type().stored();
            spellings.add(has(stored) && !has(level.spelling()) ? stored : level.spelling());
        }
        if (labels.size() == 0 || spellings.stream().allMatch(this::isSettled)) {
            return spellings;
        }
        Map<Double, String> byValue = new HashMap<>();
        for (String level :
                absentFrom(spellings.stream().filter(this::isSettled).toList())) {
            Numeral number = Bands.isBand(level) ? null : NumberText.parse(level);
            if (number != null && Math.abs(number.under(decimal)) < MAX_NUMBER) {
                byValue.merge(number.under(decimal), level, (one, other) -> "");
            }
        }
        double[] values = banded || !byValue.isEmpty() ? sample.numbersOf(column, levels) : new double[0];
        for (int k = 0; k < values.length; k++) {
            if (!Double.isNaN(values[k]) && !isSettled(spellings.get(k))) {
                String target = byValue.getOrDefault(values[k], "");
                spellings.set(k, !target.isEmpty() ? target : banded ? NumberText.format(values[k]) : spellings.get(k));
            }
        }
        return spellings;
    }

    /** Beside bands, 1.200 must not find the level 1.2 before its file has said which number it is. */
    private boolean isSettled(String cell) {
        return Row.isMissing(cell) || (banded && NumberText.parse(cell) != null ? labels.hasSpelling(cell) : has(cell));
    }
}
