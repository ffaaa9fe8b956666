package dev.elpis.kernel.internal.util;

/** What is left of the heap, which the host program shares with us. */
public final class Heap {
    private Heap() {}

    /** Returns whether this many more bytes surely fit. Garbage counts as used, since forcing a collection would pause the host. */
    public static boolean hasRoom(double bytes) {
        return bytes <= free();
    }

    private static long free() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.maxMemory() - (runtime.totalMemory() - runtime.freeMemory());
    }
}
