package dev.elpis.io.internal;

import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** How a file was read and what was left out of it, for the report. */
public final class Reading {
    private final Path file;
    private final Set<String> facts = new LinkedHashSet<>();
    private final Set<String> omissions = new LinkedHashSet<>();
    private final Set<String> warnings = new LinkedHashSet<>();

    private boolean settled;

    Reading(Path file) {
        this.file = file;
    }

    public void note(String fact) {
        facts.add(fact);
    }

    public void leaveOut(String part) {
        omissions.add(part);
    }

    public void warn(String warning) {
        warnings.add(file + ": " + warning);
    }

    /** Forgets what was noted, because the file is read again in another way. */
    public void restart() {
        if (!settled) {
            facts.clear();
            omissions.clear();
        }
    }

    /** Keeps what was noted, even if the file is opened again. */
    public void settle() {
        settled = true;
    }

    public List<String> warnings() {
        return List.copyOf(warnings);
    }

    @Override
    public String toString() {
        return file + ": " + String.join(", ", facts)
                + (omissions.isEmpty() ? "" : "; left out " + String.join(", ", omissions));
    }
}
