package dev.elpis.solvers.internal.text;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A band as a statistical office prints it, before its decimal mark is known. Only listed words are understood, since
 * an unknown one may change the meaning, as "thousand" or "about" would.
 *
 * @param measures the units of time, length or weight that it names
 */
record PrintedBand(String level, End low, End high, Set<String> measures) {
    /** An open end is not part of the band. */
    record End(Numeral limit, boolean open) {}

    private static final int MAX_LENGTH = 200;
    private static final End BOTTOM = new End(new Numeral(Double.NEGATIVE_INFINITY, Mark.NONE), false);
    private static final End TOP = new End(new Numeral(Double.POSITIVE_INFINITY, Mark.NONE), false);

    // The words are English, German, French and Spanish. They are matched without their spaces.
    private static final String AT_LEAST = ">=|=>|from|atleast|nolessthan|ab|mindestens|aumoins|àpartirde|desde";
    private static final String OVER = ">|over|above|(?:more|greater|older)than|über|mehrals|plusde|másde";
    private static final String AT_MOST = "<=|=<|upto(?:andincluding)?|atmost|nomorethan|bis(?:zu)?|jusqu'à|hasta";
    private static final String UNDER = "<|under|below|(?:less|fewer|younger)than|unter|wenigerals|moinsde|menosde";
    private static final String AND = "and|or|&|und|oder|et|ou|y|o";
    private static final String OR_MORE =
            "\\+|plus|(?:" + AND + ")(?:over|above|more|older|up|higher|greater|mehr|älter|plus|más)";
    private static final String OR_LESS =
            "(?:" + AND + ")(?:under|below|less|fewer|younger|lower|weniger|jünger|moins|menos)";
    private static final String TO = "-|~|to|through|bis|à|a";
    private static final String CURRENCY = "(?:us|a|c|nz|r)?\\$|[€£¥₹]|usd|eur|gbp|chf|kr\\.?";
    private static final String NOUN =
            "dollars?|euros?|pounds?|persons?|people|members?|adults?|child(?:ren)?|employees?"
                    + "|(?:bed)?rooms?|beds?|cars?|vehicles?|units?|trips?|inhabitants|person(?:en|nes?|as?)|kind(?:er)?";
    private static final Map<String, String> MEASURES = Map.ofEntries(
            Map.entry("years", "years?|yrs?\\.?|y|jahr(?:en?)?|ans?|años?"),
            Map.entry("months", "months?|monat(?:en?)?|mois|mes(?:es)?"),
            Map.entry("weeks", "weeks?"),
            Map.entry("days", "days?"),
            Map.entry("hours", "hours?|hrs?|h|stunden?|heures?|horas?"),
            Map.entry("minutes", "minutes?|mins?|minuten"),
            Map.entry("kilometres", "km"),
            Map.entry("miles", "miles?"),
            Map.entry("centimetres", "cm"),
            Map.entry("square metres", "m2"),
            Map.entry("hectares", "hectares?|ha"),
            Map.entry("acres", "acres?"),
            Map.entry("kilograms", "kg"));
    private static final String UNIT =
            String.join("|", "%|percent", CURRENCY, NOUN, String.join("|", MEASURES.values()));
    private static final String DIGITS = "(?:\\d++(?:[.,']\\d++)*+\\.?+|\\.\\d++)(?:e[-+]?\\d++)?+|inf(?:inity)?|∞";

    private static final String HEAD = "(?:age[ds]?)?(?:(?<between>between|zwischen|entre)|von|de)?";
    private static final String TAIL = "(?<unit>" + UNIT + ")?(?:old|ofage)?";
    private static final Pattern ONE_END = Pattern.compile(HEAD + "(?:(?<atLeast>" + AT_LEAST + ")|(?<over>" + OVER
            + ")|(?<atMost>" + AT_MOST + ")|(?<under>" + UNDER + "))?" + amount("first") + "(?:(?<more>" + OR_MORE
            + ")|(?<less>" + OR_LESS + "))?" + TAIL);
    private static final Pattern TWO_ENDS = Pattern.compile(HEAD + "(?:" + AT_LEAST + "|(?<over>" + OVER + "))?"
            + amount("first") + "(?:" + TO + "|(?<and>and|und|et|y)|(?:" + TO + "|and|but|,)?(?:" + AT_MOST
            + "|(?<under>"
            + UNDER + ")))" + amount("second") + TAIL);
    private static final Pattern INTERVAL = Pattern.compile("([\\[(\\]])(.+)([\\[)\\]])");
    private static final Pattern DASH = Pattern.compile("[\\p{Pd}−]");

    /** After an end that is not negative, two hyphens are a dash and no sign. */
    private static final Pattern TYPED_DASH = Pattern.compile("^([^-]+)--");

