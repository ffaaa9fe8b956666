package dev.elpis.solvers.soak;

import dev.elpis.solvers.Calibration;
import dev.elpis.solvers.CalibrationBatch;
import dev.elpis.solvers.Elpis;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A family of seeded small problems. */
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
            "calibration",
            "free_total",
            "soft_ranges",
            "table",
            "summaries",
            "soft_free");

    static List<Soak> families() {
        return Stream.of(MODELS, PlanCases.MODELS, List.of("barycentre"), SurveyCase.MODELS)
                .flatMap(List::stream)
                .flatMap(model -> Arrays.stream(Twist.values()).map(twist -> new Soak(model, twist)))
                .filter(Soak::exists)
                .toList();
    }

    private boolean exists() {
        boolean matrix = Arrays.stream(MatrixCases.Kind.values())
                .anyMatch(kind -> kind.name().equalsIgnoreCase(model));
        if (model.equals("table") || model.equals("summaries")) {
            return twist == Twist.PLAIN
                    || twist == Twist.INFEASIBLE
                    || (twist == Twist.BOUNDARY && model.equals("table"));
        }
        if (SurveyCase.MODELS.contains(model)) {
            return List.of(Twist.PLAIN, Twist.OFFSET, Twist.BOUNDARY, Twist.INFEASIBLE)
                    .contains(twist);
        }
        return switch (twist) {
            case STIFF, TAILS, NEAR_ZERO -> matrix;
            case ROUNDED ->
                matrix
                        || List.of("calibration", "seed", "signed", "deterrence", "free", "partial")
                                .contains(model);
            default -> true;
        };
    }

    Random random(long seed) {
        return new Random(new SplittableRandom(seed * 1000
                        + (MODELS.contains(model) ? MODELS.indexOf(model) : model.hashCode()) * 10L
                        + twist.ordinal())
                .nextLong());
    }

    Case make(long seed) {
        return make(seed, false);
    }

    /** With {@code exact}, the targets of a matrix have few bits, so that constants can be added without rounding. */
    Case make(long seed, boolean exact) {
        Random random = random(seed);
        Set<Twist> twists = twist.draw(random);
        return switch (model) {
            case "transport", "mean_cost" -> TransportCases.make(model.equals("mean_cost"), twists, random);
            case "calibration" -> CalibrationCases.make(twists, random);
            case "table" -> PublishedCases.table(twists, random);
            case "summaries" -> PublishedCases.summaries(twists, random);
            default ->
                MatrixCases.make(MatrixCases.Kind.valueOf(model.toUpperCase(Locale.ROOT)), twists, random, exact);
        };
    }

    Ended run(long seed) {
        return Ended.guarded(() -> {
            // Rounding the targets can put them out of reach, and only the wild families may need a proof of that.
            if (MODELS.contains(model)) {
                Case c = make(seed);
                return Ended.of(c, c.feasible && twist != Twist.WILD);
            }
            Random random = random(seed);
            Set<Twist> twists = twist.draw(random);
            if (PlanCases.MODELS.contains(model)) {
                PlanCases c = new PlanCases(model, twists, random);
                return Ended.of(c.p, c.feasible && isOrdinary(), Ended.ONE_THREAD);
            }
            return model.equals("barycentre") ? Ended.of(new BarycentreCase(twists, random)) : runSurvey(seed, 1);
        });
    }

    /**
     * In a batch only the last area has the twists. The worst ending counts. {@code scale} multiplies the base weights
     * and the counts.
     */
    Ended runSurvey(long seed, double scale) {
        Random random = random(seed);
        Set<Twist> twists = twist.draw(random);
        boolean households = model.equals("households") || (!model.equals("survey") && random.nextBoolean());
        List<SurveyCase> areas = IntStream.range(model.equals("groups") ? 0 : 2, 3)
                .mapToObj(k ->
                        new SurveyCase(random.nextInt(12, 40), households, k == 2 ? twists : Set.of(), random, scale))
                .toList();
        Calibration.Builder sample = SurveyCase.sample(areas);
        if (areas.size() == 1) {
            areas.get(0).controls().forEach(sample::control);
            boolean nearest = model.equals("nearest");
            return Ended.of(
                    areas.get(0),
                    areas.get(0),
                    Elpis.solve((nearest ? sample.nearest() : sample).build(), Ended.ONE_THREAD),
                    nearest);
        }
        CalibrationBatch.Builder batch = CalibrationBatch.builder(sample).splitBy("area");
        areas.forEach(area -> batch.group("" + areas.indexOf(area), area.controls()));
        List<Ended> all = new ArrayList<>();
        Elpis.solve(
                batch.build(),
                Ended.ONE_THREAD,
                part -> all.add(Ended.of(
                        areas.get(Integer.parseInt(part.group())),
                        areas.get(0),
                        part.weights().orElseThrow(),
                        false)));
        return Collections.max(all, Comparator.comparing(Ended::ending).thenComparing(Ended::passes));
    }

    /** Without a total, a proof needs Aᵀy ≤ 0 exactly, which doubles cannot always give. */
    boolean isOrdinary() {
        return twist != Twist.WILD
                && !((model.equals("free_total") || model.equals("soft_free"))
                        && (twist == Twist.INFEASIBLE || twist == Twist.ROUNDED));
    }

    @Override
    public String toString() {
        return model + " " + twist.name().toLowerCase(Locale.ROOT);
    }
}
