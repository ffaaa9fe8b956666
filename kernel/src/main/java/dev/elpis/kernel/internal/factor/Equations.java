package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * The matrix of Newton's equations, with the means to factor it.
 *
 * @param positions each row's node, in ascending order, or −1 for a row that is left out
 * @param use the factor's name in the budget
 */
public record Equations(
        Curvature curvature, int[] positions, Factor.Coupling coupling, Resources resources, String use) {
    /** This exceeds the rounding of the factorisation, which would otherwise decide the step along dependent rows. */
    static final double RIDGE = 1e-13;

    private static final int JOBS_PER_CHECK = 256;

    /** Ends the making of a factor for a solve that has been stopped. It never leaves this package. */
    @SuppressWarnings("serial")
    static final class Stopped extends RuntimeException {}

    void checkStop() {
        if (resources.stopped().getAsBoolean()) {
            throw new Stopped();
        }
    }

    /** Shares many short jobs among the team, and checks for a stop between them. */
    void runEach(int count, Workers.Job job) {
        team().runEach(count, (index, worker) -> {
            if (index % JOBS_PER_CHECK == 0) {
                checkStop();
            }
            job.run(index, worker);
        });
    }

    Workers team() {
        return resources.team();
    }

    BooleanSupplier stopped() {
        return resources.stopped();
    }

    boolean claim(double bytes) {
        return resources.memory().claim(use, bytes);
    }

    void refuse(double bytes) {
        resources.memory().refuse(use, bytes);
    }

    /** Counts the nodes. */
    int size() {
        return Arrays.stream(positions).max().orElse(-1) + 1;
    }
}
