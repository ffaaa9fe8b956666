package dev.elpis.solvers.internal.model.calibration;

import dev.elpis.solvers.Control;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A sample with its rules. It keeps its last design, so that other weights and other totals share one layout.
 * Thread-safe.
 */
public final class PreparedSample {
    public final Sample sample;
    public final Rules rules;
    private @Nullable Design last;

    /** The targets' variables and levels of the last call of {@link #banded}, and its answer. */
    private Map.@Nullable Entry<List<String>, PreparedSample> lastBanded;

    public PreparedSample(Sample sample, Rules rules) {
        this.sample = sample;
        WeightLimits limits = rules.limits().on(sample);
        this.rules = new Rules(
                rules.distance(), limits, rules.household(), rules.rescale(), rules.nearest(), rules.decimalComma());
        rules.distance().check(this.rules.limits(), rules.household());
    }

    /** Returns this sample with the bands that some controls name. */
    PreparedSample banded(List<Control> controls) {
        List<String> names = controls.stream().map(Control::name).toList();
        synchronized (this) {
            if (lastBanded == null || !lastBanded.getKey().equals(names)) {
                Sample own = new Banding(sample, rules.decimalComma()).of(controls);
                lastBanded = Map.entry(names, own.hasBands() ? new PreparedSample(own, rules) : this);
            }
            return lastBanded.getValue();
        }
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
