package dev.elpis.cli;

import dev.elpis.kernel.internal.spi.Kernels;
import java.io.File;

/** Gets the kernel's loops compiled on another processor while large input files are read. */
final class WarmUp {
    /** Smaller inputs are solved before the compiler would be done. */
    private static final long MIN_BYTES = 1 << 20;

    private WarmUp() {}

    static void start(String[] arguments) {
        long bytes = 0;
        for (String argument : arguments) {
            File[] inFolder = new File(argument).listFiles();
            for (File file : inFolder == null ? new File[] {new File(argument)} : inFolder) {
                bytes += file.length();
            }
        }
        if (bytes < MIN_BYTES || Runtime.getRuntime().availableProcessors() < 2) {
            return;
        }
        Thread thread = new Thread(() -> Kernels.rehearse(arguments[0].equals("transport")), "elpis-warm-up");
        thread.setDaemon(true);
        // Whatever fails here fails in the solve too, which reports it.
        thread.setUncaughtExceptionHandler((failed, cause) -> {});
        thread.start();
    }
}
