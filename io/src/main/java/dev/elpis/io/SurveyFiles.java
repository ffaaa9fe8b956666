package dev.elpis.io;

import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Location;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.survey.SampleFile;
import dev.elpis.io.internal.survey.SurveyInput;
import dev.elpis.io.internal.survey.SurveyRequest;
import dev.elpis.io.internal.survey.WeightedSample;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sample and its targets, and the way back to a file for the weights.
 *
 * <p>The targets table has the columns {@code variable}, {@code level} and {@code total}, or {@code min} and
 * {@code max} for a range, or {@code share}, {@code percent} or {@code mean}. Either table may be text, {@code .xlsx}
 * or Parquet. The sample has a column for each variable, and a respondent a row.
 */
public final class SurveyFiles {
    private final SampleFile sample;
    private final Calibration.Builder builder;

    private SurveyFiles(SampleFile sample, Calibration.Builder builder) {
        this.sample = sample;
        this.builder = builder;
    }

    /**
     * Reads the two files. {@code weightColumn} names the sample's base weights, or is null for weights of 1.
     *
     * @throws FileException if a file cannot be read or has a faulty cell; the message names the file and the line
     */
    public static SurveyFiles read(Path sample, Path targets, @Nullable String weightColumn) throws FileException {
        SurveyRequest request = new SurveyRequest();
        request.weight = weightColumn == null ? "" : weightColumn;
        Source wanted = Source.open(targets);
        SampleFile file = Faults.naming(sample, () -> new SampleFile(new Source(sample)));
        return new SurveyFiles(file, SurveyInput.of(file, wanted, request).builder());
    }

    /** Returns the builder that holds the variables, the base weights and the targets; each call the same one. */
    public Calibration.Builder builder() {
        return builder;
    }

    /**
     * Writes the sample, which is read again for that, with a last column {@code calibrated_weight}. Text that a
     * spreadsheet would run as a formula gets an apostrophe in front.
     */
    public void write(Path out, CalibratedWeights weights) throws FileException {
        new WeightedSample(sample, Location.ofOutput(out), List.of("calibrated_weight"), 1).write(weights.weights());
    }
}
