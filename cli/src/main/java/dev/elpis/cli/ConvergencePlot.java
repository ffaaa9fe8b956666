package dev.elpis.cli;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.AtomicFile;
import dev.elpis.solvers.Result;
import java.awt.Color;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.knowm.xchart.BitmapEncoder;
import org.knowm.xchart.VectorGraphicsEncoder;
import org.knowm.xchart.XYChart;
import org.knowm.xchart.XYChartBuilder;
import org.knowm.xchart.style.markers.SeriesMarkers;

/** Draws the residual against the iteration. */
final class ConvergencePlot {
    private static final int MAX_MARKERS = 100;

    private ConvergencePlot() {}

    static void checkName(Path file) {
        if (!file.toString().matches("(?i).*\\.(png|svg)")) {
            throw new IllegalArgumentException("the name must end in .png or .svg");
        }
    }

    /**
     * Draws once into nothing. That finds missing fonts before a long solve, and Java cannot load them after Ctrl-C.
     */
    static void rehearse(Path file) throws FileException {
        render(file, lone(1), "elpis", OutputStream.nullOutputStream());
    }

    static void draw(Path file, History history, Result result) throws FileException {
        List<History.Entry> entries = history.entries().isEmpty() ? lone(result.residual()) : history.entries();
        AtomicFile.write(file, out -> render(file, entries, result.method() + ": " + result.status(), out));
    }

    private static List<History.Entry> lone(double residual) {
        return List.of(new History.Entry(0, 0, residual, 0, 0, 0, 0));
    }

    private static void render(Path file, List<History.Entry> entries, String title, OutputStream out)
            throws FileException {
        try {
            XYChart chart = chart(entries, title);
            if (AtomicFile.hasExtension(file, ".svg")) {
                VectorGraphicsEncoder.saveVectorGraphic(chart, out, VectorGraphicsEncoder.VectorGraphicsFormat.SVG);
            } else {
                BitmapEncoder.saveBitmap(chart, out, BitmapEncoder.BitmapFormat.PNG);
            }
        } catch (IOException e) {
            throw new FileException(file, "the plot cannot be written (" + e.getMessage() + ")");
        } catch (LinkageError | InternalError | RuntimeException e) {
            throw new FileException(file, "the plot cannot be drawn; this Java may lack fonts (" + e + ")");
        }
    }

    private static XYChart chart(List<History.Entry> entries, String title) {
        XYChart chart = new XYChartBuilder()
                .width(800)
                .height(500)
                .title(title)
                .xAxisTitle("iteration")
                .yAxisTitle("residual")
                .build();
        chart.getStyler()
                .setYAxisLogarithmic(true)
                .setYAxisDecimalPattern("0E0")
                .setXAxisDecimalPattern("#,##0.#")
                .setXAxisTickMarkSpacingHint(120)
                .setLegendVisible(false)
                .setChartBackgroundColor(Color.WHITE);
        // A logarithmic axis has no place for a residual of exactly 0.
        double[] residuals =
                entries.stream().mapToDouble(History.Entry::residual).toArray();
        double floor = Arrays.stream(residuals).filter(own -> own > 0).min().orElse(1e-16) / 10;
        Arrays.setAll(residuals, k -> residuals[k] > 0 && Double.isFinite(residuals[k]) ? residuals[k] : floor);
        double[] iterations =
                entries.stream().mapToDouble(History.Entry::iteration).toArray();
        chart.addSeries("residual", iterations, residuals)
                .setMarker(entries.size() > MAX_MARKERS ? SeriesMarkers.NONE : SeriesMarkers.CIRCLE);
        return chart;
    }
}
