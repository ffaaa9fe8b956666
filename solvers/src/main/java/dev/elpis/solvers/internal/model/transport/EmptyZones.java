package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.DenseArray;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;

/**
 * The derivatives by the margins of zones without trips, which are one-sided. The first trips of such a zone go to the
 * zones of the other side in proportion to their weights, as any zone's do. Zones are numbered with the destinations
 * after the origins.
 */
final class EmptyZones {
    private final TransportProblem problem;
    private final double[] potentials;
    private final int origins;

    /** The zones without trips whose margins are exact or limits. Under a penalty, the slope at 0 is infinite. */
    final int[] zones;

    EmptyZones(TransportProblem problem, double[] potentials) {
        this.problem = problem;
        this.potentials = potentials;
        Margins margins = problem.margins();
        origins = margins.supply().length;
        zones = Indices.where(
                potentials.length, zone -> margins.trips(zone) == 0 && (margins.fixes(zone) || margins.isPartial()));
    }

    /** Returns the first zone of the other side. */
    int firstOther(int zone) {
        return zone < origins ? origins : 0;
    }

    /** Returns the shares of a zone's first trips over the other side. They are all 0 if it has no allowed pair. */
    double[] shares(int zone) {
        int first = firstOther(zone);
        double[] shares = new double[zone < origins ? potentials.length - origins : origins];
        double top = Double.NEGATIVE_INFINITY;
        for (int k = 0; k < shares.length; k++) {
            shares[k] = problem.margins().trips(first + k) == 0
                    ? Double.NEGATIVE_INFINITY
                    : potentials[first + k]
                            - problem.deterrence()
                                    .fold(
                                            zone < origins ? zone : k,
                                            zone < origins ? k : zone - origins,
                                            problem.alpha());
            top = Math.max(top, shares[k]);
        }
        for (int k = 0; k < shares.length; k++) {
            shares[k] = Vectors.rebase(shares[k], top);
        }
        Vectors.scale(1 / Math.max(1, Vectors.sum(shares)), shares, shares);
        return shares;
    }

    /**
     * Returns the gradient of ⟨g, plan⟩ by an empty zone's margin, from the gradients v by the other margins and by the
     * mass.
     */
    double gradient(int zone, DenseArray g, double[] v, double ofMass) {
        double[] shares = shares(zone);
        double sum = 0;
        for (int k = 0; k < shares.length; k++) {
            if (shares[k] > 0) {
                double own = zone < origins ? g.get(zone, k) : g.get(k, zone - origins);
                sum += shares[k] * (own - v[firstOther(zone) + k] - ofMass);
            }
        }
        return sum;
    }
}
