package example;

import dev.elpis.kernel.Backend;
import dev.elpis.kernel.LinearOperator;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Solution;
import java.util.Arrays;
import java.util.Locale;

/**
 * A gauge gave the rain of overlapping two-day windows. Which hourly rain agrees with them and assumes nothing more?
 * The matrix of window sums is never stored: it is two loops.
 */
public final class Rainfall implements LinearOperator {
    private static final int WINDOW = 48;
    private static final int STRIDE = 24;

    private final int windows;

    private Rainfall(int windows) {
        this.windows = windows;
    }

    @Override
    public int rows() {
        return windows;
    }

    @Override
    public int columns() {
        return (windows - 1) * STRIDE + WINDOW;
    }

    @Override
    public void multiply(double[] hourly, double[] sums) {
        for (int window = 0; window < windows; window++) {
            sums[window] = 0;
            for (int hour = 0; hour < WINDOW; hour++) {
                sums[window] += hourly[window * STRIDE + hour];
            }
        }
    }

    @Override
    public void multiplyTranspose(double[] perWindow, double[] perHour) {
        Arrays.fill(perHour, 0);
        for (int window = 0; window < windows; window++) {
            for (int hour = 0; hour < WINDOW; hour++) {
                perHour[window * STRIDE + hour] += perWindow[window];
            }
        }
    }

    public static void main(String[] arguments) {
        double[] millimetres = {5, 11, 14, 9};
        Solution rain = Elpis.solve(Problem.builder(new Rainfall(millimetres.length))
                .equalTo(millimetres)
                .total(22)
                .build());
        System.out.println(rain.status() + " on the " + Backend.current() + " backend");
        for (int day = 0; day <= millimetres.length; day++) {
            System.out.printf(Locale.ROOT, "day %d: %.3f mm%n", day + 1, STRIDE * rain.x(day * STRIDE));
        }
    }
}
