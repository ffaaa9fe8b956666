package dev.elpis.bench;

import dev.elpis.io.Allowed;
import dev.elpis.io.VectorFiles;
import dev.elpis.io.internal.matrix.Npy;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.io.BufferedInputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;

/** A problem that {@code transport_families.py} has written to the lab's scratch folder, and the ways to solve it. */
final class TransportCase {
    final double alpha;

    private final Lab lab;
    private final double[] origins;
    private final double[] destinations;
    private final Supplier<Transport.Builder> start;

    TransportCase(Lab lab, String family) throws Exception {
        this.lab = lab;
        alpha = lab.generate("transport_families.py", family, lab.scratch).numbers(0)[0];
        double[][] cost;
        try (InputStream in = new BufferedInputStream(Files.newInputStream(file("c")))) {
            cost = new Npy(file("c"), in).readRows();
        }
        origins = VectorFiles.read(file("a"), cost.length, Allowed.FINITE);
        destinations = VectorFiles.read(file("b"), cost[0].length, Allowed.FINITE);
        start = family.equals("pairs") ? asList(cost) : () -> Transport.builder(cost);
    }

    private static Supplier<Transport.Builder> asList(double[][] cost) {
        int n = cost[0].length;
        int[] cells = Indices.where(cost.length * n, cell -> Double.isFinite(cost[cell / n][cell % n]));
        int[] from = Indices.map(cells, cell -> cell / n);
        int[] to = Indices.map(cells, cell -> cell % n);
        double[] values = Vectors.over(cells, cell -> cost[cell / n][cell % n]);
        return () -> Transport.builder(cost.length, n, from, to, values);
    }

    private Path file(String name) {
        return lab.scratch.resolve(name + ".npy");
    }

    private Transport.Builder builder() {
        return start.get().origins(origins).destinations(destinations);
    }

    TransportPlan withAlpha(double value) {
        return Elpis.solve(builder().alpha(value).build(), Lab.OPTIONS).requireOptimal();
    }

    TransportPlan withMeanCost(double value) {
        return Elpis.solve(builder().meanCost(value).build(), Lab.OPTIONS).requireOptimal();
    }

    TransportPlan balanced(double value, int seconds) {
        Options.Builder options =
                Lab.OPTIONS.toBuilder().method(Method.BALANCING).timeLimit(Duration.ofSeconds(seconds));
        return Elpis.solve(builder().alpha(value).build(), options.build());
    }

    /** Returns POT's ms, iterations, mean cost, and 1 if it converged in about this many seconds. */
    double[] pot(double value, int seconds) throws Exception {
        return lab.peer("ELPIS_POT_PYTHON", "sinkhorn.py", lab.scratch, value, seconds);
    }

    /** Runs the command in a new JVM. */
    Lab.Ran command(double value) throws Exception {
        List<Object> margins = lab.arrays("--origins", "--destinations");
        return lab.elpis("transport", "--json", "--cost", file("c"), margins, "--alpha", value);
    }
}
