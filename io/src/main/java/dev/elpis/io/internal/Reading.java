package dev.elpis.io.internal;

import dev.elpis.solvers.internal.text.Phrase;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** How a file was read and what was left out of it, for the report. */
public final class Reading {
    /** A row that is no part of the data. Of several empty rows, it is the first. */
    public record LeftOut(long line, Reason reason) {}

    /** Why a row cannot be a record. */
    public enum Reason {
        TITLE,
        NOTE,
        TOTALS,
        EMPTY
    }

    public final Path file;
    private final Set<LeftOut> rows = new LinkedHashSet<>();
    private final Set<String> facts = new LinkedHashSet<>();
    private final Set<String> omissions = new LinkedHashSet<>();
    private final Set<Phrase> warnings = new LinkedHashSet<>();

    private boolean settled;
    private boolean otherColumns;

    Reading(Path file) {
        this.file = file;
    }

    public void note(String fact) {
        facts.add(fact);
    }

    public void leaveOut(String part) {
        omissions.add(part);
    }

    /** {@code words} stand for the row in the text report, where several rows may share them. */
    public void leaveOut(long line, Reason reason, String words) {
        rows.add(new LeftOut(line, reason));
        leaveOut(words);
    }

    public List<LeftOut> rowsLeftOut() {
        return rows.stream().sorted(Comparator.comparingLong(LeftOut::line)).toList();
    }

    /** Notes that the values were one column of several. */
    public void noteOtherColumns() {
        otherColumns = true;
    }

    public boolean hasOtherColumns() {
        return otherColumns;
    }

    public void warn(String warning) {
        warn(Phrase.of("%s", warning));
    }

    public void warn(Phrase warning) {
        warnings.add(Phrase.of("%s: %s", file, warning));
    }

    /** Forgets what was noted, because the file is read again in another way. */
    public void restart() {
        if (!settled) {
            facts.clear();
            omissions.clear();
            rows.clear();
        }
    }

    /** Keeps what was noted, even if the file is opened again. */
    public void settle() {
        settled = true;
    }

    public List<String> warnings(Phrase.Reader reader) {
        return Stream.concat(
                        warnings.stream().map(warning -> warning.to(reader)),
                        rows.stream()
                                .filter(row -> row.reason == Reason.TOTALS)
                                .map(row ->
                                        file + ": line " + row.line + " was taken for a row of totals, and left out"))
                .toList();
    }

    @Override
    public String toString() {
        return file + ": " + String.join(", ", facts)
                + (omissions.isEmpty() ? "" : "; left out " + String.join(", ", omissions));
    }
}
