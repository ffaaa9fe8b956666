package dev.elpis.bench.report;

import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.CategoryChart;
import org.knowm.xchart.CategoryChartBuilder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.internal.chartpart.Chart;
import org.knowm.xchart.style.AxesChartStyler;
import org.knowm.xchart.style.Styler;

/** Draws charts into the results' folder, and returns the Markdown that shows them. */
public record Plots(Path folder) {
    /** Colours that stay apart for colour-blind readers. */
    private static final Color[] COLOURS = IntStream.of(0x0072B2, 0xE69F00, 0x009E73, 0xD55E00, 0xCC79A7, 0x56B4E9)
            .mapToObj(Color::new)
            .toArray(Color[]::new);

    /** Lines with a logarithmic y axis; the x axis is so too if it spans more than a factor of 20. */
    public String lines(
            String name, String title, String xTitle, String yTitle, double[] x, Map<String, double[]> series)
            throws IOException {
        Map<String, double[][]> curves = new LinkedHashMap<>();
        series.forEach((label, y) -> curves.put(label, new double[][] {x, y}));
        return curves(name, title, xTitle, yTitle, true, curves);
    }

    /** The same where each line has its own x before its y, and the y axis may be a linear one from 0. Without lines it draws nothing. */
    public String curves(
            String name, String title, String xTitle, String yTitle, boolean log, Map<String, double[][]> series)
            throws IOException {
        if (series.isEmpty()) {
            return "";
        }
        double[] x = series.values().stream()
                .flatMapToDouble(line -> Arrays.stream(line[0]))
                .toArray();
        XYChart chart = new XYChartBuilder()
                .width(820)
                .height(480)
                .title(title)
                .xAxisTitle(xTitle)
                .yAxisTitle(yTitle)
                .build();
        style(chart.getStyler());
        double span =
                Arrays.stream(x).max().orElseThrow() / Arrays.stream(x).min().orElseThrow();
        chart.getStyler().setYAxisLogarithmic(log).setXAxisLogarithmic(span > 20);
        // Whole decades, since only those get a label.
        DoubleSummaryStatistics all = series.values().stream()
                .flatMapToDouble(line -> Arrays.stream(line[1]))
                .summaryStatistics();
        chart.getStyler()
                .setYAxisMin(log ? Math.pow(10, Math.floor(Math.log10(all.getMin()))) : 0)
                .setYAxisMax(log ? Math.pow(10, Math.ceil(Math.log10(all.getMax()))) : 1.1 * all.getMax());
        series.forEach((label, line) -> chart.addSeries(label, line[0], line[1]));
        return save(chart, name, title);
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
        styler.setChartBackgroundColor(Color.WHITE)
                .setSeriesColors(COLOURS)
                .setLegendPosition(Styler.LegendPosition.OutsideS)
                .setLegendLayout(Styler.LegendLayout.Horizontal)
                .setLegendBorderColor(Color.WHITE);
    }

    private String save(Chart<?, ?> chart, String name, String title) throws IOException {
        BitmapEncoder.saveBitmap(chart, folder.resolve(name + ".png").toString(), BitmapEncoder.BitmapFormat.PNG);
        return "![" + title + "](" + name + ".png)";
    }
}
