package dev.elpis.cli;

import dev.elpis.io.internal.matrix.SoftMiss;
import dev.elpis.io.internal.survey.SurveyRequest;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.IntFunction;

/** What the report says of calibrated weights. */
final class WeightFigures {
    private static final double[] QUANTILES = {0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99};

    private WeightFigures() {}

    static Report report(Calibration calibration, CalibratedWeights weights, SurveyRequest request) {
        List<Control> controls = calibration.controls();
        IntFunction<String> name = row -> controls.get(row).name();
        Report report = new Report(weights, name, name::apply);
        weights.infeasibility()
                .ifPresent(proof ->
                        report.suggest(request.remedy(proof, calibration).to(Phrase.Reader.COMMAND)));
        if (weights.isNearest()) {
            report.markNearest();
        }
        if (!calibration.notes().isEmpty()) {
            report.addField("notes", calibration.notes());
        }
        if (report.hasAnswer()) {
            SoftMiss.of(calibration, weights).ifPresent(miss -> report.addSoftMiss(miss, name.apply(miss.row())));
            addTargets(report, controls, weights);
            addRatios(report, weights);
        }
        return report;
    }

    private static void addTargets(Report report, List<Control> controls, CalibratedWeights weights) {
        double[] before = weights.totalsBefore();
        double[] after = weights.totalsAfter();
        boolean misses = weights.isNearest() || controls.stream().anyMatch(control -> control.standardError() > 0);
        String format = "%-"
                + controls.stream().mapToInt(control -> name(control).length()).reduce(6, Math::max)
                + "s %22s %14s %14s" + (misses ? " %14s" : "");
        List<Map<String, Object>> rows = new ArrayList<>();
        report.addText("");
        report.addText(String.format(format, "target", "wanted", "before", "after", "miss"));
        for (int k = 0; k < before.length; k++) {
            Control control = controls.get(k);
            double miss = after[k] - Math.max(control.min(), Math.min(control.max(), after[k]));
            String shown = show(control, Math.abs(miss) < 1e-7 * Math.abs(after[k]) ? 0 : miss);
            report.addText(format.formatted(
                    name(control), range(control), show(control, before[k]), show(control, after[k]), shown));
            Map<String, Object> row = new TreeMap<>(Map.of("variable", control.variable(), "level", control.level()));
            row.putAll(Map.of("min", control.min(), "max", control.max(), "before", before[k], "after", after[k]));
            if (control.kind() != Control.Kind.TOTAL) {
                row.put("kind", control.kind().name().toLowerCase(Locale.ROOT));
            }
            if (control.isPerHousehold()) {
                row.put("per", "household");
            }
            if (misses) {
                row.put("miss", miss);
            }
            rows.add(row);
        }
        report.addText("");
        report.addField("targets", rows);
    }

    private static void addRatios(Report report, CalibratedWeights weights) {
        double[] quantiles = weights.ratioQuantiles(QUANTILES);
        Map<String, Object> byPercent = new LinkedHashMap<>();
        StringJoiner text = new StringJoiner(", ", "their quantiles ", "");
        for (int k = 0; k < quantiles.length; k++) {
            byPercent.put(Words.number(QUANTILES[k]), quantiles[k]);
            text.add(Words.number(100 * QUANTILES[k]) + " %: " + Words.number(quantiles[k], 4));
        }
        int onBounds = weights.weightsOnBounds();
        report.addText("weight ratios from " + Words.number(weights.minRatio(), 4) + " to "
                + Words.number(weights.maxRatio(), 4) + ", with " + onBounds + (onBounds == 1 ? " weight" : " weights")
                + " on a bound");
        report.addText(text.toString());
        report.addText("effective sample size " + Words.number(weights.effectiveSampleSize(), 6) + ", design effect "
                + Words.number(weights.designEffect(), 4));
        report.addField("min_ratio", weights.minRatio());
        report.addField("max_ratio", weights.maxRatio());
        report.addField("ratio_quantiles", byPercent);
        report.addField("weights_on_bounds", onBounds);
        report.addField("effective_sample_size", weights.effectiveSampleSize());
        report.addField("design_effect", weights.designEffect());
    }

    private static String name(Control control) {
        return (control.kind() == Control.Kind.MEAN ? "mean " : "") + control.name();
    }

    private static String show(Control control, double value) {
        return control.kind() == Control.Kind.SHARE ? Words.number(100 * value, 6) + " %" : Words.number(value, 8);
    }

    private static String range(Control control) {
        String min = show(control, control.min());
        String max = show(control, control.max());
        return control.min() == control.max()
                ? min
                : Double.isInfinite(control.max())
                        ? "at least " + min
                        : Double.isInfinite(control.min()) ? "at most " + max : min + " to " + max;
    }
}
