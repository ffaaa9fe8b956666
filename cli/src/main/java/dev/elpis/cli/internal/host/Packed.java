package dev.elpis.cli.internal.host;

import dev.elpis.solvers.Result;
import dev.elpis.solvers.TransportPlan;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Refusal;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** What a host wants to know of a result, packed into one array for few crossings. */
public final class Packed {
    private record Figure(String name, ToDoubleFunction<Result> value) {}

    /** A status or a method is its place in the enum's values, which the host reads from Java too. */
    private static final List<Figure> FIGURES = List.of(
            new Figure("status", result -> result.status().ordinal()),
            new Figure("method", result -> result.method().ordinal()),
            new Figure("objective", Result::objective),
            new Figure("residual", Result::residual),
            new Figure("gap", Result::gap),
            new Figure("iterations", Result::iterations),
            new Figure("passes", Result::passes),
            new Figure("seconds", Result::seconds),
            new Figure(
                    "alpha",
                    result -> result instanceof TransportPlan plan && isStarted(plan) ? plan.alpha() : Double.NaN),
            new Figure("mean_cost", result -> result instanceof TransportPlan plan ? plan.meanCost() : 0),
            new Figure("total", result -> result instanceof TransportPlan plan ? plan.total() : 0));

    private Packed() {}

    /** Returns the name of each place. The duals start at the last. */
    public static List<String> layout() {
        return Stream.concat(FIGURES.stream().map(Figure::name), Stream.of("duals"))
                .toList();
    }

    private static boolean isStarted(TransportPlan plan) {
        return !Double.isNaN(plan.total());
    }

    /** Returns the figures and the duals, for which a plan has its potentials. */
    public static double[] of(Result result) {
        return of(result, result instanceof TransportPlan plan ? plan.potentials() : result.duals());
    }

    static double[] of(Result result, double[] duals) {
        double[] packed = new double[FIGURES.size() + duals.length];
        for (int k = 0; k < FIGURES.size(); k++) {
            packed[k] = FIGURES.get(k).value.applyAsDouble(result);
        }
        System.arraycopy(duals, 0, packed, FIGURES.size(), duals.length);
        return packed;
    }

    /** Returns the words for input that was refused, with Python's names for the arguments. */
    public static String refusal(Throwable thrown) {
        return Refusal.in(thrown).to(Phrase.Reader.PYTHON);
    }

    public static String version() {
        return Packed.class.getPackage().getImplementationVersion();
    }
}
