package dev.elpis.kernel.internal.simd;

/** Hands out the inner loops. */
public final class Simd {
    private static final Loops LOOPS = new Loops(new Tiers());

    private Simd() {}

    /** Returns the loops, or throws if the backend that was forced cannot run. */
    public static Loops get() {
        if (Platform.CHOICE.lanes() == 0) {
            throw new IllegalStateException(Platform.CHOICE.reason());
        }
        return LOOPS;
    }
}
