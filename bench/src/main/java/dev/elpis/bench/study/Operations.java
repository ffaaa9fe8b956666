package dev.elpis.bench.study;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Workload;
import dev.elpis.bench.report.Section;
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
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Transport;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** The things that a study times, on one input at one size. */
final class Operations {
    private static final List<String> OF_VECTOR = List.of("log-sum-exp", "softmax", "momentum");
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

    /**
     * The doubles that `bandwidth` reads, which no cache holds, and the tiles that `peak` multiplies on each thread.
     */
    static final int STREAMED = 1 << 26;

    static final int TILES = 2000;
    static final int DEPTH = 64;

    /**
     * A larger layout is fed these columns again and again. No cache holds them, and all of the columns would double
     * the memory.
     */
    static final int LAID_OUT = 1 << 22;

    private Operations() {}

    /** Returns those of a whole study. Our own pages have more: see {@link JavaPeers} and {@link #csr}. */
    static List<String> names(Input.Kind kind) {
        return kind == Input.Kind.COST ? OF_COST : OF_MATRIX;
    }

    /** Only the timed call may use the team, so that its threads are those that the call has started. */
    static Work of(Trial trial, Input input, Team team) {
        String name = trial.operation();
        if (name.equals("bandwidth") || name.equals("peak")) {
            return Work.doing(trial, ofMachine(name, Workers.of(team)));
        }
        if (OF_VECTOR.contains(name)) {
            return Work.of(trial, ofVector(name, (int) trial.shape().columns(), team));
        }
        if (name.startsWith(JavaPeers.PREFIX)) {
            return Work.of(trial, JavaPeers.of(trial, input));
        }
        if (name.startsWith("multiply") || name.startsWith("transpose")) {
            return Work.doing(trial, product(name.startsWith("multiply"), csr(trial, input), team));
        }
        return input.kind == Input.Kind.COST
                ? ofCost(trial, input.costs(trial.shape().columns()), team)
                : ofMatrix(trial, input, team);
    }

    private static Runnable ofMachine(String name, Workers team) {
        double[] sums = new double[256];
        if (name.equals("bandwidth")) {
            double[] numbers = new SplittableRandom(1).doubles(STREAMED).toArray();
            int run = STREAMED / sums.length;
            Workers.Job read = (part, worker) -> sums[part] = Simd.get().max(numbers, part * run, run);
            return () -> team.run(sums.length, read);
        }
        double[][][] tiles = new double[team.active()][Loops.TILE + 1][Loops.TILE * DEPTH];
        Workers.Job multiply = (part, worker) -> {
            double[][] own = tiles[worker];
            for (int k = 0; k < TILES; k++) {
                Simd.get().tiles().addOuter(1, own[Loops.TILE], own[Loops.TILE], DEPTH, own, 0, 0);
            }
        };
        return () -> team.run(tiles.length, multiply);
    }

    /** A result goes into an array, since a boxed one would count as the operation's allocation. */
    static Supplier<Object> ofVector(String name, int size, Team team) {
        double[][] v = Vectors.rows(3, k -> Csc.logPrior(size));
        return switch (name) {
            case "log-sum-exp" -> () -> into(v[2], Softmax.logSumExp(v[0], team));
            case "softmax" -> () -> into(v[2], Softmax.softmax(v[0], v[1], team));
            default ->
                () -> {
                    Nesterov.step(v[0], v[1], v[2], 1, 0.01, 0.8, team);
                    return v;
                };
        };
    }

    private static double[] into(double[] slot, double result) {
        slot[0] = result;
        return slot;
    }

    /**
     * Returns the compressed rows of the matrix, as the columns of a {@link Csc}. If the operation ends in "-short",
     * they are those of its transpose.
     */
    static Csc csr(Trial trial, Input input) {
        return trial.operation().endsWith("-short")
                ? input.matrix(trial.shape().columns())
                : Csc.transposed(
                        (int) trial.shape().rows(),
                        () -> input.blocks(trial.shape().columns()));
    }

