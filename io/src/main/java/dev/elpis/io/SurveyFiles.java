package dev.elpis.io;

import dev.elpis.io.internal.AtomicFile;
import dev.elpis.io.internal.Faults;
import dev.elpis.io.internal.Source;
import dev.elpis.io.internal.text.SampleTable;
import dev.elpis.io.internal.text.TargetsTable;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Calibration;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sample and its targets, and the way back to a file for the weights.
 *
 * <p>The targets table has the columns {@code variable}, {@code level} and {@code total}, or {@code min} and {@code max}
 * for a range. The sample has a column for each variable, and a respondent a row.
 */
public final class SurveyFiles {
    private final SampleTable sample;

    private SurveyFiles(SampleTable sample) {
        this.sample = sample;
    }

    /**
     * Reads the two files. {@code weightColumn} names the sample's base weights, or is null for weights of 1.
     *
     * @throws FileException if a file cannot be read or has a faulty cell; the message names the file and the line
     */
    public static SurveyFiles read(Path sample, Path targets, @Nullable String weightColumn) throws FileException {
        List<Calibration.Target> wanted = Faults.naming(targets, () -> TargetsTable.read(new Source(targets)));
        return new SurveyFiles(Faults.naming(sample, () -> new SampleTable(new Source(sample), wanted, weightColumn)));
    }

    /** Returns the builder that holds the variables, the base weights and the targets; each call the same one. */
    public Calibration.Builder builder() {
        return sample.builder();
    }

    /**
     * Writes the sample, which is read again for that, with a last column {@code calibrated_weight}. Text that a
     * spreadsheet would run as a formula gets an apostrophe in front.
     */
    public void write(Path out, CalibratedWeights weights) throws FileException {
        AtomicFile.write(out, stream -> sample.write(stream, weights.weights()));
    }
}
