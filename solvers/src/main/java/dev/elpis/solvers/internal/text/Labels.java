package dev.elpis.solvers.internal.text;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Labels in order. Each is found whatever its letter case and spaces, and failing that by its number: 03 and 3.0 find 3, unless
 * two labels here have that number.
 */
public final class Labels {
    private static final Pattern NUMBER = Pattern.compile("[+-]?+\\d{1,30}+(?:[.,]\\d{0,30}+)?+");
    private static final Set<String> TOTALS = Set.of(
            "total", "totals", "grand total", "sum", "gesamt", "insgesamt", "summe", "totaal", "totale", "somme");

    private final List<String> labels = new ArrayList<>();
    private final Map<String, Integer> byKey = new HashMap<>();
    private final Map<String, Integer> byNumber = new HashMap<>();

    /** Returns false if the label is there already. */
    public boolean add(String label) {
        String key = Words.key(label);
        if (byKey.putIfAbsent(key, labels.size()) != null) {
            return false;
        }
        byNumber.merge(numberKey(key), labels.size(), (first, second) -> -1);
        labels.add(label.strip());
        return true;
    }

    /** Returns the label's place, or −1. */
    public int find(String label) {
        String key = Words.key(label);
        Integer exact = byKey.get(key);
        return exact != null ? exact : byNumber.getOrDefault(numberKey(key), -1);
    }

    /** Returns the label's place, which is a new one unless the label is there as it is spelled. */
    public int findOrAdd(String label) {
        add(label);
        return find(label);
    }

    public List<String> list() {
        return labels;
    }

    public int size() {
        return labels.size();
    }

    /** Spells the number of a key, or of each part of a cell such as 2.0*old, in one way. */
    public static String numberKey(String key) {
        if (key.indexOf('*') >= 0) {
            return Arrays.stream(key.split("\\*", -1)).map(Labels::numberKey).collect(Collectors.joining("*"));
        }
        return NUMBER.matcher(key).matches()
                ? new BigDecimal(key.replace(',', '.')).stripTrailingZeros().toPlainString()
                : key;
    }

    /** Returns whether a label is a word that tables put beside their sums. */
    public static boolean isTotal(String label) {
        String key = label.length() > 20 ? "" : Words.key(label);
        return TOTALS.contains(key.endsWith(":") ? key.substring(0, key.length() - 1) : key);
    }
}
