package dev.elpis.bench;

import com.sun.management.OperatingSystemMXBean;
import dev.elpis.kernel.Backend;
import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Transport;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A service in a new JVM. It prints the seconds of its warm-up, and the processor milliseconds for a request in
 * successive spans.
 */
public final class ServicePoint {
    static final int SPANS = 8;
    static final int SPAN_SECONDS = 4;
    private static final int REQUEST_THREADS = 8;

    private ServicePoint() {}

    /** The argument says whether to warm up. */
    public static void main(String[] args) throws InterruptedException {
        long began = System.nanoTime();
        if (Boolean.parseBoolean(args[0])) {
            Backend.warmUp();
        }
        System.out.print((System.nanoTime() - began) / 1e9);
        AtomicLong served = new AtomicLong();
        for (int k = 0; k < REQUEST_THREADS; k++) {
            SplittableRandom random = new SplittableRandom(k);
            Thread thread = new Thread(() -> serve(random, served));
            thread.setDaemon(true);
            thread.start();
        }
        OperatingSystemMXBean system = ManagementFactory.getPlatformMXBean(OperatingSystemMXBean.class);
        for (int span = 0; span < SPANS; span++) {
            long before = system.getProcessCpuTime();
            Thread.sleep(1000L * SPAN_SECONDS);
            System.out.print(" " + (system.getProcessCpuTime() - before) / 1e6 / Math.max(1, served.getAndSet(0)));
        }
    }

    private static void serve(SplittableRandom random, AtomicLong served) {
        DenseArray cost = DenseArray.of(400, 400, random.doubles(400 * 400).toArray());
        double[] margin = random.doubles(400, 1, 2).toArray();
        double[][] rows = new double[40][];
        Arrays.setAll(rows, row -> random.doubles(20_000, -1, 1).toArray());
        double[] means = random.doubles(rows.length, -0.05, 0.05).toArray();
        while (true) {
            Elpis.solve(Transport.fromCosts(cost)
                            .origins(margin)
                            .destinations(margin)
                            .alpha(50)
                            .build())
                    .requireOptimal();
            Elpis.solve(Problem.builder(Matrix.fromRows(rows)).equalTo(means).build())
                    .requireOptimal();
            served.addAndGet(2);
        }
    }
}
