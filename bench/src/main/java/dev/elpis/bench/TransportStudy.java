package dev.elpis.bench;

import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.io.VectorFiles;
import dev.elpis.io.internal.matrix.Npy;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Transport between random points beside POT's sinkhorn. */
final class TransportStudy {
    private TransportStudy() {}

    static Section run(Lab lab) throws IOException, InterruptedException {
        int zones = lab.quick ? 1000 : 4000;
        double[][] cost = squaredDistances(zones);
        Path costFile = lab.scratch.resolve("cost.npy");
        Path margin = lab.scratch.resolve("margin.npy");
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(costFile))) {
            Npy.writeHeader(out, zones, zones);
            for (double[] row : cost) {
                Npy.writeValues(out, row);
            }
        }
        VectorFiles.write(margin, uniform(zones));
        Section section = new Section("Transport")
                .say("""
                4,000 × 4,000 random points of the unit square with squared distances and equal margins, to a marginal error of 1e-9. Both start
                from a cost in memory, and POT's BLAS has two threads. The last columns are `./elpis transport` on `.npy` files, in a new JVM.""")
                .table(
                        "α",
                        "passes",
                        "Elpis, warm, ms",
                        "POT's iterations",
                        "POT, ms",
                        "ratio",
                        "whole command, s",
                        "its peak memory, MB");
        for (int alpha : new int[] {100, 1000}) {
            TransportPlan plan = solve(cost, alpha);
            Sample ours = Sample.time(2 * lab.seconds(), () -> solve(cost, alpha));
            double[] pot = lab.python("ELPIS_POT_PYTHON", "sinkhorn.py", costFile, alpha)
                    .map(ran -> ran.numbers(0))
                    .orElse(new double[] {Double.NaN, Double.NaN, plan.meanCost()});
            Lab.agree("POT", pot[2], plan.meanCost(), 1e-5);
            Lab.Ran command = lab.elpis(
                    "transport", "--cost", costFile, "--origins", margin, "--destinations", margin, "--alpha", alpha);
            section.row(
                    alpha,
                    plan.passes(),
                    ours,
                    (long) pot[1],
                    pot[0],
                    Section.atLeast(pot[0] / ours.median(), alpha == 100 ? 5 : 10),
                    command.seconds(),
                    command.megabytes());
        }
        double[][] small = squaredDistances(1000);
        return section.say("At 1,000 × 1,000 and α = 100,000 it is optimal after "
                + solve(small, 1e5).passes() + " passes and " + Sample.time(lab.seconds(), () -> solve(small, 1e5))
                + " ms.");
    }

    private static TransportPlan solve(double[][] cost, double alpha) {
        TransportPlan plan = Elpis.solve(
                Transport.builder(cost)
                        .origins(uniform(cost.length))
                        .destinations(uniform(cost.length))
                        .alpha(alpha)
                        .build(),
                Options.builder().threads(2).build());
        if (plan.status() != Status.OPTIMAL) {
            throw new IllegalStateException(plan.toString());
        }
        return plan;
    }

    private static double[] uniform(int zones) {
        return DoubleStream.generate(() -> 1.0 / zones).limit(zones).toArray();
    }

    private static double[][] squaredDistances(int zones) {
        double[] p = new SplittableRandom(1).doubles(4L * zones).toArray();
        return IntStream.range(0, zones)
                .mapToObj(i -> IntStream.range(0, zones)
                        .mapToDouble(j ->
                                Math.pow(p[4 * i] - p[4 * j + 2], 2) + Math.pow(p[4 * i + 1] - p[4 * j + 3], 2))
                        .toArray())
                .toArray(double[][]::new);
    }
}
