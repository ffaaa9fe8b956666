package dev.elpis.io.internal.table;

import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;

/** Dates as text, in the form that pandas and R write to CSV, so that they match as levels across formats. */
final class Dates {
    private Dates() {}

    static String format(LocalDateTime moment) {
        return moment.toLocalTime().equals(LocalTime.MIDNIGHT)
                ? moment.toLocalDate().toString()
                : DateTimeFormatter.ISO_LOCAL_DATE_TIME.format(moment).replace('T', ' ');
    }
}
