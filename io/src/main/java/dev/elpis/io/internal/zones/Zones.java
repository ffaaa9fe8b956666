package dev.elpis.io.internal.zones;

import dev.elpis.io.FileException;
import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.internal.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Labels in order, each found whatever its letter case and spaces. */
public final class Zones {
    private final List<String> labels = new ArrayList<>();
    private final Map<String, Integer> byKey = new HashMap<>();
    private final Map<String, Integer> asWritten = new HashMap<>();

    /** Refuses a label that stands twice. */
    static Zones of(Path file, String kind, List<String> labels) throws FileException {
        Zones zones = new Zones();
        for (String label : labels) {
            if (!zones.add(label)) {
                throw new FileException(file, "the " + kind + " " + Faults.quote(label) + " appears twice");
            }
        }
        return zones;
    }

    /** Returns false if the label is there already. */
    boolean add(String label) {
        boolean fresh = byKey.putIfAbsent(Words.key(label), labels.size()) == null;
        if (fresh) {
            labels.add(label.strip());
        }
        return fresh;
    }

    /** −1 if the label is not there. */
    int find(String label) {
        Integer index = asWritten.computeIfAbsent(label, text -> byKey.get(Words.key(text)));
        return index == null ? -1 : index;
    }

    int findOrAdd(String label) {
        if (find(label) < 0) {
            add(label);
        }
        return find(label);
    }

    public List<String> labels() {
        return labels;
    }

    /** The labels in ascending order if all are whole numbers, and else as they stand. */
    List<String> inNaturalOrder() {
        return labels.stream().allMatch(label -> label.matches("\\d{1,18}"))
                ? labels.stream()
                        .sorted(Comparator.comparingLong(Long::parseLong))
                        .toList()
                : labels;
    }

    static List<String> numbered(int first, int count) {
        return IntStream.range(first, first + count).mapToObj(String::valueOf).toList();
    }
}
