package dev.elpis.solvers.internal.text;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Labels in order. Each is found whatever its letter case and spaces, and failing that by its number: 03 and 3.0 find
 * 3, unless two labels here have that number. In the same way, a float's 0.10000000149 finds 0.1, and {@link Times} are
 * found by their value.
 */
public final class Labels {
    /** An exponent needs a sign or decimals before it, since 2e1 may be a code. */
    private static final Pattern NUMBER =
            Pattern.compile("[+-]?+\\d{1,30}+(?:[.,]\\d{0,30}+(?:e[-+]?+\\d{1,2}+)?+|e[-+]\\d{1,2}+)?+");

    private static final Pattern INTERVAL = Pattern.compile("([\\[(])([^,*\\[(]++), ([^,*\\[(]+)([\\])])");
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

    /** Returns whether the label is there as it is spelled. */
    public boolean hasSpelling(String label) {
        return byKey.containsKey(Words.key(label));
    }

    /** Returns the labels that none of some others finds. */
    public List<String> without(Collection<String> others) {
        BitSet found = new BitSet();
        others.stream().mapToInt(this::find).filter(place -> place >= 0).forEach(found::set);
        return IntStream.range(0, size())
                .filter(place -> !found.get(place))
                .mapToObj(labels::get)
                .toList();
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
        Matcher interval = key.startsWith("(") || key.startsWith("[") ? INTERVAL.matcher(key) : null;
        if (interval != null && interval.matches()) {
            return interval.group(1) + numberKey(interval.group(2)) + ", " + numberKey(interval.group(3))
                    + interval.group(4);
        }
        if (key.indexOf(':') > 0) {
            return Times.key(key);
        }
        return NUMBER.matcher(key).matches()
                ? shortened(new BigDecimal(key.replace(',', '.')).stripTrailingZeros())
                        .toPlainString()
                : key;
    }

    /**
     * A float that was widened to a double prints with 15 digits or more. This returns the fewest digits that give that
     * float.
     */
    private static BigDecimal shortened(BigDecimal number) {
        float narrow = number.floatValue();
        if (number.precision() < 15
                || number.scale() <= 0
                || !(Math.abs(narrow - number.doubleValue()) <= 5e-15 * Math.abs(narrow))) {
            return number;
        }
        int digits = 1;
        while (number.round(new MathContext(digits)).floatValue() != narrow) {
            digits++;
        }
        return number.round(new MathContext(digits)).stripTrailingZeros();
    }

    /** Returns whether a label is a word that tables put beside their sums. */
    public static boolean isTotal(String label) {
        String key = label.length() > 20 ? "" : Words.key(label);
        return TOTALS.contains(key.endsWith(":") ? key.substring(0, key.length() - 1) : key);
    }
}
