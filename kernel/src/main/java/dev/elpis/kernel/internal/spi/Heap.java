package dev.elpis.kernel.internal.spi;

/** What is left of the heap, which the host program shares with us. */
public final class Heap {
    private Heap() {}

    /** Returns whether so many more bytes fit. If that depends on how much of the heap is garbage, it collects first. */
    public static boolean hasRoom(double bytes) {
        if (bytes > free() && bytes < Runtime.getRuntime().maxMemory()) {
            System.gc();
        }
        return bytes <= free();
    }

    private static long free() {
        Runtime runtime = Runtime.getRuntime();
        return runtime.maxMemory() - (runtime.totalMemory() - runtime.freeMemory());
    }
}
