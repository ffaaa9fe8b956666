package dev.elpis.io.internal;

import dev.elpis.solvers.internal.text.Words;

/**
 * The limits on files. They lie well above real files, and grow with the heap so that they never stop one that would
 * fit.
 */
public final class Limits {
    private static final long HEAP = Runtime.getRuntime().maxMemory();

    public static final long LINE_BYTES = Math.min(1 << 30, Math.max(32 << 20, HEAP / 64));

    public static final int COLUMNS = (int) Math.min(1 << 28, Math.max(1 << 20, HEAP / 1024));

    /** The levels of a variable, the zones of a side, and the rows of a table of targets. */
    public static final int LEVELS = (int) Math.min(1 << 28, Math.max(200_000, HEAP / 4096));

    /**
     * What a workbook or a row group of Parquet may unpack to. Both are streamed, so only a part of that is ever held.
     */
    public static final long UNPACKED_BYTES = Math.max(1L << 30, HEAP);

    private Limits() {}

    /** Returns the words for something that has passed a limit. */
    public static String passed(String what, long limit) {
        return Words.format("%s than the limit of %,d, which a larger heap (the JVM's -Xmx) raises", what, limit);
    }
}
