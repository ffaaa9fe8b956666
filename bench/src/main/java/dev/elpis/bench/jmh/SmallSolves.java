package dev.elpis.bench.jmh;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.Workspace;
import java.util.Arrays;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.Warmup;

/**
 * A host's loop of small transport problems, from its arrays to its arrays, beside the loop that it would write itself.
 */
@Warmup(iterations = 8, time = 1)
public class SmallSolves extends Timed {
    private static final double ALPHA = 10;

    @Param({"16", "64"})
    public int zones;

    private final Workspace workspace = new Workspace();
    private double[] costs;
    private double[] origins;
    private double[] destinations;
    private double[] plan;
    private DenseArray table;
    private Options options;

    @Setup
    public void prepare() {
        SplittableRandom random = new SplittableRandom(1);
        double[] at = random.doubles(4L * zones).toArray();
        costs = Vectors.of(
                zones * zones,
                cell -> Math.pow(at[cell / zones] - at[zones + cell % zones], 2)
                        + Math.pow(at[2 * zones + cell / zones] - at[3 * zones + cell % zones], 2));
        origins = random.doubles(zones, 0.5 / zones, 1.5 / zones).toArray();
        destinations = Vectors.of(zones, j -> origins[zones - 1 - j]);
        plan = new double[costs.length];
        table = DenseArray.of(zones, zones, costs);
        options = Options.builder()
                .team(Team.single())
                .output(DenseArray.of(zones, zones, plan))
                .build();
        if (Math.abs(elpis()[1] / sinkhorn()[1] - 1) > 1e-6) {
            throw new IllegalStateException("the plans differ");
        }
    }

    @Benchmark
    public double[] elpis() {
        try (Workspace.Scope scope = workspace.enter()) {
            Transport.Builder builder = Transport.fromCosts(table).alpha(ALPHA);
            Elpis.solve(builder.origins(origins).destinations(destinations).build(), options)
                    .requireOptimal();
        }
        return plan;
    }

    @Benchmark
    public double[] sinkhorn() {
        double[] kernel = new double[costs.length];
        double[] u = new double[zones];
        double[] v = destinations.clone();
        double[] sums = new double[zones];
        for (int cell = 0; cell < kernel.length; cell++) {
            kernel[cell] = Math.exp(-ALPHA * costs[cell]);
        }
        for (double squares = 1; squares > 1e-18; ) {
            Arrays.fill(sums, 0);
            for (int i = 0; i < zones; i++) {
                double sum = 0;
                for (int j = 0; j < zones; j++) {
                    sum += kernel[i * zones + j] * v[j];
                }
                u[i] = origins[i] / sum;
                for (int j = 0; j < zones; j++) {
                    sums[j] += u[i] * kernel[i * zones + j];
                }
            }
            squares = 0;
            for (int j = 0; j < zones; j++) {
                squares += (sums[j] * v[j] - destinations[j]) * (sums[j] * v[j] - destinations[j]);
                v[j] = destinations[j] / sums[j];
            }
        }
        for (int i = 0; i < zones; i++) {
            for (int j = 0; j < zones; j++) {
                kernel[i * zones + j] *= u[i] * v[j];
            }
        }
        return kernel;
    }
}
