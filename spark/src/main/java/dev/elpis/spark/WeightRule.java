package dev.elpis.spark;

import dev.elpis.kernel.internal.util.Indices;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;

/**
 * x as a function of a row. With z = ⟨a − centres,λ⟩ + shift, it is total·exp(ln ξ − maxLogPrior + z) on a simplex, and
 * otherwise ξ·exp(z − 1) or ξ(1 + z) within the row's bounds.
 */
record WeightRule(Format format, double[] lambda, double[] centres, double shift, double maxLogPrior, double total)
        implements Serializable {
    /** Returns the ids and x. A partition gives out no row until it has proved to be the one that was solved for. */
    JavaRDD<Row> applyTo(JavaRDD<Row> input, Fingerprint[] partitions) {
        return input.mapPartitionsWithIndex((index, rows) -> weigh(rows, partitions[index]), true);
    }

    private Iterator<Row> weigh(Iterator<Row> rows, Fingerprint expected) {
        int[] centred = Indices.where(format.rows(), j -> centres[j] != 0);
        List<Object> ids = new ArrayList<>();
        DoubleStream.Builder weights = DoubleStream.builder();
        long hash = 0;
        String fault = null;
        try {
            while (rows.hasNext()) {
                Row row = rows.next();
                Format.Entry entry = format.read(row);
                ids.add(row.get(Format.ID));
                weights.add(weight(entry, centred));
                hash += entry.fingerprint();
            }
        } catch (Format.Fault found) {
            fault = found.getMessage();
        }
        new Fingerprint(ids.size(), hash, fault).requireSameAs(expected);
        double[] x = weights.build().toArray();
        return IntStream.range(0, x.length)
                .mapToObj(k -> RowFactory.create(ids.get(k), x[k]))
                .iterator();
    }

    private double weight(Format.Entry entry, int[] centred) {
        int[] indices = entry.indices();
        double[] values = entry.values();
        double z = 0;
        for (int k = 0; k < values.length; k++) {
            int j = indices == null ? k : indices[k];
            z += centres[j] == 0 ? values[k] * lambda[j] : 0;
        }
        for (int j : centred) {
            int place = indices == null ? j : Arrays.binarySearch(indices, j);
            z += ((place < 0 ? 0 : values[place]) - centres[j]) * lambda[j];
        }
        if (!format.boxed()) {
            return total == 0 ? 0 : total * StrictMath.exp(entry.prior() - maxLogPrior + z + shift);
        }
        double free = format.chiSquare()
                ? entry.prior() + entry.prior() * (z + shift)
                : StrictMath.exp(entry.prior() + z + shift - 1);
        return Math.min(Math.max(free, entry.lower()), entry.upper());
    }
}
