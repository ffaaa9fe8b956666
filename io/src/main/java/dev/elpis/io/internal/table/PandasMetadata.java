package dev.elpis.io.internal.table;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What pandas notes in a Parquet file: which columns are the index, or the range that stands for it, and the columns'
 * types.
 */
final class PandasMetadata {
    static final String KEY = "pandas";

    /** An index that counts, for which no column is stored. Its name may be empty. */
    record Range(String name, long start, long step) {
        boolean isDefault() {
            return name.isEmpty() && start == 0 && step == 1;
        }
    }

    private final Object root;

    /** Metadata that cannot be read say nothing. */
    PandasMetadata(@Nullable String json) {
        Object parsed;
        try (JsonParser parser = parser(json == null ? "{}" : json)) {
            parsed = parser.nextToken() == null ? "" : read(parser);
        } catch (IOException unreadable) {
            parsed = "";
        }
        root = parsed;
    }

    private static JsonParser parser(String json) throws IOException {
        return new JsonFactory()
                .createParser(json.toCharArray())
                .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS.mappedFeature());
    }

    /** Gives maps, lists and text, with "" for null. */
    private static Object read(JsonParser parser) throws IOException {
        if (parser.isExpectedStartObjectToken()) {
            Map<String, Object> map = new HashMap<>();
            for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
                parser.nextToken();
                map.put(name, read(parser));
            }
            return map;
        }
        if (parser.isExpectedStartArrayToken()) {
            List<Object> list = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                list.add(read(parser));
            }
            return list;
        }
        return parser.getValueAsString("");
    }

    private static Object member(Object object, String name) {
        return object instanceof Map<?, ?> map ? Objects.requireNonNullElse(map.get(name), "") : "";
    }

    private List<?> list(String name) {
        return member(root, name) instanceof List<?> list ? list : List.of();
    }

    /** Returns the names of the fields that hold the index. */
    List<String> indexFields() {
        return list("index_columns").stream()
                .filter(String.class::isInstance)
                .map(String::valueOf)
                .toList();
    }

    /** Returns the range, unless it is for another number of rows. pandas ignores such a range too. */
    @Nullable
    Range range(long rows) {
        Object index = list("index_columns").stream()
                .findFirst()
                .map(Object.class::cast)
                .orElse("");
        try {
            long start = Long.parseLong(member(index, "start").toString());
            long step = Long.parseLong(member(index, "step").toString());
            long stop = Long.parseLong(member(index, "stop").toString());
            return step != 0 && -Math.floorDiv(start - stop, step) == rows
                    ? new Range(member(index, "name").toString(), start, step)
                    : null;
        } catch (NumberFormatException noRange) {
            return null;
        }
    }

    private Object column(String field) {
        return list("columns").stream()
                .filter(column -> member(column, "field_name").equals(field))
                .findFirst()
                .map(Object.class::cast)
                .orElse("");
    }

    /** Returns pandas' name for a field's type, such as period[M], or "". */
    String type(String field) {
        return member(column(field), "numpy_type").toString();
    }

    boolean isCategorical(String field) {
        return member(column(field), "pandas_type").equals("categorical");
    }

    /**
     * Returns metadata that allow one more column with a word as its name. If they say that the names are numbers,
     * dates or tuples, pandas would try to convert that word and fail, so all names become text.
     */
    static String withTextNames(String json) {
        List<?> levels = new PandasMetadata(json).list("column_indexes");
        if (levels.isEmpty()
                || (levels.size() == 1 && member(levels.get(0), "pandas_type").equals("unicode"))) {
            return json;
        }
        try (JsonParser parser = parser(json)) {
            parser.nextToken();
            while (!"column_indexes".equals(parser.nextFieldName())) {
                parser.nextToken();
                parser.skipChildren();
            }
            parser.nextToken();
            int open = (int) parser.currentTokenLocation().getCharOffset();
            int close = (int) parser.skipChildren().currentTokenLocation().getCharOffset();
            return json.substring(0, open + 1) + json.substring(close);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the name of a field's time zone, or "". */
    String zone(String field) {
        return member(member(column(field), "metadata"), "timezone").toString();
    }
}