    private static Runnable product(boolean plain, Csc rows, Team team) {
        CsrMatrix csr = CsrMatrix.wrap(rows.columns(), rows.rows(), rows.starts(), rows.index(), rows.entries());
        double[] byRow = Csc.lambda(csr.rows());
        double[] byColumn = Csc.logPrior(csr.columns());
        return plain ? () -> csr.multiply(byColumn, byRow, team) : () -> csr.multiplyTranspose(byRow, byColumn, team);
    }

    private static Work layout(Trial trial, Input input, Team team) {
        long columns = trial.shape().columns();
        Csc source = Csc.joined(
                input.blocks(columns).limit(LAID_OUT / Workload.BLOCK).toList(),
                (int) trial.shape().rows());
        Csc rest = source.cycled(0, (int) (columns % source.columns()));
        return Work.of(trial, () -> {
            Matrix.Feed feed = Matrix.feed(source.rows(), team);
            for (long copy = 0; copy < columns / source.columns(); copy++) {
                feed.addColumns(source.starts(), source.index(), source.values());
            }
            return feed.addColumns(rest.starts(), rest.index(), rest.values()).build();
        });
    }

    private static Work ofMatrix(Trial trial, Input input, Team team) {
        if (trial.operation().equals("layout")) {
            return layout(trial, input, team);
        }
        int rows = (int) trial.shape().rows();
        int columns = (int) trial.shape().columns();
        OwnProblem own = input.problem;
        double[] logPrior = own == null
                ? Csc.logPrior(columns)
                : Vectors.of(columns, i -> own.logPrior()[i % own.logPrior().length]);
        double[] lambda = input.lambda(columns);
        double[] b = new double[rows];
        Matrix matrix;
        try (Team all = Team.of(Runtime.getRuntime().availableProcessors())) {
            Matrix.Feed feed = Matrix.feed(rows, all);
            input.blocks(columns).forEach(block -> feed.addColumns(block.starts(), block.index(), block.values()));
            matrix = feed.build();
            DualOracle.of(matrix, logPrior, all).evaluate(lambda, b);
        }
        if (trial.operation().equals("gradient")) {
            DualOracle oracle = DualOracle.of(matrix, logPrior, team);
            return Work.doing(trial, () -> oracle.evaluate(lambda, b)).on(matrix);
        }
        Problem.Builder builder = Problem.builder(matrix).logPrior(logPrior);
        Problem problem = (own == null ? builder.equalTo(b) : builder.between(own.lower(), own.upper())).build();
        String words = own == null
                ? "a total of 1, a seeded ln ξ within ±2, and for each row the equality that a seeded λ meets"
                : "a total of 1, and the problem's own prior and "
                        + (Arrays.equals(own.lower(), own.upper()) ? "equalities" : "ranges");
        return Work.solving(trial, team, words, options -> Elpis.solve(problem, options))
                .on(matrix);
    }

    /**
     * The margins are those of a plan on the allowed pairs, so they can be met. α times the typical range of the costs
     * is 100.
     */
    private static Work ofCost(Trial trial, double[][] cost, Team team) {
        if (trial.operation().equals("layout")) {
            return Work.of(trial, () -> {
                try (Team.Scope scope = team.enter()) {
                    return Transport.builder(cost);
                }
            });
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
        if (trial.operation().equals("gradient")) {
            double total = Vectors.sum(from);
            double[] shares = Vectors.map(from, trips -> trips / total);
            Oracle oracle = Kernels.bothMargins(geometry, shares, to, alpha, false, Resources.of(Workers.of(team)));
            double[][] vectors = new double[2][oracle.rows()];
            return Work.doing(trial, () -> oracle.evaluate(vectors[0], vectors[1], null));
        }
        Transport transport = Transport.builder(cost)
                .origins(from)
                .destinations(to)
                .alpha(alpha)
                .build();
        String words = "α = " + Section.cell(alpha)
                + ", and the margins of a plan with (1 + i mod 3)(1 + j mod 5) trips on each allowed pair";
        return Work.solving(trial, team, words, options -> Elpis.solve(transport, options));
    }
}
