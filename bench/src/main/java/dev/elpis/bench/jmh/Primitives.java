package dev.elpis.bench.jmh;

import dev.elpis.kernel.Nesterov;
import dev.elpis.kernel.Softmax;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Log-sum-exp, softmax and the momentum step on 2²¹ numbers, on one thread. */
public class Primitives extends Timed {
    @Param({"vector", "scalar"})
    public String backend;

    private double[] logits;
    private double[] out;
    private double[] u;

    @Setup
    public void prepare() {
        System.setProperty("elpis.backend", backend);
        logits = new SplittableRandom(101).doubles(1 << 21 >> shrink, -2, 2).toArray();
        out = new double[logits.length];
        u = new double[logits.length];
    }

    @Benchmark
    public double logSumExp() {
        return Softmax.logSumExp(logits);
    }

    @Benchmark
    public double mathExpLoop() {
        double max = Double.NEGATIVE_INFINITY;
        for (double logit : logits) {
            if (logit > max) {
                max = logit;
            }
        }
        double sum = 0;
        for (double logit : logits) {
            sum += Math.exp(logit - max);
        }
        return max + Math.log(sum);
    }

    @Benchmark
    public double softmax() {
        return Softmax.softmax(logits, out);
    }

    @Benchmark
    public double[] nesterov() {
        Nesterov.step(out, u, logits, 1, 0.01, 0.8);
        return u;
    }
}
