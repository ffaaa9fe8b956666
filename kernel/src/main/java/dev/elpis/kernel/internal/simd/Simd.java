package dev.elpis.kernel.internal.simd;

/** Hands out the inner loops. */
public final class Simd {
    private static final Tiers TIERS = new Tiers();
    private static final Loops LOOPS = new Loops(TIERS);

    private Simd() {}

    /** Returns the loops, or throws if the backend that was forced cannot run. */
    public static Loops get() {
        if (Platform.CHOICE.lanes() == 0) {
            throw new IllegalStateException(Platform.CHOICE.reason());
        }
        return LOOPS;
    }

    public static int vectorLoops() {
        return get().lanes() > 1 ? Loop.values().length : 0;
    }

    public static int vectorLoopsInUse() {
        return TIERS.inUse();
    }

    /** Call this between pieces of work. It sleeps a little if the compiler needs the core more. */
    public static void makeWay() {
        TIERS.makeWay();
    }

    /** Call this when a thread that has made way ends. */
    public static void leave() {
        TIERS.leave();
    }

    public static void warmUp() {
        TIERS.request(Tiers.ALL);
        TIERS.await();
    }

    /** Starts to have the loops of a large plan compiled, and does not wait. */
    public static void expectLargePlan() {
        TIERS.request(Loop.OF_PLANS);
    }
}
