package dev.elpis.solvers.soak;

import dev.elpis.solvers.BarycentreHistogram;
import dev.elpis.solvers.CalibratedWeights;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.TransportPlan;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Supplier;

/** How one problem ended, and for a failure, why. */
record Ended(Ending ending, long passes, String detail) {
    enum Ending {
        OPTIMAL,
        INFEASIBLE,
        STOPPED,
        FALSE_OPTIMAL,
        FALSE_INFEASIBLE,
        INVALID_PROOF,
        EXCEPTION
    }

    static final Options ONE_THREAD = Options.builder().threads(1).build();

    /** {@code feasible} says that the targets are known to be within reach. */
    static Ended of(
            Result result, boolean feasible, Supplier<String> faultOfOptimal, Function<double[], String> faultOfProof) {
        if (result.status() == Status.OPTIMAL) {
            String fault = faultOfOptimal.get();
            return new Ended(fault == null ? Ending.OPTIMAL : Ending.FALSE_OPTIMAL, result.passes(), fault);
        }
        if (result.status() == Status.INFEASIBLE) {
            String fault =
                    faultOfProof.apply(result.infeasibility().orElseThrow().direction());
            return new Ended(
                    fault != null ? Ending.INVALID_PROOF : feasible ? Ending.FALSE_INFEASIBLE : Ending.INFEASIBLE,
                    result.passes(),
                    fault != null ? fault : result.reason());
        }
        return new Ended(Ending.STOPPED, result.passes(), result + ": " + result.reason());
    }

    static Ended of(Case c, boolean feasible) {
        Case.Solved solved = c.solver.get();
        return of(
                solved.result(),
                feasible,
                () -> Checker.optimal(c, solved.x(), solved.result().duals()),
                y -> Checker.proof(c, y));
    }

    static Ended of(StatedPlan p, boolean feasible, Options options) {
        TransportPlan plan = p.solve(options);
        return of(plan, feasible, () -> p.faultOfOptimal(plan), p::faultOfProof);
    }

    static Ended of(BarycentreCase c) {
        BarycentreHistogram found = c.solve();
        return of(found, true, () -> c.faultOfOptimal(found), y -> null);
    }

    /** A survey is infeasible only by a fault that was planted in it, so that is its proof. */
    static Ended of(SurveyCase c, SurveyCase rules, CalibratedWeights found, boolean nearest) {
        return nearest && SurveyCase.lacksNearest(found)
                ? new Ended(Ending.STOPPED, found.passes(), found.reason())
                : of(
                        found,
                        c.feasible,
                        () -> c.fault(found, rules),
                        y -> found.isNearest() ? c.fault(found, rules) : null);
    }

    static Ended guarded(Supplier<Ended> solve) {
        try {
            return solve.get();
        } catch (RuntimeException e) {
            // Huge costs can leave an unbalanced plan less mass than a double holds, which is refused in so many words.
            return new Ended(
                    e.toString().contains("beyond what doubles can hold") ? Ending.STOPPED : Ending.EXCEPTION,
                    0,
                    e.toString());
        }
    }

    /** An ordinary problem must be decided, and in few passes. */
    boolean isRight(boolean ordinary) {
        return ordinary
                ? ending.compareTo(Ending.STOPPED) < 0 && passes <= 5000
                : ending.compareTo(Ending.STOPPED) <= 0;
    }

    /** Returns the cells of a table from the number of problems on. */
    static String summarise(List<Ended> all) {
        long[] counts = new long[Ending.values().length];
        all.forEach(ended -> counts[ended.ending.ordinal()]++);
        long[] passes = all.stream().mapToLong(Ended::passes).sorted().toArray();
        return String.format(
                Locale.ROOT,
                "%,d | %,d | %,d | %,d | %,d | %,d | %,d |",
                all.size(),
                counts[0],
                counts[1],
                counts[2],
                all.size() - counts[0] - counts[1] - counts[2],
                passes[passes.length / 2],
                passes[passes.length - 1]);
    }
}
