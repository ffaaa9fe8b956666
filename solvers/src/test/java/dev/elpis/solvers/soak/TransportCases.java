package dev.elpis.solvers.soak;

import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Transport;
import dev.elpis.solvers.TransportPlan;
import java.util.Arrays;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/** Random transport problems, with α or a mean cost. */
final class TransportCases {
    private TransportCases() {}

    static Case make(boolean meanCost, Set<Twist> twists, Random random) {
        int origins = random.nextInt(2, 6);
        int destinations = random.nextInt(2, 6);
        double alpha = Math.pow(10, random.nextDouble(-1, twists.contains(Twist.WILD) ? 4 : 2));
        double offset = twists.contains(Twist.OFFSET) ? Math.rint(Math.pow(10, random.nextDouble(3, 10))) : 0;
        double[][] cost = new double[origins][destinations];
        double[] x = new double[origins * destinations];
        double scale = Math.pow(10, random.nextDouble(-2, 6));
        double rare = twists.contains(Twist.RARE) ? Math.pow(10, random.nextDouble(-12, -4)) : 1;
        boolean rareOrigin = random.nextBoolean();
        int emptyOrigin = twists.contains(Twist.BOUNDARY) ? random.nextInt(1, 2 * origins) : -1;
        int emptyDestination = twists.contains(Twist.BOUNDARY) ? random.nextInt(1, 2 * destinations) : -1;
        for (int cell = 0; cell < x.length; cell++) {
            int i = cell / destinations;
            int j = cell % destinations;
            // Forbidden pairs split the zones into groups, whose margins are then dependent.
            boolean forbidden =
                    cell > 0 && (twists.contains(Twist.DEPENDENT) ? (i + j) % 2 == 1 : random.nextInt(8) == 0);
            boolean noRoute = cell > 0 && twists.contains(Twist.OUTLIER) && random.nextInt(5) == 0;
            boolean unused = cell > 0 && twists.contains(Twist.BOUNDARY) && random.nextInt(3) == 0;
            cost[i][j] = forbidden ? Case.INF : noRoute ? 9999999999.0 : offset + random.nextInt(1024) / 1024.0;
            x[cell] = forbidden || noRoute || unused || i == emptyOrigin || j == emptyDestination
                    ? 0
                    : scale * Math.exp(random.nextGaussian()) * ((rareOrigin ? i : j) == 1 ? rare : 1);
        }
        boolean feasible = !twists.contains(Twist.INFEASIBLE);
        if (!feasible) {
            // The first origin may go only to the first destination, which wants a little less than it has.
            Arrays.fill(cost[0], 1, destinations, Case.INF);
            IntStream.range(1, x.length)
                    .filter(cell -> cell < destinations || cell % destinations == 0)
                    .forEach(cell -> x[cell] = 0);
        }
        Case c = explicit(cost, x, meanCost ? Double.NaN : alpha);
        c.feasible = feasible;
        if (!feasible) {
            double moved = x[0] * Math.pow(10, random.nextDouble(-6, -2));
            c.lower[origins] -= moved;
            c.lower[origins + 1] += moved;
        }
        double mean = c.lower[c.m - 1] / c.total;
        System.arraycopy(c.lower, 0, c.upper, 0, c.m);
        c.solver = () -> {
            Transport.Builder builder = Transport.builder(cost)
                    .origins(Arrays.copyOf(c.lower, origins))
                    .destinations(Arrays.copyOfRange(c.lower, origins, origins + destinations));
            TransportPlan plan =
                    Elpis.solve((meanCost ? builder.meanCost(mean) : builder.alpha(alpha)).build(), c.options());
            return new Case.Solved(
                    plan,
                    IntStream.range(0, x.length)
                            .mapToDouble(cell -> plan.trips(cell / destinations, cell % destinations))
                            .toArray());
        };
        return c;
    }

    /** Writes out the problem whose targets x meets. An α of NaN makes the total cost a target. */
    private static Case explicit(double[][] cost, double[] x, double alpha) {
        int destinations = cost[0].length;
        Case c = new Case(cost.length + destinations + (Double.isNaN(alpha) ? 1 : 0), x.length);
        for (int cell = 0; cell < x.length; cell++) {
            double own = cost[cell / destinations][cell % destinations];
            c.a[cell / destinations][cell] = 1;
            c.a[cost.length + cell % destinations][cell] = 1;
            c.logPrior[cell] = own == Case.INF ? -Case.INF : Double.isNaN(alpha) ? 0 : -alpha * own;
            if (Double.isNaN(alpha)) {
                c.a[c.m - 1][cell] = own == Case.INF ? 0 : own;
            }
        }
        Arrays.setAll(c.lower, j -> c.row(j, x));
        c.total = Arrays.stream(c.lower, 0, cost.length).sum();
        c.constant = 1 + Math.log(c.total);
        return c;
    }
}
