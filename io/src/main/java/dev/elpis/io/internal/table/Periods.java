package dev.elpis.io.internal.table;

import java.time.DayOfWeek;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Spells pandas' periods, which Parquet holds as the number of periods since 1970. */
final class Periods {
    /** Such as period[Q-DEC] or period[2M]. A multiple changes neither the number nor the spelling. */
    private static final Pattern TYPE = Pattern.compile("period\\[\\d*([A-Za-z]+)(?:-([A-Z]{3}))?]");

    private Periods() {}

    /**
     * Returns null unless pandas' type is a period of a known frequency. Older versions of pandas have other letters.
     */
    static @Nullable LongFunction<String> speller(String type) {
        Matcher found = TYPE.matcher(type);
        if (!found.matches()) {
            return null;
        }
        String anchor = found.group(2) == null ? "SUN" : found.group(2);
        return switch (found.group(1)) {
            case "Y", "A" -> count -> Long.toString(1970 + count);
            case "Q" -> count -> (1970 + Math.floorDiv(count, 4)) + "Q" + (1 + Math.floorMod(count, 4));
            case "M" -> count -> YearMonth.of(1970, 1).plusMonths(count).toString();
            case "W" -> weeks(anchor);
            // 1 January 1970 was a Thursday, three days after a Monday.
            case "B" -> count -> day(7 * Math.floorDiv(count + 3, 5) + Math.floorMod(count + 3, 5) - 3);
            case "D" -> Periods::day;
            case "h", "H" -> moments(ChronoUnit.HOURS);
            case "min", "T" -> moments(ChronoUnit.MINUTES);
            case "s", "S" -> moments(ChronoUnit.SECONDS);
            case "ms", "L" -> moments(ChronoUnit.MILLIS);
            case "us", "U" -> moments(ChronoUnit.MICROS);
            case "ns", "N" -> moments(ChronoUnit.NANOS);
            default -> null;
        };
    }

    private static String day(long count) {
        return LocalDate.ofEpochDay(count).toString();
    }

    /** Week 0 ends on Sunday, 28 December 1969, or on its own last day after that. */
    private static LongFunction<String> weeks(String lastDay) {
        int end = Arrays.stream(DayOfWeek.values())
                .filter(day -> day.name().startsWith(lastDay))
                .mapToInt(day -> day.getValue() % 7 - 4)
                .sum();
        return count -> day(7 * count + end - 6) + "/" + day(7 * count + end);
    }

    private static LongFunction<String> moments(ChronoUnit unit) {
        return count ->
                LocalDate.EPOCH.atStartOfDay().plus(count, unit).toString().replace('T', ' ');
    }
}
