package dev.elpis.bench.study;

import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.NamedCsvRecord;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * One row of study.csv.
 *
 * @param seconds the median of JMH's iterations; {@code error} is half the width of its 99.9 % interval
 * @param bytes what one operation allocates, on all threads
 * @param iterations those of a solve, and otherwise 1
 */
record Measurement(
        String benchmark,
        int threads,
        long columns,
        long nonZeros,
        double seconds,
        double error,
        double bytes,
        int threadsRan,
        long iterations,
        String status) {
    static final String HEADER =
            "benchmark,threads,columns,non_zeros,seconds,error,bytes,threads_ran,iterations,status,bytes_per_iteration";

    String key() {
        return benchmark + ", n = " + columns + ", threads: " + threads;
    }

    double bytesPerIteration() {
        return bytes / Math.max(1, iterations);
    }

    String asLine() {
        return benchmark + "," + threads + "," + columns + "," + nonZeros + "," + seconds + "," + error + "," + bytes
                + "," + threadsRan + "," + iterations + "," + status + "," + bytesPerIteration();
    }

    static List<Measurement> read(Path file) throws IOException {
        try (CsvReader<NamedCsvRecord> rows = CsvReader.builder().ofNamedCsvRecord(file)) {
            return rows.stream()
                    .map(row -> new Measurement(
                            row.getField("benchmark"),
                            Integer.parseInt(row.getField("threads")),
                            Long.parseLong(row.getField("columns")),
                            Long.parseLong(row.getField("non_zeros")),
                            Double.parseDouble(row.getField("seconds")),
                            Double.parseDouble(row.getField("error")),
                            Double.parseDouble(row.getField("bytes")),
                            Integer.parseInt(row.getField("threads_ran")),
                            Long.parseLong(row.getField("iterations")),
                            row.getField("status")))
                    .toList();
        } catch (IOException | RuntimeException e) {
            throw new IllegalArgumentException(file + " cannot be read as the table of a study: " + e.getMessage(), e);
        }
    }

    /** Returns 1 if this is slower than an earlier measurement beyond both error bars, −1 if it is faster, and otherwise 0. */
    int changeFrom(Measurement earlier) {
        return Math.abs(seconds - earlier.seconds) > error + earlier.error
                ? Double.compare(seconds, earlier.seconds)
                : 0;
    }
}
