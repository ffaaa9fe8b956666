package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.internal.text.Labels;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Lists of zones' labels. */
final class Zones {
    private Zones() {}

    /** Refuses a label that stands twice. */
    static Labels of(Path file, String kind, List<String> labels) throws FileException {
        Labels zones = new Labels();
        for (String label : labels) {
            if (!zones.add(label)) {
                throw new FileException(file, "the " + kind + " " + Faults.quote(label) + " appears twice");
            }
        }
        return zones;
    }

    /** Returns the labels in ascending order if all are whole numbers, and else as they stand. */
    static List<String> inNaturalOrder(List<String> labels) {
        return labels.stream().allMatch(label -> Labels.numberKey(label).matches("\\d{1,18}"))
                ? labels.stream()
                        .sorted(Comparator.comparingLong(label -> Long.parseLong(Labels.numberKey(label))))
                        .toList()
                : labels;
    }

    static List<String> numbered(int first, int count) {
        return IntStream.range(first, first + count).mapToObj(String::valueOf).toList();
    }

    /** Returns whether the labels count up from 0 or from 1. */
    static boolean count(List<String> labels) {
        List<String> numbers =
                labels.stream().map(label -> Labels.numberKey(label.strip())).toList();
        return numbers.equals(numbered(0, labels.size())) || numbers.equals(numbered(1, labels.size()));
    }
}
