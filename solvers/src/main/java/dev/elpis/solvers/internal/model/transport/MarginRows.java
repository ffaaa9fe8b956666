package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Targets;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Claim;
import dev.elpis.solvers.internal.targets.TargetSet;
import dev.elpis.solvers.internal.text.Words;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The margins as the user's rows: the origins, the destinations, the total if the margins are limits, and the total
 * cost if there is a mean cost. It makes the claims that they cannot be met.
 *
 * @param allowed the pairs that may get trips, with the user's costs if there is a mean cost
 */
record MarginRows(Geometry allowed, Margins margins, double meanCost, ZoneNames names) {
    int zones() {
        return names.origins() + names.destinations();
    }

    int count() {
        return zones() + (margins.isPartial() ? 1 : 0) + (Double.isNaN(meanCost) ? 0 : 1);
    }

    static List<String> laterRows(Margins margins, double meanCost) {
        return Stream.of(margins.isPartial() ? "the mass" : "", Double.isNaN(meanCost) ? "" : "the total cost")
                .filter(name -> !name.isEmpty())
                .toList();
    }

    Pairs pairs() {
        return new Pairs(allowed, margins.supply(), margins.demand());
    }

    /** {@code trips} has those of all zones. A total cost may be off by {@code ulps} roundings. */
    TargetSet targets(double[] trips, double total, int ulps) {
        if (margins.isExact() && Double.isNaN(meanCost)) {
            return TargetSet.equalities(trips);
        }
        Targets.Builder targets = Targets.builder(count());
        for (int zone = 0; zone < zones(); zone++) {
            if (!Double.isNaN(trips[zone])) {
                targets.between(zone, margins.isPartial() ? Double.NEGATIVE_INFINITY : trips[zone], trips[zone]);
            }
        }
        if (margins.isPartial()) {
            targets.equalTo(zones(), margins.mass());
        }
        if (!Double.isNaN(meanCost)) {
            double cost = meanCost * total;
            targets.between(count() - 1, cost - ulps * Math.ulp(cost), cost + ulps * Math.ulp(cost));
        }
        return TargetSet.of(targets.build());
    }

    /** Returns a claim that needs no solve, if there is one. */
    @Nullable
    Claim obviousClaim() {
        int zone = margins.isPartial() ? -1 : margins.isUnbalanced() ? isolatedOnFixedSide() : pairs().isolatedZone();
        if (zone < 0 && margins.isExact()) {
            return null;
        }
        double[] y = new double[count()];
        if (zone >= 0) {
            y[zone] = 1;
            return withOthers(claim(y, pairs().lackOf(zone)));
        }
        double sent = Margins.size(margins.supply());
        double received = Margins.size(margins.demand());
        boolean originsShort = margins.isPartial() ? sent < received : Margins.hasFree(margins.demand());
        double have = originsShort ? sent : received;
        double needed = margins.isPartial() ? margins.mass() : originsShort ? received : sent;
        if (!margins.fixTotal() || needed <= have * (1 + Allowances.SAME_TOTAL)) {
            return null;
        }
        double[] trips = margins.joined(margins.demand());
        for (int k = 0; k < zones(); k++) {
            y[k] = (k < names.origins()) == originsShort ? -1 : margins.isPartial() || Double.isNaN(trips[k]) ? 0 : 1;
        }
        if (margins.isPartial()) {
            y[zones()] = 1;
        }
        String other = margins.isPartial()
                ? "mass of " + Words.number(needed)
                : Words.number(needed) + " of the known " + (originsShort ? "destinations" : "origins");
        String own = "the " + (originsShort ? "origins" : "destinations") + " total " + Words.number(have);
        return claim(y, (distance, name) -> own + ", which is less than the " + other);
    }

    private int isolatedOnFixedSide() {
        boolean[] isolated = pairs().isolated();
        return Indices.first(zones(), zone -> isolated[zone] && margins.fixes(zone));
    }

