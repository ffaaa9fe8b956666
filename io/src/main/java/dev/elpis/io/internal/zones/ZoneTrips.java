package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.internal.text.Labels;
import dev.elpis.solvers.internal.text.Words;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/**
 * The trips of each zone as a file has them. Which of its columns has the labels, if any, may be clear only beside the
 * cost.
 *
 * @param kind "origin" or "destination"
 * @param trips NaN for a zone that is free; empty if the margin was left out
 * @param labellings the columns that could be the labels, the likeliest first
 * @param numbered whether the labels may be mere row numbers; without labels, whether the file says that its rows are
 *     numbered from 0
 * @param doubt how else a file without a header could be read, or ""
 */
public record ZoneTrips(
        Path file, String kind, double[] trips, List<Labels> labellings, boolean numbered, String doubt) {
    public static ZoneTrips bare(Path file, String kind, double[] trips) {
        return new ZoneTrips(file, kind, trips, List.of(), false, "");
    }

    public static ZoneTrips absent(String kind) {
        return bare(Path.of(""), kind, new double[0]);
    }

    boolean isAbsent() {
        return trips.length == 0 && file.toString().isEmpty();
    }

    boolean isLabelled() {
        return !labellings.isEmpty();
    }

    boolean knows(String label) {
        return labellings.stream().anyMatch(labels -> labels.find(label) >= 0);
    }

    /**
     * Returns whether the last of a table's zones, whose label may be the word for a total, is one of these zones too.
     */
    boolean endsWithZone(String label, int count) {
        if (isLabelled() && !numbered) {
            return knows(label);
        }
        double others = Arrays.stream(trips).limit(count - 1L).sum();
        return count == trips.length && !(Math.abs(trips[count - 1] - others) <= 0.01 * Math.abs(others));
    }

    boolean endsWithTotal() {
        return isLabelled()
                && trips.length > 0
                && Labels.isTotal(labellings.get(0).list().get(trips.length - 1));
    }

    /** A last zone that only this margin has is more likely a row of totals with a wrong sum. */
    private FileException mismatch(String cause) {
        double sum = Arrays.stream(trips).limit(Math.max(0, trips.length - 1)).sum();
        String hint = "; the last row looks like a total, but the zones add up to " + Words.number(sum);
        return new FileException(file, endsWithTotal() ? cause + hint : cause);
    }

    /** Settles the labels beside those of a table, which are none if it has none. */
    ZoneTrips beside(List<String> labels) throws FileException {
        Labels best = null;
        long most = -1;
        for (Labels own : labellings) {
            long known = labels.stream().filter(label -> own.find(label) >= 0).count();
            best = known > most ? own : best;
            most = Math.max(most, known);
        }
        boolean confirmed = most == trips.length || (most > 0 && most == labels.size());
        if (!doubt.isEmpty() && !confirmed) {
            throw new FileException(file, doubt);
        }
        return best == null || (numbered && !confirmed && !labels.isEmpty() && best == labellings.get(0))
                ? bare(file, kind, trips)
                : new ZoneTrips(file, kind, trips, List.of(best), false, "");
    }

    /**
     * Returns the labels for a table of this many zones that has none. Zones that are numbered throughout go by their
     * numbers.
     */
    List<String> labelsByPosition(int count, Path table) throws FileException {
        checkCount(count, table);
        if (!beside(List.of()).isLabelled()) {
            return Zones.numbered(1, count);
        }
        List<String> labels = labellings.get(0).list();
        return Zones.count(Zones.inNaturalOrder(labels)) ? Zones.inNaturalOrder(labels) : labels;
    }

    /** Returns the trips in the order of a table's zones. */
    double[] alignedWith(List<String> labels, Path table) throws FileException {
        ZoneTrips settled = beside(labels);
        if (numbered && !isLabelled() && Zones.inNaturalOrder(labels).equals(Zones.numbered(0, trips.length))) {
            return labels.stream()
                    .mapToDouble(label -> trips[Integer.parseInt(label)])
                    .toArray();
        }
        if (!settled.isLabelled()) {
            checkCount(labels.size(), table);
            return trips;
        }
        Labels zones = settled.labellings.get(0);
        double[] aligned = new double[labels.size()];
        boolean[] used = new boolean[trips.length];
        for (int k = 0; k < aligned.length; k++) {
            int index = zones.find(labels.get(k));
            if (index < 0 || used[index]) {
                throw new FileException(
                        file,
                        "the " + kind + " " + Faults.quote(labels.get(k)) + " of " + table
                                + " is missing; give it 0 trips if it has none");
            }
            aligned[k] = trips[index];
            used[index] = true;
        }
        for (int index = 0; index < used.length; index++) {
            if (!used[index] && Math.abs(trips[index]) > 0) {
                throw mismatch("the " + kind + " " + Faults.quote(zones.list().get(index))
                        + " has trips, but is not in " + table);
            }
        }
        return aligned;
    }

    void checkCount(int count, Path table) throws FileException {
        if (trips.length != count && !isAbsent()) {
            throw mismatch("it has " + trips.length + " " + kind + "s, but " + table + " has " + count);
        }
    }
}
