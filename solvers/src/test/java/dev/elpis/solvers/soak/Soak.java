package dev.elpis.solvers.soak;

import dev.elpis.solvers.BarycentreHistogram;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.TransportPlan;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Solves seeded problems of one family, and counts what became of them. */
record Soak(String model, Twist twist) {
    static final List<String> MODELS = List.of(
            "entropy",
            "at_most",
            "bounded",
            "chi_square",
            "custom",
            "operator",
            "transport",
            "mean_cost",
            "calibration");

    enum Ending {
        OPTIMAL,
        INFEASIBLE,
        STOPPED,
        FALSE_OPTIMAL,
        FALSE_INFEASIBLE,
        INVALID_PROOF,
        EXCEPTION
    }

    /** How one problem ended, and for a failure, why. */
    record Ended(long seed, Ending ending, long passes, String detail) {}

    static List<Soak> families() {
        return Stream.of(MODELS, PlanCase.MODELS, List.of("barycentre"))
                .flatMap(List::stream)
                .flatMap(model -> Arrays.stream(Twist.values())
                        .filter(twist -> twist != Twist.STIFF
                                || MODELS.subList(0, MatrixCases.Kind.values().length)
                                        .contains(model))
                        .map(twist -> new Soak(model, twist)))
                .toList();
    }

    Case make(long seed) {
        Random random = new Random(
                new SplittableRandom(seed * 1000 + MODELS.indexOf(model) * 10L + twist.ordinal()).nextLong());
        Set<Twist> twists = twist.draw(random);
        return switch (model) {
            case "transport", "mean_cost" -> TransportCases.make(model.equals("mean_cost"), twists, random);
            case "calibration" -> CalibrationCases.make(twists, random);
            default -> MatrixCases.make(MatrixCases.Kind.valueOf(model.toUpperCase(Locale.ROOT)), twists, random);
        };
    }

    private Ended runPlan(long seed) {
        Random random =
                new Random(new SplittableRandom(seed * 1000 + model.hashCode() * 10L + twist.ordinal()).nextLong());
        if (model.equals("barycentre")) {
            BarycentreCase c = new BarycentreCase(twist.draw(random), random);
            BarycentreHistogram found = c.solve();
            return judge(seed, found, true, () -> c.faultOfOptimal(found), () -> null);
        }
        PlanCase c = new PlanCase(model, twist.draw(random), random);
        TransportPlan plan = c.solve();
        return judge(
                seed,
                plan,
                c.feasible,
                () -> c.faultOfOptimal(plan),
                () -> c.faultOfProof(plan.infeasibility().orElseThrow().direction()));
    }

    Ended run(long seed) {
        try {
            if (!MODELS.contains(model)) {
                return runPlan(seed);
            }
            Case c = make(seed);
            Case.Solved solved = c.solver.get();
            Result result = solved.result();
            return judge(
                    seed,
                    result,
                    c.feasible,
                    () -> Checker.optimal(c, solved.x(), result.duals()),
                    () -> Checker.proof(c, result.infeasibility().orElseThrow().direction()));
        } catch (
                RuntimeException
                        e) { // Huge costs can leave an unbalanced plan less mass than a double holds, which is refused
            // in so many words.
            return new Ended(
                    seed,
                    e.toString().contains("beyond what doubles can hold") ? Ending.STOPPED : Ending.EXCEPTION,
                    0,
                    e.toString());
        }
    }

    private Ended judge(
            long seed,
            Result result,
            boolean feasible,
            Supplier<String> faultOfOptimal,
            Supplier<String> faultOfProof) {
        if (result.status() == Status.OPTIMAL) {
            String fault = faultOfOptimal.get();
            return new Ended(seed, fault == null ? Ending.OPTIMAL : Ending.FALSE_OPTIMAL, result.passes(), fault);
        }
        if (result.status() == Status.INFEASIBLE) {
            String fault = faultOfProof.get();
            // Rounding the targets can put them out of reach, and only the wild families may need a proof of that.
            Ending ending = fault != null
                    ? Ending.INVALID_PROOF
                    : feasible && twist != Twist.WILD ? Ending.FALSE_INFEASIBLE : Ending.INFEASIBLE;
            return new Ended(seed, ending, result.passes(), fault != null ? fault : result.reason());
        }
        return new Ended(seed, Ending.STOPPED, result.passes(), result + ": " + result.reason());
    }

    boolean accepts(Ended ended) {
        return ended.ending == Ending.OPTIMAL
                || ended.ending == Ending.INFEASIBLE
                || (ended.ending == Ending.STOPPED && twist == Twist.WILD);
    }

    @Override
    public String toString() {
        return model + " " + twist.name().toLowerCase(Locale.ROOT);
    }
}
