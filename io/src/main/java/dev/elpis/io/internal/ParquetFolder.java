package dev.elpis.io.internal;

import dev.elpis.io.FileException;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A folder of Parquet files that together are one table, as Spark, Dask and pandas write them. */
public final class ParquetFolder {
    private static final String NULL_PARTITION = "__HIVE_DEFAULT_PARTITION__";
    private static final int MAX_DEPTH = 20;
    private static final Pattern DIGITS = Pattern.compile("\\d++");

    private ParquetFolder() {}

    /** Returns the parts in the order of their names, with part 2 before part 10. */
    static List<Path> parts(Path folder) throws IOException {
        for (String log : List.of("_delta_log", ".hoodie")) {
            if (Files.exists(folder.resolve(log))) {
                throw new FileException(
                        folder,
                        "a table with a transaction log (" + log
                                + ") is unsupported, since some of its parts may be out of date; save it as plain Parquet");
            }
        }
        List<Path> parts = new ArrayList<>();
        collect(folder, folder, parts);
        if (parts.isEmpty()) {
            throw new FileException(folder, "it is a folder without Parquet parts; name a file");
        }
        return parts;
    }

    private static void collect(Path top, Path folder, List<Path> parts) throws IOException {
        List<Path> entries;
        try (Stream<Path> all = Files.list(folder)) {
            entries = all.filter(ParquetFolder::holdsData)
                    .sorted(Comparator.comparing(ParquetFolder::sortKey))
                    .toList();
        }
        for (Path entry : entries) {
            if (Files.isDirectory(entry) && entry.getNameCount() - top.getNameCount() < MAX_DEPTH) {
                collect(top, entry, parts);
            } else if (Files.isRegularFile(entry) && isParquet(entry)) {
                parts.add(entry);
            } else {
                throw new FileException(
                        top,
                        "it is a folder, which is read only if it holds nothing but Parquet parts, and "
                                + top.relativize(entry) + " is not one; name a file");
            }
        }
    }

    /** Writers keep their markers and checksums under names such as _SUCCESS and .part-0.crc. */
    private static boolean holdsData(Path entry) {
        String name = entry.getFileName().toString();
        return !name.startsWith(".") && (!name.startsWith("_") || name.contains("="));
    }

    private static String sortKey(Path entry) {
        return DIGITS.matcher(entry.getFileName().toString())
                .replaceAll(number -> "0".repeat(Math.max(0, 40 - number.group().length())) + number.group());
    }

    private static boolean isParquet(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(4), StandardCharsets.ISO_8859_1).matches("PAR[1E]");
        }
    }

    /** Returns the columns that a part's folders give it, as region=North does. A null is empty. */
    public static Map<String, String> partition(Path folder, Path part) {
        Map<String, String> values = new LinkedHashMap<>();
        for (int k = folder.getNameCount(); k < part.getNameCount() - 1; k++) {
            String[] pair = part.getName(k).toString().split("=", 2);
            if (pair.length == 2) {
                values.put(unescape(pair[0]), pair[1].equals(NULL_PARTITION) ? "" : unescape(pair[1]));
            }
        }
        return values;
    }

    private static String unescape(String text) {
        return URLDecoder.decode(
                text.replace("+", "%2B").replaceAll("%(?!\\p{XDigit}{2})", "%25"), StandardCharsets.UTF_8);
    }
}
