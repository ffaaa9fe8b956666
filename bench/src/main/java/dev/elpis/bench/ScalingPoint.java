package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.report.Sample;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import java.util.Arrays;
import java.util.SplittableRandom;

/** One size of the scaling study, in a JVM of its own so that the peak memory is its alone. */
public final class ScalingPoint {
    static final int ROWS = 2000;

    private static final int BLOCK = 1 << 16;
    private static final int TURNS = 5;

    private ScalingPoint() {}

    /** Feeds a matrix block by block, with no array of all its entries. */
    static Matrix generate(int columns, int length, boolean ones) {
        SplittableRandom random = new SplittableRandom(1);
        Matrix.Feed feed = Matrix.feed(ROWS);
        for (int done = 0; done < columns; done += BLOCK) {
            Csc block = Csc.random(ROWS, Math.min(BLOCK, columns - done), column -> length, random);
            feed.addColumns(block.starts(), block.index(), ones ? null : block.values());
        }
        return feed.build();
    }

    /** The thread counts take turns, and each keeps its best. */
    private static Sample[] timeGradients(Matrix matrix, double[] logPrior, double[] lambda, double seconds) {
        int[] counts = ScalingStudy.threadCounts();
        Sample[] best = new Sample[counts.length];
        Arrays.fill(best, Sample.MISSING);
        double[] ax = new double[ROWS];
        for (int turn = 0; turn < TURNS * counts.length; turn++) {
            int k = turn % counts.length;
            try (Team team = Team.of(counts[k])) {
                DualOracle oracle = DualOracle.of(matrix, logPrior, team);
                best[k] = best[k].fasterOf(Sample.time(seconds / 3, () -> oracle.evaluate(lambda, ax)));
            }
        }
        return best;
    }

    /** Takes the columns, their length, whether all entries are 1, and seconds; prints a line for each thread count. */
    public static void main(String[] arguments) {
        Matrix matrix = generate(
                Integer.parseInt(arguments[0]), Integer.parseInt(arguments[1]), Boolean.parseBoolean(arguments[2]));
        double seconds = Double.parseDouble(arguments[3]);
        double[] lambda = new SplittableRandom(2).doubles(ROWS, -0.5, 0.5).toArray();
        double[] logPrior = new double[matrix.columns()];
        double[] b = new double[ROWS];
        DualOracle.of(matrix, logPrior, Team.single()).evaluate(lambda, b);
        Problem problem = Problem.builder(matrix).equalTo(b).build();
        int[] counts = ScalingStudy.threadCounts();
        Sample[] gradients = timeGradients(matrix, logPrior, lambda, seconds);
        for (int k = 0; k < counts.length; k++) {
            try (Team team = Team.of(counts[k])) {
                Options options = Options.builder().team(team).build();
                long passes = Elpis.solve(problem, options).requireOptimal().passes();
                Sample solve = Sample.time(seconds, () -> Elpis.solve(problem, options));
                System.out.println(
                        gradients[k].median() + " " + solve.median() + " " + passes + " " + matrix.nonZeros());
            }
        }
    }
}
