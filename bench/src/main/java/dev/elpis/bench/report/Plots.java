package dev.elpis.bench.report;

import dev.elpis.solvers.internal.text.Words;
import java.awt.Color;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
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
        chart.getStyler()
                .setxAxisTickLabelsFormattingFunction(Plots::tick)
                .setyAxisTickLabelsFormattingFunction(Plots::tick);
        series.forEach((label, y) -> chart.addSeries(label, x, y));
        return save(chart, name, title);
    }

    private static String tick(Double value) {
        return value >= 1e4 || value < 1e-3
                ? String.format(Locale.ROOT, "%.0e", value).replaceAll("e\\+?(-?)0*", "e$1")
                : Words.number(value, 3);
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