    /**
     * Completes a direction over the rows after the origins. Each origin gets the entry that offsets its best pair, as
     * far as its margin allows.
     */
    Claim claimFrom(double[] direction) {
        int origins = names.origins();
        double[] y = new double[count()];
        System.arraycopy(direction, 0, y, origins, direction.length);
        double[] mu = Vectors.of(
                names.destinations(),
                j -> margins.demand()[j] == 0 ? Double.NEGATIVE_INFINITY : y[origins + j] + ofMass(y));
        double[] z = new double[mu.length];
        for (int i = 0; i < origins; i++) {
            if (Double.isNaN(margins.supply()[i]) && allowed.logits(i, mu, ofCost(y), z) > 0) {
                // A free origin can offset nothing, so its destinations come down.
                for (int k = 0; k < allowed.length(i); k++) {
                    int j = allowed.destination(i, k);
                    mu[j] -= Math.max(0, z[k]);
                    y[origins + j] -= Math.max(0, z[k]);
                }
            }
        }
        for (int i = 0; i < origins; i++) {
            double best = margins.supply()[i] > 0 ? allowed.logits(i, mu, ofCost(y), z) : 0;
            y[i] = best == Double.NEGATIVE_INFINITY ? 0 : 0 - (margins.isPartial() ? Math.max(0, best) : best);
        }
        if (ofCost(y) != 0) {
            return withOthers(claim(y, outOfReach(y, meanCost, margins.scale())));
        }
        Claim.Wording clash = Claim.clash(Claim.rowsOf(y, count()));
        return withOthers(claim(
                y, (distance, name) -> clash.describe(distance, name) + Claim.remedy(distance / margins.scale())));
    }

    /**
     * Names all clashes of exact margins that are cheap to find, if there are several, so that the user need not solve
     * once for each.
     */
    private Claim withOthers(Claim first) {
        SeparateClashes all =
                margins.isExact() ? new SeparateClashes(allowed, margins.supply(), margins.givenDemand()) : null;
        return all == null || !all.areSeveral() ? first : claim(Arrays.copyOf(all.direction, count()), all::describe);
    }

    /** Returns the words for a proof whose last row is the total cost. */
    private static Claim.Wording outOfReach(double[] y, double meanCost, double total) {
        return (distance, name) -> {
            double bound = meanCost - distance * Vectors.norm(y) / y[y.length - 1] / total;
            return "no plan with these margins has a mean cost of " + Words.number(meanCost) + "; it is at "
                    + (bound > meanCost ? "least " : "most ") + Words.number(bound);
        };
    }

    private double ofMass(double[] y) {
        return margins.isPartial() ? y[zones()] : 0;
    }

    private double ofCost(double[] y) {
        return Double.isNaN(meanCost) ? 0 : y[count() - 1];
    }

    /** Returns y as {@link Pairs} takes it, with the entry of the mass added to the origins'. */
    private double[] folded(double[] y) {
        double[] folded = Arrays.copyOf(y, zones() + 1);
        for (int i = 0; i < names.origins(); i++) {
            folded[i] += ofMass(y);
        }
        folded[zones()] = ofCost(y);
        return folded;
    }

    private Claim claim(double[] y, Claim.Wording wording) {
        double[] before = folded(y);
        double[] covered = before.clone();
        pairs().sink(covered, ofCost(y), 0);
        for (int zone = 0; zone < zones(); zone++) {
            y[zone] += covered[zone] - before[zone];
        }
        // Every pair on which y is not 0 touches a known margin, so these together bound the trips that count.
        double most = margins.isPartial() || margins.isExact()
                ? margins.scale()
                : Margins.size(margins.joined(margins.givenDemand()));
        ToDoubleFunction<double[]> support = own -> Math.max(0, pairs().support(folded(own), most))
                + (ofMass(own) == 0 ? 0 : 4 * most * Math.ulp(Vectors.norm(Arrays.copyOf(own, zones() + 1))));
        TargetSet targets = targets(margins.joined(margins.givenDemand()), margins.scale(), 4);
        return new Claim(y, targets, support, row -> names.row(row, laterRows(margins, meanCost)), wording);
    }
}
