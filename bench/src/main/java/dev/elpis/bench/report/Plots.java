package dev.elpis.bench.report;

import java.awt.BasicStroke;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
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

        /** A logarithmic axis has whole decades, since only those get a label. A linear one has 0. */
        private double[] limits(DoubleStream values) {
            DoubleSummaryStatistics all = values.summaryStatistics();
            if (!log) {
                return counting
                        ? new double[] {all.getMin(), all.getMax()}
                        : new double[] {Math.min(0, 1.1 * all.getMin()), Math.max(0, 1.1 * all.getMax())};
            }
            double low = Math.floor(Math.log10(all.getMin()));
            return new double[] {Math.pow(10, low), Math.pow(10, Math.max(low + 1, Math.ceil(Math.log10(all.getMax()))))
            };
        }

        private String label(double value) {
            if (!log) {
                return counting && value != Math.rint(value)
                        ? " "
                        : value == Math.rint(value) ? Section.cell((long) value) : Section.cell(value);
            }
            long power = Math.round(Math.log10(value));
            return "10"
                    + Long.toString(power)
                            .chars()
                            .mapToObj(c -> c == '-' ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹".substring(c - '0', c - '0' + 1))
                            .collect(Collectors.joining());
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
        double[] up = y.limits(curves.stream().flatMapToDouble(curve -> Arrays.stream(curve.y())));
        style(chart.getStyler());
        chart.getStyler()
                .setXAxisLogarithmic(x.log)
                .setXAxisMin(across[0])
                .setXAxisMax(across[1])
                .setxAxisTickLabelsFormattingFunction(x::label)
                .setYAxisLogarithmic(y.log)
                .setYAxisMin(up[0])
                .setYAxisMax(up[1])
                .setyAxisTickLabelsFormattingFunction(y::label);
        int lines = 0;
        int guides = 0;
        for (Curve curve : curves) {
            XYSeries series = chart.addSeries(curve.label(), curve.x(), curve.y());
            Color colour = curve.guide() ? guides == 0 ? Color.BLACK : Color.GRAY : COLOURS[lines % COLOURS.length];
            series.setMarker(
                            curve.guide() || curve.x().length > MAX_MARKERS
                                    ? SeriesMarkers.NONE
                                    : MARKERS[lines % MARKERS.length])
                    .setMarkerColor(colour);
            series.setLineColor(colour).setLineStyle(curve.guide() ? SeriesLines.DASH_DASH : SeriesLines.SOLID);
            addErrorBars(chart, curve, colour, up);
            guides += curve.guide() ? 1 : 0;
            lines += curve.guide() ? 0 : 1;
        }
        return save(chart, name, title);
    }

    /**
     * XChart's own bars fail where they reach below a logarithmic axis, so each is a short line that ends at the frame.
     */
    private static void addErrorBars(XYChart chart, Curve curve, Color colour, double[] frame) {
        for (int k = 0; k < curve.errors().length; k++) {
            if (curve.errors()[k] > 0) {
                double[] ends = {
                    Math.max(frame[0], curve.y()[k] - curve.errors()[k]),
                    Math.min(frame[1], curve.y()[k] + curve.errors()[k])
                };
                XYSeries bar =
                        chart.addSeries(curve.label() + " " + k, new double[] {curve.x()[k], curve.x()[k]}, ends);
                bar.setMarker(SeriesMarkers.NONE)
                        .setLineColor(colour)
                        .setLineStyle(new BasicStroke(1))
                        .setShowInLegend(false);
            }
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
