package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.spi.Curvature;
import dev.elpis.kernel.internal.spi.Factor;
import dev.elpis.kernel.internal.util.Workers;
import java.util.Arrays;
import java.util.function.BooleanSupplier;

/**
 * The matrix of Newton's equations, with the team that factors it.
 *
 * @param positions each row's node, in ascending order, or −1 for a row that is left out
 * @param stopped may be asked only on the calling thread
 */
public record Equations(
        Curvature curvature, int[] positions, Factor.Coupling coupling, Workers team, BooleanSupplier stopped) {
    /** This exceeds the rounding of the factorisation, which would otherwise decide the step along dependent rows. */
    static final double RIDGE = 1e-13;

    /** Counts the nodes. */
    int size() {
        return Arrays.stream(positions).max().orElse(-1) + 1;
    }
}
