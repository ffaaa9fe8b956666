package dev.elpis.cli.internal.host;

import dev.elpis.io.internal.matrix.SoftMiss;
import dev.elpis.io.internal.matrix.SoftTargets;
import dev.elpis.io.internal.zones.TransportRequest;
import dev.elpis.kernel.Matrix;
import dev.elpis.solvers.Solution;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.Transport;
import java.util.Locale;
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
     * @param deterrence the name of the function, and {@code rescale} that of the side
     */
    public static Transport transport(
            Transport.Builder builder,
            boolean hasCosts,
            double @Nullable [] origins,
            double @Nullable [] destinations,
            boolean freeBlanks,
            String deterrence,
            @Nullable String rescale,
            double @Nullable [] rho,
            @Nullable Double alpha,
            @Nullable Double meanCost,
            @Nullable Double beta,
            @Nullable Double partial) {
        TransportRequest request = new TransportRequest();
        request.alpha = alpha;
        request.meanCost = meanCost;
        request.beta = beta;
        request.unbalanced = rho;
        request.partial = partial;
        request.deterrence = TransportRequest.Function.valueOf(deterrence.toUpperCase(Locale.ROOT));
        request.rescale = side(rescale);
        request.freeBlanks = freeBlanks;
        request.check(hasCosts, (origins == null ? 0 : 1) + (destinations == null ? 0 : 1));
        return request.state(builder, origins, destinations);
    }

    static TransportRequest.@Nullable Side side(@Nullable String name) {
        return name == null ? null : TransportRequest.Side.valueOf(name.toUpperCase(Locale.ROOT));
    }
}
