package dev.elpis.solvers.internal.text;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The bands of one variable, in ascending order. They do not overlap. */
public final class Bands {
    /** The numbers from {@code low} to {@code high}, both included. An open end is held as the next double inwards. */
    private record Band(String level, double low, double high) {
        static Band of(PrintedBand printed, Mark decimal) {
            double low = printed.low().limit().under(decimal);
            double high = printed.high().limit().under(decimal);
            return new Band(
                    printed.level(),
                    printed.low().open() ? Math.nextUp(low) : low,
                    printed.high().open() ? Math.nextDown(high) : high);
        }
    }

    private final Mark decimal;
    private final List<Band> bands;

    /** Each limit, under the value that a column of floats has for it. */
    private final Map<Double, Double> limitOfFloat = new HashMap<>();

    /**
     * Takes those of the levels that are bands or numbers.
     *
     * @param decimalComma whether the levels come from a table with decimal commas
     * @param values the variable's numbers, with NaN for none. A limit that has two readings is held against them
     * @throws IllegalArgumentException if bands overlap, are ambiguous, or have different units
     */
    public Bands(String variable, List<String> levels, boolean decimalComma, double[] values) {
        List<PrintedBand> printed =
                levels.stream().flatMap(level -> parse(level).stream()).toList();
        List<String> measures = printed.stream()
                .flatMap(band -> band.measures().stream())
                .distinct()
                .sorted()
                .toList();
        if (measures.size() > 1) {
            throw Refusal.of(
                    "the bands %s of %s mix %s; write them in the unit of the sample",
                    String.join(", ", levels), variable, String.join(" and ", measures));
        }
        decimal = decimalMark(variable, printed, decimalComma, values);
        Predicate<Numeral> isPercent = limit -> limit.unit() == '%' && limit.value() != 0;
        Optional<PrintedBand> percent = first(printed, isPercent);
        if (percent.isPresent()
                && !suitSmaller(values, limits(printed, isPercent).map(limit -> limit.under(decimal)), 100)) {
            throw ambiguous(percent.get(), variable, "12% is 0.12, but the sample may have 12 for it; leave out the %");
        }
        bands = printed.stream()
                .map(band -> Band.of(band, decimal))
                .sorted(Comparator.comparingDouble(Band::low))
                .toList();
        for (int k = 1; k < bands.size(); k++) {
            if (bands.get(k - 1).high >= bands.get(k).low) {
                throw Refusal.of(
                        "the bands %s and %s of %s overlap", bands.get(k - 1).level, bands.get(k).level, variable);
            }
        }
        double[] limits = limits(printed, any -> true)
                .mapToDouble(limit -> limit.under(decimal))
                .toArray();
        Arrays.stream(limits).forEach(limit -> limitOfFloat.put(Numeral.asFloat(limit), limit));
        Arrays.stream(limits).forEach(limitOfFloat::remove);
    }

    private static Optional<PrintedBand> parse(String level) {
        return hasDigit(level) || Words.key(level).contains("inf") ? PrintedBand.parse(level) : Optional.empty();
    }

    public static boolean hasDigit(String level) {
        return level.chars().anyMatch(Character::isDigit);
    }

    /** Returns whether a level is a band, and not just a number. "1 person" is one. */
    public static boolean isBand(String level) {
        // Most levels with digits are plain codes, and the patterns are slow.
        return !level.chars().allMatch(c -> c >= '0' && c <= '9')
                && parse(level)
                        .filter(band -> band.isWide() || NumeralReader.JDK.parse(level) == null)
                        .isPresent();
    }

    /** Returns whether a level is a band or a number. */
    public static boolean isUnderstood(String level) {
        return parse(level).isPresent();
    }

    /**
     * Returns the number that a level of the sample is, or NaN. The readers of files have respelled any with a decimal
     * comma.
     */
    public static double numberOf(String level) {
        Numeral number = NumeralReader.JDK.parse(level);
        return number == null || number.mark() == Mark.COMMA || number.mark() == Mark.COMMA_OR_THOUSANDS
                ? Double.NaN
                : number.under(Mark.POINT);
    }

