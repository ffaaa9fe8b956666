package dev.elpis.solvers.soak;

import dev.elpis.solvers.Result;
import dev.elpis.solvers.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;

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
        return MODELS.stream()
                .flatMap(model -> Arrays.stream(Twist.values())
                        .filter(twist ->
                                twist != Twist.STIFF || MODELS.indexOf(model) < MatrixCases.Kind.values().length)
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

    Ended run(long seed) {
        Case c = make(seed);
        Case.Solved solved;
        try {
            solved = c.solver.get();
        } catch (RuntimeException e) {
            return new Ended(seed, Ending.EXCEPTION, 0, e.toString());
        }
        Result result = solved.result();
        if (result.status() == Status.OPTIMAL) {
            String fault = Checker.optimal(c, solved.x(), result.duals());
            return new Ended(seed, fault == null ? Ending.OPTIMAL : Ending.FALSE_OPTIMAL, result.passes(), fault);
        }
        if (result.status() == Status.INFEASIBLE) {
            String fault = Checker.proof(c, result.infeasibility().orElseThrow().direction());
            // Rounding the targets can put them out of reach, and only the wild families may need a proof of that.
            Ending ending = fault != null
                    ? Ending.INVALID_PROOF
                    : c.feasible && twist != Twist.WILD ? Ending.FALSE_INFEASIBLE : Ending.INFEASIBLE;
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
