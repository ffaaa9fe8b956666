package dev.elpis.spark;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Indices;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NumericType;
import org.apache.spark.sql.types.StructType;

/** The user's DataFrame, and which of its columns are in use. */
record Columns(Dataset<Row> data, int id, List<Column> narrowed, Format format, String output) {
    /**
     * Columns are picked by their places, under names of ours, so that no setting can take a name for a pattern or a
     * path.
     */
    static Column at(int place) {
        return functions.col("c" + place);
    }

    /** Returns the place of a column, which is found as Spark would find it; −1 if there is none. */
    static int find(Dataset<Row> data, String name) {
        String[] names = data.columns();
        int[] found = Indices.where(names.length, place -> isSameName(data, names[place], name));
        Checks.that(
                found.length <= 1,
                "the name " + name + " is ambiguous: the DataFrame has " + found.length + " such columns");
        return found.length == 0 ? -1 : found[0];
    }

    static boolean isSameName(Dataset<Row> data, String one, String other) {
        return Boolean.parseBoolean(data.sparkSession().conf().get("spark.sql.caseSensitive"))
                ? one.equals(other)
                : one.equalsIgnoreCase(other);
    }

    static int require(Dataset<Row> data, String name) {
        int place = find(data, name);
        Checks.that(place >= 0, "the DataFrame has no column " + name + ", only " + String.join(", ", data.columns()));
        return place;
    }

    static Column numbers(Dataset<Row> data, String name) {
        int place = require(data, name);
        Checks.that(
                data.schema().fields()[place].dataType() instanceof NumericType,
                "the column " + name + " must be numeric");
        return at(place).cast(DataTypes.DoubleType);
    }

    static Column features(Dataset<Row> data, String name) {
        int place = require(data, name);
        DataType type = data.schema().fields()[place].dataType();
        Checks.that(
                type.equals(SQLDataTypes.VectorType())
                        || (type instanceof ArrayType array && array.elementType() instanceof NumericType),
                "the column " + name + " must hold Spark ML vectors or arrays of numbers");
        return at(place);
    }

    /**
     * Returns a new query, so that it reads the input as it is now. Its columns are those that {@link Format} expects.
     */
    Dataset<Row> query() {
        String type = data.schema().fields()[id].dataType().catalogString();
        // Spark refuses to hash maps and variants.
        Column hash = functions.xxhash64(
                type.contains("map<") || type.contains("variant") ? at(id).cast(DataTypes.StringType) : at(id));
        return data.toDF(IntStream.range(0, data.columns().length)
                        .mapToObj(place -> "c" + place)
                        .toArray(String[]::new))
                .select(Stream.concat(Stream.of(at(id).as("id"), hash), narrowed.stream())
                        .toArray(Column[]::new));
    }

    StructType outputSchema() {
        return new StructType().add(data.schema().fields()[id]).add(output, DataTypes.DoubleType, false);
    }
}
