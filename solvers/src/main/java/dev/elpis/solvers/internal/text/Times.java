package dev.elpis.solvers.internal.text;

import java.time.DateTimeException;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Moments, times of day and durations, which writers spell with more or fewer zeros, and in a zone or in UTC. */
final class Times {
    private static final Pattern TIME =
            Pattern.compile("(?:(?<date>\\d{4}-\\d\\d-\\d\\d)[ t]|(?<days>-?\\d{1,15} days) \\+?)?"
                    + "(?<time>\\d\\d:\\d\\d(?::\\d\\d(?:\\.\\d{1,9})?)?)(?<offset>z|[-+]\\d\\d:\\d\\d)?");

    private Times() {}

    /** Spells a {@link Words#key} in one way: in UTC, and without a time of 00:00 after a date or a number of days. */
    static String key(String key) {
        Matcher found = TIME.matcher(key);
        if (!found.matches() || (found.group("offset") != null && found.group("date") == null)) {
            return key;
        }
        try {
            LocalTime time = LocalTime.parse(found.group("time"));
            if (found.group("date") == null) {
                return found.group("days") == null ? time.toString() : joined(found.group("days"), time);
            }
            String offset = found.group("offset");
            LocalDateTime utc = LocalDate.parse(found.group("date"))
                    .atTime(time)
                    .minusSeconds(
                            offset == null || offset.equals("z")
                                    ? 0
                                    : ZoneOffset.of(offset).getTotalSeconds());
            return joined(utc.toLocalDate().toString(), utc.toLocalTime());
        } catch (DateTimeException noTime) {
            return key;
        }
    }

    private static String joined(String day, LocalTime time) {
        return time.equals(LocalTime.MIDNIGHT) ? day : day + " " + time;
    }
}
