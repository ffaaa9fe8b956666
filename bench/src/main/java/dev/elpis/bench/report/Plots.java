package dev.elpis.bench.report;

import dev.elpis.kernel.internal.util.Vectors;
import java.awt.BasicStroke;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.CategoryChartBuilder;
import org.knowm.xchart.VectorGraphicsEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.XYSeries;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.AxesChartStyler;
import org.knowm.xchart.style.Styler;
import org.knowm.xchart.style.lines.SeriesLines;
import org.knowm.xchart.style.markers.Marker;
import org.knowm.xchart.style.markers.SeriesMarkers;

/**
 * Draws charts into a folder, and returns the Markdown that shows them.
 *
 * @param prefix what the names of the files start with
 * @param svg whether each chart comes as SVG beside its PNG
 */
public record Plots(Path folder, String prefix, boolean svg) {
    /** Colours that stay apart for colour-blind readers. */
    private static final Color[] COLOURS = IntStream.of(0x0072B2, 0xE69F00, 0x009E73, 0xD55E00, 0xCC79A7, 0x56B4E9)
            .mapToObj(Color::new)
            .toArray(Color[]::new);

    private static final Marker[] MARKERS = {
        SeriesMarkers.CIRCLE,
        SeriesMarkers.SQUARE,
        SeriesMarkers.DIAMOND,
        SeriesMarkers.TRIANGLE_UP,
        SeriesMarkers.TRIANGLE_DOWN,
        SeriesMarkers.PLUS
    };
    private static final int MAX_MARKERS = 30;

    /** An axis with its title. A counting one has labels only at whole numbers. */
    public record Axis(String title, boolean log, boolean counting) {
        public static Axis linear(String title) {
            return new Axis(title, false, false);
        }

        public static Axis counting(String title) {
            return new Axis(title, false, true);
        }

        public static Axis log(String title) {
            return new Axis(title, true, false);
        }

        boolean holds(double value) {
            return Double.isFinite(value) && (!log || value > 0);
        }

        /** XChart's logarithmic axes take no labels of our own, so they are drawn as linear ones of the exponents. */
        private double place(double value) {
            return log ? Math.log10(Math.max(0, value)) : value;
        }

        /** A logarithmic axis has whole decades, since only those get a label. A linear one has 0. */
        private double[] limits(DoubleStream values) {
            DoubleSummaryStatistics all = values.map(this::place).summaryStatistics();
            double low = Math.floor(all.getMin() + 0.01);
            return log || counting
                    ? new double[] {low, Math.max(low + 1, Math.ceil(all.getMax() - 0.01))}
                    : new double[] {Math.min(0, 1.1 * all.getMin()), Math.max(0, 1.1 * all.getMax())};
        }

        private String label(double place) {
            long whole = Math.round(place);
            if (Math.abs(place - whole) > 1e-9) {
                return log || counting ? " " : Section.cell(place);
            }
            StringBuilder power = new StringBuilder("10");
            Long.toString(whole)
                    .chars()
                    .forEach(sign -> power.append("⁻⁰¹²³⁴⁵⁶⁷⁸⁹".charAt("-0123456789".indexOf(sign))));
            return log ? power.toString() : Section.cell(whole);
        }
    }

    /** Draws lines. If no measured line has two points, it draws nothing. */
    public String curves(String name, String title, Axis x, Axis y, List<Curve> curves) throws IOException {
        return curves.stream()
                        .anyMatch(curve -> !curve.guide() && curve.within(x, y).x().length > 1)
                ? points(name, title, x, y, curves)
                : "";
    }