    private static String amount(String name) {
        return "(?<" + name + "Sign>-)?(?:" + CURRENCY + ")?(?<" + name + ">-?(?:" + DIGITS + "))(?:(?<" + name
                + "Unit>" + UNIT + ")(?:old|ofage)?)?";
    }

    /** Returns the band, which may be one number; or nothing if the level is not understood. */
    static Optional<PrintedBand> parse(String level) {
        if (level.length() > MAX_LENGTH) {
            return Optional.empty();
        }
        String text = DASH.matcher(Words.key(level))
                .replaceAll("-")
                .replace("≤", "<=")
                .replace("≥", ">=")
                .replace('’', '\'');
        Matcher interval = INTERVAL.matcher(text);
        return interval.matches()
                ? ofInterval(level, interval)
                : ofWords(level, TYPED_DASH.matcher(text.replace(" ", "")).replaceFirst("$1-"));
    }

    /**
     * A comma may also stand inside a number, so exactly one place must split the interval into two ascending numbers.
     */
    private static Optional<PrintedBand> ofInterval(String level, Matcher interval) {
        String inner = interval.group(2);
        String separator = inner.contains(";") ? ";" : inner.contains(", ") ? ", " : ",";
        String before = interval.group(1).equals("[") ? ">=" : ">";
        String between = interval.group(3).equals("]") ? "to<=" : "to<";
        List<PrintedBand> readings = new ArrayList<>();
        for (int at = inner.indexOf(separator); at >= 0; at = inner.indexOf(separator, at + 1)) {
            String words = before + inner.substring(0, at) + between + inner.substring(at + 1);
            ofWords(level, words.replace(" ", "")).ifPresent(readings::add);
        }
        return readings.size() == 1 ? Optional.of(readings.get(0)) : Optional.empty();
    }

    private static Optional<PrintedBand> ofWords(String level, String words) {
        Matcher found = ONE_END.matcher(words);
        PrintedBand band = found.matches()
                ? withOneEnd(level, found)
                : found.usePattern(TWO_ENDS).matches() ? withTwoEnds(level, found) : null;
        return Optional.ofNullable(band).filter(one -> one.ascends(Mark.POINT) || one.ascends(Mark.COMMA));
    }

    private static @Nullable PrintedBand withOneEnd(String level, Matcher found) {
        List<String> units = units(found, "firstUnit", "unit");
        Numeral limit = limit(found, "first", units);
        boolean open = has(found, "over", "under");
        boolean upwards = has(found, "atLeast", "over", "more");
        boolean downwards = has(found, "atMost", "under", "less");
        if (limit == null || (upwards && downwards) || (open && has(found, "more", "less")) || has(found, "between")) {
            return null;
        }
        End end = new End(limit, open);
        return new PrintedBand(level, downwards ? BOTTOM : end, upwards ? TOP : end, measures(units));
    }

    private static @Nullable PrintedBand withTwoEnds(String level, Matcher found) {
        List<String> units = units(found, "firstUnit", "secondUnit", "unit");
        Numeral low = limit(found, "first", units);
        Numeral high = limit(found, "second", units);
        return low == null || high == null || (has(found, "and") && !has(found, "between"))
                ? null
                : new PrintedBand(
                        level, new End(low, has(found, "over")), new End(high, has(found, "under")), measures(units));
    }

    private static boolean has(Matcher found, String... groups) {
        return Stream.of(groups).anyMatch(group -> found.group(group) != null);
    }

    private static List<String> units(Matcher found, String... groups) {
        return Stream.of(groups).map(found::group).filter(Objects::nonNull).toList();
    }

    private static Set<String> measures(List<String> units) {
        return MEASURES.entrySet().stream()
                .filter(measure -> units.stream().anyMatch(unit -> unit.matches(measure.getValue())))
                .map(Map.Entry::getKey)
                .collect(Collectors.toSet());
    }

    /** One sign of per cent holds for both ends. */
    private static @Nullable Numeral limit(Matcher found, String name, List<String> units) {
        boolean percent = units.contains("%") || units.contains("percent");
        return NumeralReader.JDK.parse(
                (has(found, name + "Sign") ? "-" : "") + found.group(name) + (percent ? "%" : ""));
    }

    Stream<Numeral> limits() {
        return Stream.of(low.limit, high.limit).filter(limit -> Double.isFinite(limit.value()));
    }

    boolean ascends(Mark decimal) {
        return low.limit.under(decimal) <= high.limit.under(decimal);
    }

    /** Returns whether it has more than one number. */
    boolean isWide() {
        return !low.limit.equals(high.limit);
    }
}
