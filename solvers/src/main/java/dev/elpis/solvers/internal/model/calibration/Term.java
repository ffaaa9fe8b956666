package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.List;

/**
 * What a row of the matrix adds up. A respondent who answered contributes an amount, or 1, if they are in the level. A
 * row for a ratio also subtracts the centre from everybody in its denominator, so that its target is 0.
 *
 * @param within whether the denominator is the level, rather than all who answered
 */
record Term(Subject subject, String level, double centre, boolean within) {
    /**
     * A categorical variable, a numeric one, or both. A name is empty where there is none, so the population has
     * neither.
     */
    record Subject(String factor, String amount, boolean perHousehold) {
        boolean isCount() {
            return amount.isEmpty();
        }

        boolean isComplete(Sample sample) {
            return (factor.isEmpty() || sample.targeted(factor).complete())
                    && (amount.isEmpty() || sample.amount(amount).complete());
        }

        Subject asKey() {
            return new Subject(Words.key(factor), Words.key(amount), perHousehold);
        }
    }

    /** Returns the plain sum that a control names. */
    static Term of(Control control, Sample sample) {
        String variable = control.variable();
        boolean households = control.isPerHousehold();
        if (control.level().isEmpty()) {
            return new Term(new Subject("", variable, households), "", 0, false);
        }
        List<String> names = new ArrayList<>(List.of(variable.split("\\*", -1)));
        List<String> levels = new ArrayList<>(List.of(Words.key(control.level()).split("\\*", -1)));
        int numeric = levels.indexOf("");
        if (numeric < 0 || names.size() != levels.size() || sample.hasFactor(variable)) {
            return new Term(new Subject(variable, "", households), control.level(), 0, false);
        }
        String amount = names.remove(numeric).strip();
        levels.remove(numeric);
        return new Term(new Subject(String.join("*", names), amount, households), String.join("*", levels), 0, false);
    }

    Term centred(double ratio, boolean withinLevel) {
        return new Term(subject, level, ratio, withinLevel);
    }
}
