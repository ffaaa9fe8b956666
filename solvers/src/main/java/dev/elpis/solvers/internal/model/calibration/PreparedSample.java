package dev.elpis.solvers.internal.model.calibration;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A sample with its rules. It keeps its last design, so that other weights and other totals share one layout. Thread-safe. */
public final class PreparedSample {
    public final Sample sample;
    public final Rules rules;
    private @Nullable Design last;

    public PreparedSample(Sample sample, Rules rules) {
        this.sample = sample;
        this.rules = rules;
    }

    Design design(List<Term> terms) {
        synchronized (this) {
            if (last != null && last.terms.equals(terms)) {
                return last;
            }
        }
        Design design =
                new Design(sample, terms, rules.household(), rules.limits().onRatiosAlone());
        synchronized (this) {
            last = design;
        }
        return design;
    }
}
