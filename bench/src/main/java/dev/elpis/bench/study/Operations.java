package dev.elpis.bench.study;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.kernel.CsrMatrix;
import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Nesterov;
import dev.elpis.kernel.Softmax;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.simd.Loops;
import dev.elpis.kernel.internal.simd.Simd;
import dev.elpis.kernel.internal.spi.Oracle;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Transport;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** The things that a study times, on one input at one size. */
final class Operations {
    /** The paper's methods would take too long to converge on a large problem, so they stop after this many steps. */
    static final int PAPER_STEPS = 50;

    private static final List<String> OF_MATRIX = List.of(
            "multiply",
            "transpose",
            "softmax",
            "momentum",
            "gradient",
            "layout",
            "solve",
            "solve-theorem1",
            "solve-theorem2",
            "solve-restart",
            "solve-fgm");
    private static final List<String> OF_COST = List.of(
            "softmax", "momentum", "gradient", "layout", "solve", "solve-balancing", "solve-theorem2", "solve-fgm");

    /** The doubles that `bandwidth` reads, which no cache holds, and the tiles that `peak` multiplies on each thread. */
    static final int STREAMED = 1 << 26;

    static final int TILES = 2000;
    static final int DEPTH = 64;

    private Operations() {}

    static List<String> names(Input.Kind kind) {
        return kind == Input.Kind.COST ? OF_COST : OF_MATRIX;
    }

    /** Returns the work of one operation. That of a solve returns its result. */
    static Supplier<Object> of(String name, Input input, int size, Team team) throws IOException {
        if (name.equals("bandwidth") || name.equals("peak")) {
            return ofMachine(name, Workers.of(team));
        }
        if (name.equals("softmax") || name.equals("momentum")) {
            double[][] v = Vectors.rows(
                    3, k -> new SplittableRandom(1).doubles(size, -2, 2).toArray());
            return name.equals("softmax")
                    ? () -> Softmax.softmax(v[0], v[1], team)
                    : doing(() -> Nesterov.step(v[0], v[1], v[2], 1, 0.01, 0.8, team));
        }
        return input.kind() == Input.Kind.COST
                ? ofCost(name, input.costs(size), team)
                : ofMatrix(name, input.matrix(size), team);
    }

    private static Supplier<Object> doing(Runnable work) {
        return () -> {
            work.run();
            return work;
        };
    }

    private static Supplier<Object> ofMachine(String name, Workers team) {
        double[] sums = new double[256];
        if (name.equals("bandwidth")) {
            double[] numbers = new SplittableRandom(1).doubles(STREAMED).toArray();
            int run = STREAMED / sums.length;
            Workers.Job read = (part, worker) -> sums[part] = Simd.get().max(numbers, part * run, run);
            return doing(() -> team.run(sums.length, read));
        }
        double[][][] tiles = new double[team.active()][Loops.TILE + 1][Loops.TILE * DEPTH];
        Workers.Job multiply = (part, worker) -> {
            double[][] own = tiles[worker];
            for (int k = 0; k < TILES; k++) {
                Simd.get().tiles().addOuter(1, own[Loops.TILE], own[Loops.TILE], DEPTH, own, 0, 0);
            }
        };
        return doing(() -> team.run(tiles.length, multiply));
    }

    private static Options options(String name, Team team) {
        Options.Builder options = Options.builder().team(team);
        if (name.startsWith("solve-")) {
            options.method(Method.valueOf(name.substring("solve-".length()).toUpperCase(Locale.ROOT)))
                    .maxIterations(PAPER_STEPS);
        }
        return options.build();
    }

    private static Supplier<Object> ofMatrix(String name, Csc data, Team team) {
        if (name.equals("layout")) {
            return () -> Matrix.feed(data.rows(), team)
                    .addColumns(data.starts(), data.index(), data.values())
                    .build();
        }
        double[] byRow = data.lambda();
        double[] byColumn = data.logPrior();
        if (name.equals("multiply") || name.equals("transpose")) {
            Csc rows = data.transposed();
            CsrMatrix csr = CsrMatrix.wrap(data.rows(), data.columns(), rows.starts(), rows.index(), rows.entries());
            return doing(
                    name.equals("multiply")
                            ? () -> csr.multiply(byColumn, byRow, team)
                            : () -> csr.multiplyTranspose(byRow, byColumn, team));
        }
        // The user's entries may be of any size, and the logits should stay near 1.
        double[] values = data.entries();
        double[] largest = new double[data.rows()];
        IntStream.range(0, values.length)
                .forEach(k -> largest[data.index()[k]] = Math.max(largest[data.index()[k]], Math.abs(values[k])));
        Arrays.setAll(byRow, j -> largest[j] == 0 ? 0 : byRow[j] / largest[j]);
        Matrix matrix = data.matrix();
        DualOracle oracle = DualOracle.of(matrix, byColumn, team);
        double[] b = new double[byRow.length];
        oracle.evaluate(byRow, b);
        Problem problem = Problem.builder(matrix).logPrior(byColumn).equalTo(b).build();
        Options options = options(name, team);
        return name.equals("gradient") ? doing(() -> oracle.evaluate(byRow, b)) : () -> Elpis.solve(problem, options);
    }

    /** The margins are those of a plan on the allowed pairs, so they can be met. α times the typical range of the costs is 100. */
    private static Supplier<Object> ofCost(String name, double[][] cost, Team team) {
        if (name.equals("layout")) {
            return () -> {
                try (Team.Scope scope = team.enter()) {
                    return Transport.builder(cost);
                }
            };
        }
        double[] from = new double[cost.length];
        double[] to = new double[cost[0].length];
        for (int i = 0; i < from.length; i++) {
            for (int j = 0; j < to.length; j++) {
                double trips = cost[i][j] < Double.POSITIVE_INFINITY ? (1 + i % 3) * (1 + j % 5) : 0;
                from[i] += trips;
                to[j] += trips;
            }
        }
        Geometry geometry = Kernels.table(DenseArray.of(cost));
        double alpha = geometry.typicalRange() > 0 ? 100 / geometry.typicalRange() : 1;
        if (name.equals("gradient")) {
            double total = Vectors.sum(from);
            double[] shares = Vectors.map(from, trips -> trips / total);
            Oracle oracle = Kernels.bothMargins(geometry, shares, to, alpha, false, Resources.of(Workers.of(team)));
            double[][] vectors = new double[2][oracle.rows()];
            return doing(() -> oracle.evaluate(vectors[0], vectors[1], null));
        }
        Transport transport = Transport.builder(cost)
                .origins(from)
                .destinations(to)
                .alpha(alpha)
                .build();
        Options options = options(name, team);
        return () -> Elpis.solve(transport, options);
    }
}
