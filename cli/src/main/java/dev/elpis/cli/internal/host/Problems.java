package dev.elpis.cli.internal.host;

import dev.elpis.io.internal.matrix.SoftMiss;
import dev.elpis.io.internal.matrix.SoftTargets;
import dev.elpis.io.internal.zones.TransportRequest;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.Transport;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** States general and transport problems by the rules that the command follows too. */
public final class Problems {
    private Problems() {}

    public static Targets softTargets(double[] lower, double[] upper, double[] errors) {
        return SoftTargets.of(lower, upper, errors);
    }

    /** Returns the row, the standard errors and the share of the soft target that is missed most, or nothing. */
    public static double[] softMiss(Matrix matrix, Solution solution, double[] lower, double[] upper, double[] errors) {
        return packed(SoftMiss.of(matrix, solution, lower, upper, errors));
    }

    static double[] packed(Optional<SoftMiss> miss) {
        return miss.map(worst -> new double[] {worst.row(), worst.errors(), worst.share()})
                .orElse(new double[0]);
    }

    /**
     * Completes a builder that has its costs or its seed. Whatever was not given is null.
     *
     * @param numbers α, the mean cost, β and the mass of partial transport
     * @param deterrence the ordinal of the function, and {@code rescale} that of the side or −1
     */
    public static Transport transport(
            Transport.Builder builder,
            boolean hasCosts,
            double @Nullable [] origins,
            double @Nullable [] destinations,
            boolean freeBlanks,
            int deterrence,
            int rescale,
            double @Nullable [] rho,
            @Nullable Double... numbers) {
        TransportRequest request = new TransportRequest();
        request.alpha = numbers[0];
        request.meanCost = numbers[1];
        request.beta = numbers[2];
        request.unbalanced = rho;
        request.partial = numbers[3];
        request.deterrence = TransportRequest.Function.values()[deterrence];
        request.rescale = rescale < 0 ? null : TransportRequest.Side.values()[rescale];
        request.freeBlanks = freeBlanks;
        request.check(hasCosts, (origins == null ? 0 : 1) + (destinations == null ? 0 : 1));
        return request.state(builder, origins, destinations);
    }
}
