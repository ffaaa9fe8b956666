package dev.elpis.cli.internal.host;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.matrix.SoftMiss;
import dev.elpis.io.internal.survey.BatchWeights;
import dev.elpis.io.internal.survey.SampleArrays;
import dev.elpis.io.internal.survey.SampleSource;
import dev.elpis.io.internal.survey.SurveyInput;
import dev.elpis.io.internal.survey.SurveyRequest;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.CalibrationBatch;
import dev.elpis.solvers.Control;
import dev.elpis.solvers.internal.text.Phrase;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.FileSystems;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One call of calibrate: its settings, then its tables, and then what is to be told of its results. Lists of strings
 * are joined by NULs.
 */
public final class Survey {
    /** The host's table. */
    public interface Columns extends SampleArrays.Host {}

    private final SurveyRequest request = new SurveyRequest();
    private @Nullable SurveyInput input;
    private @Nullable BatchWeights gathered;

    /** Takes the settings that are not text. A population that was not given is null. */
    public Survey(
            Calibration.Distance distance,
            boolean rescale,
            boolean nearest,
            boolean ignoreMissing,
            @Nullable Double population) {
        request.distance = distance;
        request.rescale = rescale;
        request.nearest = nearest;
        request.ignoreMissing = ignoreMissing;
        request.population = Objects.requireNonNullElse(population, request.population);
    }

    /** Takes a setting by Python's keyword. A bound is a number or a column. */
    public void set(String keyword, String value) {
        switch (keyword) {
            case "weight" -> request.weight = value;
            case "soft" -> request.soft = value;
            case "household" -> request.household = value;
            case "by" -> request.by = value;
            case "replicates" -> request.replicates = value;
            case "statistics" -> request.statistics = List.of(value.split(","));
            case "match" -> request.match = Memory.strings(value);
            default -> request.bound(Calibration.Bound.valueOf(keyword.toUpperCase(Locale.ROOT)), value);
        }
    }

    public static SampleSource sample(String name, String columns, int respondents, Columns table) {
        return new SampleArrays(name, Memory.strings(columns).toArray(new String[0]), respondents, table);
    }

    /** Returns a categorical column from codes of 1, 2 or 4 bytes. A negative one stands for no answer. */
    public static SampleSource.Levels levels(String spellings, ByteBuffer bytes, int width) {
        List<String> levels = Memory.strings(spellings);
        int[] codes = new int[bytes.order(ByteOrder.nativeOrder()).capacity() / width];
        int lowest = 0;
        for (int i = 0; i < codes.length; i++) {
            int code = width == 1 ? bytes.get(i) : width == 2 ? bytes.getShort(2 * i) : bytes.getInt(4 * i);
            codes[i] = code < 0 ? levels.size() : code;
            lowest |= code;
        }
        if (lowest < 0) {
            levels.add("");
        }
        return SampleSource.Levels.of(levels, codes);
    }

    /**
     * Returns a table of targets from its cells, column by column and each below its name. The first columns may be its
     * index.
     */
    public static Source targets(String strings, int height, int index) {
        List<String> cells = Memory.strings(strings);
        List<List<String>> rows = IntStream.rangeClosed(0, height)
                .mapToObj(row -> IntStream.range(0, cells.size() / (height + 1))
                        .mapToObj(column -> cells.get(column * (height + 1) + row))
                        .toList())
                .toList();
        return new Source("targets", rows, index);
    }

    public static Source file(String name) throws FileException {
        return Source.open(Location.ofInput(FileSystems.getDefault(), name));
    }

    /** Reads the tables, and returns the warnings about the targets. */
    public String read(SampleSource sample, Source targets) throws FileException {
        input = SurveyInput.of(sample, targets, request);
        return joined(targets.reading.warnings(Phrase.Reader.PYTHON).stream());
    }

    public void like(SampleSource sample, SampleSource reference) throws FileException {
        input = SurveyInput.like(sample, reference, request);
    }

    private SurveyInput input() {
        return Objects.requireNonNull(input);
    }

    private static String joined(Stream<String> strings) {
        return strings.map(string -> string + '\0').collect(Collectors.joining());
    }

    /** Returns a calibration, or a batch of them. */
    public Object problem() {
        return input().isBatch() ? input().batch() : input().builder().build();
    }

    public boolean repeatsSample() {
        return input().repeatsSample();
    }

    public String weightColumns() {
        return joined(input().weightColumns().stream());
    }

    /**
     * Takes the parts of a batch in order. After a group's last it returns the columns of weights, and otherwise null.
     */
    public double @Nullable [][] gather(CalibrationBatch.Part part, int respondents) {
        gathered = gathered != null
                ? gathered
                : new BatchWeights(input().weightColumns().size(), respondents);
        return gathered.add(part) ? gathered.columns : null;
    }

    /** Returns the reason for the status with any remedy, and after it the notes. */
    public String words(Calibration problem, CalibratedWeights found) {
        String remedy = found.infeasibility()
                .map(proof -> request.remedy(proof, problem).to(Phrase.Reader.PYTHON))
                .orElse("");
        return joined(Stream.concat(
                Stream.of(found.reason() + (remedy.isEmpty() ? "" : "; " + remedy)), problem.notes().stream()));
    }

    /** Returns the variable, the level and the kind of each target. */
    public static String labels(Calibration problem) {
        return joined(problem.controls().stream()
                .flatMap(one ->
                        Stream.of(one.variable(), one.level(), one.kind().name().toLowerCase(Locale.ROOT))));
    }

    /** Returns the targets' minima, maxima and values before and after. */
    public static double[] values(Calibration problem, CalibratedWeights found) {
        List<Control> controls = problem.controls();
        return Stream.of(
                        controls.stream().mapToDouble(Control::min),
                        controls.stream().mapToDouble(Control::max),
                        Arrays.stream(found.totalsBefore()),
                        Arrays.stream(found.totalsAfter()))
                .flatMapToDouble(part -> part)
                .toArray();
    }

    /** See {@link Problems#softMiss}. */
    public static double[] softMiss(Calibration problem, CalibratedWeights found) {
        return Problems.packed(SoftMiss.of(problem, found));
    }
}