    /**
     * Returns a clause for a message about a number without a target, given the targets' levels that nobody has. It is
     * empty if all are understood.
     */
    public static String notUnderstood(Collection<String> levels) {
        String names = levels.stream()
                .filter(level -> !isUnderstood(level))
                .limit(5)
                .map(level -> "'" + level + "'")
                .collect(Collectors.joining(", "));
        return names.isEmpty() ? "" : "; " + names + " cannot be read as a band, such as <25, 25-49 or 50+";
    }

    private static Stream<Numeral> limits(List<PrintedBand> printed, Predicate<Numeral> test) {
        return printed.stream().flatMap(PrintedBand::limits).filter(test);
    }

    private static Optional<PrintedBand> first(List<PrintedBand> printed, Predicate<Numeral> test) {
        return printed.stream().filter(band -> band.limits().anyMatch(test)).findFirst();
    }

    /**
     * Settles limits such as 20.000 and 20,000. The other limits may allow only one decimal mark. Otherwise the table's
     * mark holds if the values suit it. A decimal point that suits them holds in any table.
     */
    private static Mark decimalMark(String variable, List<PrintedBand> printed, boolean decimalComma, double[] values) {
        Predicate<Numeral> isDoubtful = limit -> limit.mark().isDoubtful();
        PrintedBand doubtful = first(printed, isDoubtful).orElse(null);
        if (doubtful == null) {
            return Mark.POINT;
        }
        boolean point = allows(printed, Mark.POINT, Mark.COMMA);
        boolean comma = allows(printed, Mark.COMMA, Mark.POINT);
        if (point != comma) {
            return point ? Mark.POINT : Mark.COMMA;
        }
        Numeral limit = doubtful.limits().filter(isDoubtful).findFirst().orElseThrow();
        boolean decimals = suitSmaller(values, limits(printed, isDoubtful).map(Numeral::value), 1000);
        Mark suited = (limit.mark() == Mark.POINT_OR_THOUSANDS) == decimals ? Mark.POINT : Mark.COMMA;
        if (point && (suited == Mark.POINT ? decimals || !decimalComma : decimalComma)) {
            return suited;
        }
        throw ambiguous(
                doubtful,
                variable,
                "its mark may separate decimals or thousands; write " + Words.number(1000 * limit.value())
                        + " without it, or add a fourth decimal");
    }

    private static boolean allows(List<PrintedBand> printed, Mark decimal, Mark other) {
        return printed.stream()
                .allMatch(band -> band.ascends(decimal) && band.limits().noneMatch(limit -> limit.mark() == other));
    }

    /**
     * Returns whether the values are nearer in size to some limits than to a multiple of them, and all below that
     * multiple.
     */
    private static boolean suitSmaller(double[] values, Stream<Double> limits, double factor) {
        double[] sizes = sortedSizes(values);
        double[] ends = sortedSizes(limits.mapToDouble(Double::doubleValue).toArray());
        return sizes.length == 0
                || (sizes[sizes.length / 2] < Math.sqrt(factor) * ends[ends.length / 2]
                        && sizes[sizes.length - 1] < factor * ends[ends.length - 1]);
    }

    private static double[] sortedSizes(double[] numbers) {
        return Arrays.stream(numbers)
                .map(Math::abs)
                .filter(size -> size > 0 && Double.isFinite(size))
                .sorted()
                .toArray();
    }

    private static Refusal ambiguous(PrintedBand band, String variable, String why) {
        return Refusal.of("the band %s of %s is ambiguous: %s", band.level(), variable, why);
    }

    public List<String> levels() {
        return bands.stream().map(Band::level).toList();
    }

    /** Returns the place of a value's band, or −1. */
    public int find(double value) {
        double number = limitOfFloat.isEmpty() ? value : limitOfFloat.getOrDefault(value, value);
        for (int k = 0; k < bands.size(); k++) {
            if (bands.get(k).low <= number && number <= bands.get(k).high) {
                return k;
            }
        }
        return -1;
    }

    /** Returns whether a level of the sample is itself a band, and lies outside all of these. */
    public boolean excludes(String level) {
        return parse(level)
                .filter(printed ->
                        printed.limits().noneMatch(limit -> limit.mark().isDoubtful()))
                .map(printed -> Band.of(printed, decimal))
                .filter(own -> bands.stream().allMatch(band -> band.high < own.low || own.high < band.low))
                .isPresent();
    }
}
