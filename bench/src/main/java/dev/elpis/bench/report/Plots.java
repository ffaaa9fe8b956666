package dev.elpis.bench.report;

import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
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
        chart.getStyler().setYAxisLogarithmic(true).setXAxisLogarithmic(span > 20);
        // Whole decades, since only those get a label.
        DoubleSummaryStatistics all =
                series.values().stream().flatMapToDouble(Arrays::stream).summaryStatistics();
        chart.getStyler()
                .setYAxisMin(Math.pow(10, Math.floor(Math.log10(all.getMin()))))
                .setYAxisMax(Math.pow(10, Math.ceil(Math.log10(all.getMax()))));
        series.forEach((label, y) -> chart.addSeries(label, x, y));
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
