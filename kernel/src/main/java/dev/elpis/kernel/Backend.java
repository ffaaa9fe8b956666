package dev.elpis.kernel;

import dev.elpis.kernel.internal.simd.Platform;
import dev.elpis.kernel.internal.simd.Simd;
import java.util.Locale;

/**
 * The implementation of the inner loops in this JVM, chosen once.
 *
 * <p>The vector backend needs {@code --add-modules=jdk.incubator.vector}, HotSpot's C2 compiler, a fused multiply-add
 * instruction and, on x86, 256-bit vectors. Otherwise the scalar backend runs, and the logger {@code dev.elpis} says so
 * once. The system property {@code elpis.backend} forces {@code vector} or {@code scalar}; if the vector backend is
 * forced and cannot run, every use of the kernel throws {@link IllegalStateException}.
 */
public enum Backend {
    /** Loops written with the Vector API. */
    VECTOR,
    /** Plain Java loops. */
    SCALAR;

    /** Returns the backend in use. */
    public static Backend current() {
        return Simd.get().lanes() > 1 ? VECTOR : SCALAR;
    }

    /** Returns why the backend in use was chosen, in words for a person. */
    public static String reason() {
        return Platform.CHOICE.reason();
    }

    /** Returns the width of the vectors in use: 64 on the scalar backend. */
    public static int vectorBits() {
        return Simd.get().lanes() * Double.SIZE;
    }

    /**
     * Returns when the vector loops are in use, which takes a few seconds in a new JVM. Without this call, each starts
     * as scalar code and is compiled once it has had enough work. No result depends on it. An interrupt ends the wait,
     * and stays set.
     */
    public static void warmUp() {
        Simd.warmUp();
    }

    /** Returns the number of vector loops: 0 on the scalar backend. */
    public static int vectorLoops() {
        return Simd.vectorLoops();
    }

    /** Returns how many of them are compiled and in use. */
    public static int vectorLoopsInUse() {
        return Simd.vectorLoopsInUse();
    }

    /** Returns {@code vector} or {@code scalar}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
