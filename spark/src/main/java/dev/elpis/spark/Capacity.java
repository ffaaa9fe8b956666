package dev.elpis.spark;

import dev.elpis.kernel.internal.spi.Triangle;
import org.apache.spark.SparkConf;
import org.apache.spark.SparkContext;

/**
 * What the application's settings and heaps allow.
 *
 * @param cores the tasks that can run at once, or as many as may come to under dynamic allocation
 * @param replyBytes the most that a task may form and send back
 * @param gatheredBytes the most that the driver may take in from one job
 */
record Capacity(int cores, double replyBytes, double gatheredBytes) {
    /** A reply exists in several copies on its way: as objects, as our bytes, and as Spark's. */
    private static final double COPIES = 12;

    static Capacity of(SparkContext context) {
        SparkConf conf = context.getConf();
        double driver = Runtime.getRuntime().maxMemory();
        int executors = Math.max(1, context.getExecutorIds().size());
        int perExecutor = conf.getInt("spark.executor.cores", Math.max(1, context.defaultParallelism() / executors));
        double perTask = context.isLocal()
                ? driver / (context.defaultParallelism() + 1)
                : 0x1p20 * context.executorMemory() / perExecutor;
        long resultLimit = conf.getSizeAsBytes("spark.driver.maxResultSize", "1g");
        double gathered = Math.min(driver / COPIES, resultLimit == 0 ? Double.POSITIVE_INFINITY : 0.8 * resultLimit);
        double buffer = conf.get("spark.serializer", "").contains("Kryo")
                ? 0.8 * 0x1p20 * conf.getSizeAsMb("spark.kryoserializer.buffer.max", "64m")
                : 0x1p30;
        long mayGrowTo = conf.getBoolean("spark.dynamicAllocation.enabled", false) && !context.isLocal()
                ? (long) conf.getInt("spark.dynamicAllocation.maxExecutors", 1024) * perExecutor
                : 0;
        return new Capacity(
                (int) Math.max(context.defaultParallelism(), Math.min(mayGrowTo, 1 << 16)),
                Math.min(Math.min(buffer, perTask / COPIES), gathered / 2),
                gathered);
    }

    /**
     * Returns the most that a task should have of some work. Branches come in halves, so other numbers of cores get
     * finer ones.
     */
    double shareOf(double work) {
        return (Integer.bitCount(cores) == 1 ? 1.3 : 0.5) * work / cores;
    }

    boolean admitsHessian(int rows) {
        return 4.0 * Triangle.wholeTiles(rows) * (Triangle.wholeTiles(rows) + 32) <= replyBytes;
    }
}
