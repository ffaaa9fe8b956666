import dev.elpis.io.Allowed;
import dev.elpis.io.MatrixFiles;
import dev.elpis.io.SurveyFiles;
import dev.elpis.io.TransportFiles;
import dev.elpis.io.VectorFiles;
import dev.elpis.kernel.CsrMatrix;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.LinearOperator;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Softmax;
import dev.elpis.kernel.Team;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.SeparableObjective;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.TransportPlan;
import java.io.IOException;
import java.nio.file.Path;

/** A user's program. CI compiles it against the release and runs it on today's jars, in the folder of examples. */
public final class ReleasedProgram {
    private ReleasedProgram() {}

    public static void main(String[] arguments) throws IOException {
        Matrix pips = MatrixFiles.read(Path.of("die/A.mtx"));
        double[] mean = VectorFiles.read(Path.of("die/b.txt"), 1, Allowed.FINITE);
        try (Team team = Team.of(2)) {
            long[] reported = new long[1];
            Options options = Options.builder()
                    .method(Method.AUTO)
                    .team(team)
                    .listener(progress -> reported[0] = progress.iterations())
                    .build();
            Solution die = Elpis.solve(Problem.builder(pips).equalTo(mean).build(), options);
            expect(optimal(die) * die.x(5), 0.347494);
            expect(reported[0], die.iterations());
            expect(DualOracle.of(pips, new double[6], team).evaluate(new double[1], new double[1]), Math.log(6));
        }
        Solution own = Elpis.solve(Problem.builder(new First())
                .targets(Targets.builder(1).atLeast(0, 0.75).build())
                .objective(new Squares())
                .build());
        expect(optimal(own) * own.objective(), 0.625);
        expect(
                Elpis.solve(Problem.builder(pips).equalTo(8).build())
                        .infeasibility()
                        .orElseThrow()
                        .distance(),
                2);
        TransportFiles commute = TransportFiles.read(
                Path.of("commute/cost.csv"), Path.of("commute/origins.csv"), Path.of("commute/destinations.csv"));
        TransportPlan plan = Elpis.solve(commute.builder().alpha(0.15).build());
        expect(optimal(plan) * plan.trips(0, 0), 860.59519);
        SurveyFiles survey = SurveyFiles.read(Path.of("survey/sample.csv"), Path.of("survey/targets.csv"), "weight");
        CalibratedWeights weights = Elpis.solve(survey.builder().build());
        expect(optimal(weights) * weights.weights()[0], 243.9327);
        double[] product = new double[1];
        CsrMatrix.wrap(1, 2, new int[] {0, 1}, new int[] {1}, new double[] {3}).multiply(new double[] {1, 2}, product);
        expect(Softmax.logSumExp(product), 6);
        System.out.println("the released program runs");
    }

    /** Has no default, so it fails on a status that the release did not have. */
    private static int optimal(Result result) {
        Status status = result.status();
        return switch (status) {
            case OPTIMAL -> 1;
            case INFEASIBLE, ITERATION_LIMIT, TIME_LIMIT, STALLED, CANCELLED -> 0;
        };
    }

    private static void expect(double actual, double wanted) {
        if (!(Math.abs(actual - wanted) <= 1e-5 * Math.abs(wanted))) {
            throw new AssertionError("got " + actual + " where the release got " + wanted);
        }
    }

    /** The matrix [1, 0]. */
    private static final class First implements LinearOperator {
        @Override
        public int rows() {
            return 1;
        }

        @Override
        public int columns() {
            return 2;
        }

        @Override
        public void multiply(double[] x, double[] out) {
            out[0] = x[0];
        }

        @Override
        public void multiplyTranspose(double[] y, double[] out) {
            out[0] = y[0];
            out[1] = 0;
        }
    }

    /** The objective Σ x². */
    private static final class Squares implements SeparableObjective {
        @Override
        public double value(int column, double x) {
            return x * x;
        }

        @Override
        public double inverseDerivative(int column, double slope) {
            return slope / 2;
        }

        @Override
        public double secondDerivative(int column, double x) {
            return 2;
        }
    }
}
