package dev.elpis.kernel.internal.simd;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The backend that this JVM gets, and why.
 *
 * @param lanes the doubles in a vector: 1 on the scalar backend, and 0 if the backend that was forced cannot run
 */
public record Platform(int lanes, String reason) {
    public static final Platform CHOICE = choose(System.getProperty("elpis.backend", "auto"));

    private static Platform choose(String wanted) {
        if (wanted.equals("scalar")) {
            return new Platform(1, "forced by -Delpis.backend=scalar");
        }
        boolean forced = wanted.equals("vector");
        if (!forced && !wanted.equals("auto")) {
            return new Platform(0, "elpis.backend is '" + wanted + "'; it must be auto, vector or scalar");
        }
        String obstacle = obstacle();
        if (obstacle == null) {
            String bits = Species.COUNT * Double.SIZE + "-bit vectors";
            boolean x86 = Set.of("amd64", "x86_64").contains(System.getProperty("os.arch"));
            // Two lanes are slower than scalar code on x86, where only the tests use them, to run what ARM runs.
            if (Species.COUNT >= (x86 && !Boolean.getBoolean("elpis.test.twoLanes") ? 4 : 2)) {
                return new Platform(Species.COUNT, "the Vector API runs on " + bits + " with fused multiply-add");
            }
            obstacle = "the JVM offers only " + bits;
        }
        if (forced) {
            return new Platform(0, "-Delpis.backend=vector cannot be honoured: " + obstacle);
        }
        System.getLogger("dev.elpis")
                .log(System.Logger.Level.WARNING, "Elpis runs on its slower scalar backend: " + obstacle);
        return new Platform(1, obstacle);
    }

    private static @Nullable String obstacle() {
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return "the JVM was started without --add-modules=jdk.incubator.vector";
        }
        String info = System.getProperty("java.vm.info", "");
        if (System.getProperty("java.vm.name", "").contains("OpenJ9")) {
            return "OpenJ9 does not compile the Vector API well";
        }
        if (info.contains("emulated-client") || info.contains("interpreted")) {
            return "the C2 compiler is off (" + info + ")";
        }
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            if (!vm.getVMOption("TieredStopAtLevel").getValue().equals("4")) {
                return "the C2 compiler is off";
            }
            return Boolean.parseBoolean(vm.getVMOption("UseFMA").getValue()) ? null : "fused multiply-add is off";
        } catch (RuntimeException | LinkageError e) {
            return "the JVM does not say whether it has fused multiply-add";
        }
    }
}
