package dev.elpis.io.internal.table;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;

/** Dates as text, in the form that pandas and R write to CSV, so that they match as levels across formats. */
final class Dates {
    private Dates() {}

    static String format(LocalDateTime moment) {
        return moment.toLocalTime().equals(LocalTime.MIDNIGHT)
                ? moment.toLocalDate().toString()
                : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(moment).replace('T', ' ');
    }

    /** A time in a zone has its offset, as in 2024-03-01 12:00:00+01:00. */
    static String format(Instant moment, ZoneId zone) {
        return DateTimeFormatter.ISO_OFFSET_DATE_TIME
                .format(moment.atZone(zone))
                .replace('T', ' ')
                .replace("Z", "+00:00");
    }

    /** Such as 0 days 00:05:00, or -1 days +23:55:00. */
    static String format(Duration span) {
        long days = Math.floorDiv(span.getSeconds(), 86_400);
        LocalTime rest = LocalTime.ofNanoOfDay(span.minusDays(days).toNanos());
        return days + (days < 0 ? " days +" : " days ") + DateTimeFormatter.ISO_LOCAL_TIME.format(rest);
    }

    /** Restates a date or a time that a sheet has in ISO 8601. Anything else stays as it is. */
    static String ofIso(String text) {
        String local = text.strip().replaceFirst("Z$", "");
        try {
            return local.indexOf('-') < 0
                    ? LocalTime.parse(local.replaceFirst("^T", "")).toString()
                    : format(LocalDateTime.parse(local));
        } catch (DateTimeParseException notAMoment) {
            return local;
        }
    }
}
