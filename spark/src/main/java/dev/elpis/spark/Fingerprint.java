package dev.elpis.spark;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What some rows are, in any order: their number, and the sum of their hashes. It carries the first fault that was
 * found in them.
 */
record Fingerprint(long rows, long hash, @Nullable String fault) implements Serializable {
    static final Fingerprint EMPTY = new Fingerprint(0, 0, null);

    Fingerprint merge(Fingerprint other) {
        return new Fingerprint(rows + other.rows, hash + other.hash, fault != null ? fault : other.fault);
    }

    /** Throws unless these are the rows that the solve first read. */
    void requireSameAs(Fingerprint first) {
        if (!equals(first)) {
            String count = rows == first.rows ? "as many, with other values" : rows + " in place of " + first.rows;
            throw new IllegalStateException(
                    "the DataFrame gave other rows when it was computed again ("
                            + (fault != null ? "now " + fault : count)
                            + "), so the weights would not be those that were certified. It is random, or its source has changed: call pinRows() on the builder, or checkpoint the DataFrame");
        }
    }
}
