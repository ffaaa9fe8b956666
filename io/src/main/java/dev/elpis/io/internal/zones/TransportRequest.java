package dev.elpis.io.internal.zones;

import dev.elpis.io.internal.Faults;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.internal.text.Refusal;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The settings of a transport problem that are not tables. A number is null where it was not given. */
public final class TransportRequest {
    /** How trips fall off with the cost. */
    public enum Function {
        EXPONENTIAL,
        POWER,
        GAMMA
    }

    /** One of the two margins. */
    public enum Side {
        ORIGINS,
        DESTINATIONS
    }

    public @Nullable Double alpha;
    public @Nullable Double meanCost;
    public @Nullable Double beta;
    /** One ρ, or one for each side. */
    public double @Nullable [] unbalanced;

    public @Nullable Double partial;
    public @Nullable Side rescale;
    public Function deterrence = Function.EXPONENTIAL;
    public boolean freeBlanks;

    /** Refuses settings that have no meaning together, before anything is read. */
    public void check(boolean hasCosts, int margins) {
        refuse(hasCosts && (alpha == null) == (meanCost == null), "give either {alpha} or {mean-cost}");
        boolean usesCosts =
                alpha != null || meanCost != null || unbalanced != null || deterrence != Function.EXPONENTIAL;
        refuse(
                !hasCosts && usesCosts,
                "{alpha}, {mean-cost}, {deterrence} and {unbalanced} need costs, and there is only {seed}");
        refuse((deterrence == Function.GAMMA) != (beta != null), "{deterrence gamma} and {beta} go together");
        refuse(margins == 0, "give {origins} or {destinations}, or both");
        refuse(unbalanced != null && partial != null, "give either {unbalanced} or {partial}, not both");
        refuse(
                unbalanced != null && meanCost != null,
                "{unbalanced} needs {alpha}, which also weighs its penalties, so it cannot be combined with {mean-cost}");
        refuse(
                (unbalanced != null || partial != null || rescale != null) && (margins < 2 || freeBlanks),
                "{unbalanced}, {partial} and {rescale} need both margins in full, so they cannot be combined with a missing margin or with {free-blanks}");
    }

    private static void refuse(boolean wrong, String message) {
        if (wrong) {
            throw Refusal.of(message);
        }
    }

    /** Completes a builder that has its costs and its seed. A margin is null if it was left out. */
    public Transport state(Transport.Builder builder, double @Nullable [] origins, double @Nullable [] destinations) {
        Faults.ofFlag("{alpha}", alpha, builder::alpha);
        Faults.ofFlag("{mean-cost}", meanCost, builder::meanCost);
        Faults.ofFlag("{beta}", beta, builder::gammaDeterrence);
        double[] rho = unbalanced;
        if (rho != null) {
            Faults.ofFlag("{unbalanced}", rho[0], first -> penalise(builder, rho));
        }
        Faults.ofFlag("{partial}", partial, builder::partial);
        if (deterrence == Function.POWER) {
            builder.powerDeterrence();
        }
        if (freeBlanks || origins == null || destinations == null) {
            builder.freeBlanks();
        }
        refuse(
                !freeBlanks && (hasNaN(origins) || hasNaN(destinations)),
                "a margin has NaN; give 0, or leave the zone free with {free-blanks}");
        if (origins != null) {
            builder.origins(rescale == Side.ORIGINS && destinations != null ? scaled(origins, destinations) : origins);
        }
        if (destinations != null) {
            builder.destinations(
                    rescale == Side.DESTINATIONS && origins != null ? scaled(destinations, origins) : destinations);
        }
        return builder.build();
    }

    private static boolean hasNaN(double @Nullable [] margin) {
        for (int zone = 0; margin != null && zone < margin.length; zone++) {
            if (Double.isNaN(margin[zone])) {
                return true;
            }
        }
        return false;
    }

    /** Gives a builder one ρ, or one for each side. */
    private static Transport.Builder penalise(Transport.Builder builder, double[] rho) {
        refuse(rho.length > 2, "give one rho, or one for the origins and one for the destinations");
        return rho.length == 1 ? builder.unbalanced(rho[0]) : builder.unbalanced(rho[0], rho[1]);
    }

    private static double[] scaled(double[] trips, double[] other) {
        double wanted = Arrays.stream(other).sum();
        double own = Arrays.stream(trips).sum();
        double factor = wanted == own ? 1 : wanted / own;
        refuse(
                !(factor > 0 && Double.isFinite(factor)),
                "{rescale} needs two totals of the same sign, neither of them 0");
        return Arrays.stream(trips).map(zone -> zone * factor).toArray();
    }
}
