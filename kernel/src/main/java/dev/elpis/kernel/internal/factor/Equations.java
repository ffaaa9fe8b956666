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
