import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Nesterov;
import dev.elpis.kernel.Team;
import java.util.Arrays;
import java.util.SplittableRandom;

/** A method of your own on the kernel alone: the fast gradient method with adaptive restarts, beside Theorem 2. */
public final class Restarts {
    private static final int ROWS = 40;
    private static final int COLUMNS = 400;

    /** The bound on the residual and on the gap, and Theorem 2's bound on ‖λ‖. */
    private static final double EPS = 1e-6;

    private static final double RADIUS = 100;

    private Restarts() {}

    /** Returns the steps until Lemma 1 holds. Without a δ, the momentum starts anew whenever it has led downhill. */
    private static long solve(DualOracle oracle, double[] b, double delta) {
        double lipschitz = oracle.lipschitz();
        double[] lambda = new double[ROWS];
        double[] u = new double[ROWS];
        double[] before = new double[ROWS];
        double[] gradient = new double[ROWS];
        for (long step = 0, age = 0; ; step++, age++) {
            oracle.evaluate(u, gradient);
            for (int j = 0; j < ROWS; j++) {
                gradient[j] = b[j] - gradient[j];
            }
            if (dot(gradient, gradient) <= EPS * EPS && -dot(u, gradient) <= EPS) {
                return step;
            }
            age = dot(gradient, lambda) < dot(gradient, before) ? 0 : age;
            System.arraycopy(lambda, 0, before, 0, ROWS);
            double beta = delta > 0 ? Nesterov.momentum(lipschitz, delta) : age / (age + 3.0);
            Nesterov.step(lambda, u, gradient, lipschitz, delta, beta);
        }
    }

    private static double dot(double[] a, double[] b) {
        double sum = 0;
        for (int j = 0; j < ROWS; j++) {
            sum += a[j] * b[j];
        }
        return sum;
    }

    public static void main(String[] arguments) {
        SplittableRandom random = new SplittableRandom(1);
        double[][] rows = new double[ROWS][];
        Arrays.setAll(rows, j -> random.doubles(COLUMNS).toArray());
        DualOracle oracle = DualOracle.of(Matrix.fromRows(rows), new double[COLUMNS], Team.single());
        // The targets are Ax at some λ, so they can be met.
        double[] b = new double[ROWS];
        oracle.evaluate(random.doubles(ROWS, -2, 2).toArray(), b);

        double delta = EPS * EPS / (2 * EPS + 4 * RADIUS * EPS);
        System.out.println("Theorem 2: " + solve(oracle, b, delta) + " steps");
        System.out.println("adaptive restarts: " + solve(oracle, b, 0) + " steps");
    }
}