    /** The same for a plot in which single points have a meaning. */
    public String points(String name, String title, Axis x, Axis y, List<Curve> given) throws IOException {
        List<Curve> curves = given.stream()
                .map(curve -> curve.within(x, y))
                .filter(curve -> curve.x().length > 0)
                .toList();
        XYChart chart = new XYChartBuilder()
                .width(900)
                .height(500)
                .title(title)
                .xAxisTitle(x.title)
                .yAxisTitle(y.title)
                .build();
        double[] across = x.limits(curves.stream().flatMapToDouble(curve -> Arrays.stream(curve.x())));
        double[] up = y.limits(curves.stream().flatMapToDouble(Curve::heights));
        style(chart.getStyler());
        chart.getStyler()
                .setXAxisMin(across[0])
                .setXAxisMax(across[1])
                .setxAxisTickLabelsFormattingFunction(x::label)
                .setYAxisMin(up[0])
                .setYAxisMax(up[1])
                .setyAxisTickLabelsFormattingFunction(y::label);
        chart.getStyler().setXAxisTickMarkSpacingHint(x.log ? 60 : 110);
        int lines = 0;
        for (Curve curve : curves) {
            XYSeries series =
                    chart.addSeries(curve.label(), Vectors.map(curve.x(), x::place), Vectors.map(curve.y(), y::place));
            Color colour = curve.guide() ? Color.BLACK : COLOURS[lines % COLOURS.length];
            series.setMarker(
                            curve.guide() || curve.x().length > MAX_MARKERS
                                    ? SeriesMarkers.NONE
                                    : MARKERS[lines % MARKERS.length])
                    .setMarkerColor(colour);
            series.setLineColor(colour).setLineStyle(curve.guide() ? SeriesLines.DASH_DASH : SeriesLines.SOLID);
            // The bars of different curves stand side by side.
            double aside = x.counting ? 0.005 * (across[1] - across[0]) * (lines % 2 == 0 ? -lines : lines + 1) / 2 : 0;
            for (int k = 0; k < curve.errors().length; k++) {
                double low = Math.max(up[0], y.place(curve.y()[k] - curve.errors()[k]));
                double high = Math.min(up[1], y.place(curve.y()[k] + curve.errors()[k]));
                addErrorBar(chart, x.place(curve.x()[k]) + aside, low, high, colour);
            }
            lines += curve.guide() ? 0 : 1;
        }
        return save(chart, name, title);
    }

    /** XChart's own bars are symmetric, which those on a logarithmic axis are not. */
    private static void addErrorBar(XYChart chart, double x, double low, double high, Color colour) {
        if (low < high) {
            chart.addSeries("bar " + chart.getSeriesMap().size(), new double[] {x, x}, new double[] {low, high})
                    .setMarker(SeriesMarkers.NONE)
                    .setLineColor(colour)
                    .setLineStyle(new BasicStroke(1))
                    .setShowInLegend(false);
        }
    }

    /** Bars at the medians, with half of each range as the error. */
    public String bars(
            String name, String title, String yTitle, List<String> categories, Map<String, List<Sample>> series)
            throws IOException {
        CategoryChart chart = new CategoryChartBuilder()
                .width(900)
                .height(480)
                .title(title)
                .yAxisTitle(yTitle)
                .build();
        style(chart.getStyler());
        chart.getStyler()
                .setPlotGridVerticalLinesVisible(false)
                .setYAxisMin(0.0)
                .setErrorBarsColor(Color.BLACK);
        series.forEach((label, samples) -> chart.addSeries(
                label,
                categories,
                samples.stream().map(Sample::median).toList(),
                samples.stream()
                        .map(sample -> (sample.max() - sample.min()) / 2)
                        .toList()));
        return save(chart, name, title);
    }

    private static void style(AxesChartStyler styler) {
        styler.setPlotGridLinesColor(new Color(0xE4E4E4)).setPlotGridLinesStroke(new BasicStroke(1));
        styler.setChartBackgroundColor(Color.WHITE)
                .setSeriesColors(COLOURS)
                .setLegendPosition(Styler.LegendPosition.OutsideE)
                .setLegendBorderColor(Color.WHITE);
    }

    private String save(Chart<?, ?> chart, String name, String title) throws IOException {
        String file = folder.resolve(prefix + name).toString();
        BitmapEncoder.saveBitmap(chart, file + ".png", BitmapEncoder.BitmapFormat.PNG);
        if (svg) {
            VectorGraphicsEncoder.saveVectorGraphic(
                    chart, file + ".svg", VectorGraphicsEncoder.VectorGraphicsFormat.SVG);
        }
        return "![" + title + "](" + prefix + name + ".png)";
    }
}
