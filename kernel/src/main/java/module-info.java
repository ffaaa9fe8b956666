/** Vectorised, multicore loops: sparse products, softmax, the momentum step and the fused dual oracle. */
@SuppressWarnings("module") // The modules that the internals go to are compiled after this one.
module dev.elpis.kernel {
    requires com.carrotsearch.hppc;
    requires static transitive org.jspecify;
    requires static jdk.incubator.vector;
    requires jdk.management;

    exports dev.elpis.kernel;
    exports dev.elpis.kernel.internal.factory to
            dev.elpis.cli,
            dev.elpis.io,
            dev.elpis.solvers;
    exports dev.elpis.kernel.internal.spi to
            dev.elpis.solvers;
    exports dev.elpis.kernel.internal.spi.plan to
            dev.elpis.solvers;
    exports dev.elpis.kernel.internal.util to
            dev.elpis.solvers;
}
