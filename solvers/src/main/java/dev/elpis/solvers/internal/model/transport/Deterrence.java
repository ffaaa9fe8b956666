package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.text.Words;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What weighs a pair before the margins do: a seed, a falling function of the cost, or both. At least one of the two
 * tables is there.
 *
 * @param seed the seed's cells. A pair that it lacks, or has as 0, gets no trips.
 * @param power whether the function is c^−α, and not c^β·exp(−αc)
 * @param gibbs exp(−αc) as a seed, if a batch has formed that once for all its members
 */
public record Deterrence(
        @Nullable Geometry costs,
        @Nullable Geometry seed,
        boolean power,
        double beta,
        @Nullable Geometry gibbs) {
    /** To weigh so many takes a tenth of a second. */
    private static final long MANY_PAIRS = 1 << 22;

    public Deterrence(@Nullable Geometry costs, @Nullable Geometry seed, boolean power, double beta) {
        this(costs, seed, power, beta, null);
    }
    /**
     * Costs and an α at which exp(−αc) is the weight of each pair, with the function and the α that the user stated.
     */
    record Folded(Geometry costs, double alpha, Deterrence stated, double statedAlpha) {
        /** With a seed, the objective is Σ x ln(x/s) − x even where the total is fixed. */
        double offset(double fixedTotal) {
            return stated.seed == null ? 0 : -fixedTotal;
        }
    }

    /** Returns the table whose entries are the pairs that may get trips. */
    public Geometry pattern() {
        return Objects.requireNonNull(seed == null || (costs != null && seed.dense() && !costs.dense()) ? costs : seed);
    }

    boolean isPlain() {
        return seed == null && !power && beta == 0;
    }

    boolean isSigned() {
        return seed != null && seed.min() < 0;
    }

    /** Returns a table's number for a pair, or +∞ if it has none. */
    static double lookUp(Geometry table, int origin, int destination) {
        int entry = table.entry(origin, destination);
        return entry < 0 ? Double.POSITIVE_INFINITY : table.at(origin, entry);
    }

    /** Refuses a cost of which there is no logarithm, in a pair that can get trips. */
    public void check(Margins margins, ZoneNames names) {
        Geometry pattern = pattern();
        for (int i = 0; costs != null && (power || beta != 0) && costs.min() <= 0 && i < pattern.origins(); i++) {
            for (int k = 0; k < pattern.length(i) && (margins.supply()[i] != 0 || isSigned()); k++) {
                int j = pattern.destination(i, k);
                if (lookUp(costs, i, j) <= 0 && seedCell(i, j) != 0 && (margins.demand()[j] != 0 || isSigned())) {
                    throw new IllegalArgumentException(
                            "the cost from " + names.origin(i) + " to " + names.destination(j) + " is "
                                    + Words.number(lookUp(costs, i, j)) + ", but " + (power ? "power" : "gamma")
                                    + " deterrence needs positive costs; give the pair one, such as half the cost to the nearest other zone, or forbid it with inf");
                }
            }
        }
    }

    double seedCell(int origin, int destination) {
        double cell = seed == null ? 1 : lookUp(seed, origin, destination);
        return cell == Double.POSITIVE_INFINITY ? 0 : cell;
    }

    /** Returns the size of the table of weights that a solve must store. */
    double storedBytes() {
        return isPlain() || isBareSeed() ? 0 : (double) Double.BYTES * pattern().cells();
    }

    private boolean isBareSeed() {
        return costs == null && pattern().complete() && !isSigned();
    }

    /** Refuses weights that need more memory than this. */
    public void checkRoom(double bytes) {
        if (storedBytes() > bytes) {
            throw noRoom("the budget of " + Budget.size(bytes));
        }
    }

    private IllegalArgumentException noRoom(String place) {
        return new IllegalArgumentException("with a seed, or with power or gamma deterrence, every pair is stored, and "
                + place + " has no room for " + pattern().cells() + ", which take " + Budget.size(storedBytes())
                + " of memory");
    }

    Folded at(double alpha, Resources resources) {
        Geometry pattern = pattern();
        if (isPlain()) {
            return gibbs == null ? new Folded(pattern, alpha, this, alpha) : new Folded(gibbs, 1, this, alpha);
        }
        try {
            Geometry weights = isBareSeed() ? Kernels.seed(pattern) : pattern.with(fold(pattern, alpha, resources));
            return new Folded(weights, 1, this, alpha);
        } catch (OutOfMemoryError takenByHost) {
            throw noRoom("the heap");
        }
    }

    private double[][] fold(Geometry pattern, double alpha, Resources resources) {
        double[][] folded = new double[pattern.origins()][];
        boolean many = pattern.cells() >= MANY_PAIRS;
        Workers.Job foldRow = (i, worker) -> {
            if (many) {
                resources.checkTime();
            }
            folded[i] = Vectors.of(pattern.length(i), k -> fold(i, pattern.destination(i, k), alpha));
        };
        (many ? resources.team() : Workers.SINGLE).runEach(folded.length, foldRow);
        return folded;
    }

    /** Returns −ln of a pair's weight, or +∞ if it has none. */
    double fold(int origin, int destination, double alpha) {
        double cell = seedCell(origin, destination);
        double cost = costs == null ? 0 : lookUp(costs, origin, destination);
        boolean needsLog = power || beta != 0;
        if (cell == 0 || cost == Double.POSITIVE_INFINITY || (needsLog && cost <= 0)) {
            return Double.POSITIVE_INFINITY;
        }
        double deterred = costs == null
                ? 0
                : power ? alpha * Vectors.log(cost) : alpha * cost - (needsLog ? beta * Vectors.log(cost) : 0);
        // An overflow must not forbid the pair.
        return Math.min(CostSources.MAX_LOGIT, seed == null ? deterred : deterred - Vectors.log(Math.abs(cell)));
    }

    /**
     * Multiplies a vector over an origin's destinations by the derivative of ln f(c). Its entries that are 0 stay so.
     */
    void timesSlope(int origin, double alpha, double[] values) {
        Geometry table = Objects.requireNonNull(costs);
        if (!power && beta == 0) {
            Vectors.scale(-alpha, values, values);
            return;
        }
        for (int j = 0; j < values.length; j++) {
            double cost = lookUp(table, origin, j);
            values[j] *= values[j] == 0 ? 0 : power ? -alpha / cost : beta / cost - alpha;
        }
    }

    /** Returns the costs, with +∞ for the pairs that the seed rules out. */
    Geometry allowedCosts() {
        Geometry own = Objects.requireNonNull(costs);
        return seed == null
                ? own
                : pattern().map((i, j, cell) -> seedCell(i, j) == 0 ? Double.POSITIVE_INFINITY : lookUp(own, i, j));
    }
}
