package dev.elpis.cli.internal.host;

import dev.elpis.solvers.Result;
import dev.elpis.solvers.TransportPlan;
import dev.elpis.solvers.internal.text.Phrase;
import dev.elpis.solvers.internal.text.Refusal;
import java.util.Arrays;

/** What a host wants to know of a result, packed for few crossings. */
public final class Figures {
    private Figures() {}

    /**
     * Returns the ordinals of the status and the method, the objective, residual, gap, iterations, passes and seconds, then a plan's α, mean cost and
     * total, and last the duals, for which a plan has its potentials.
     */
    public static double[] of(Result result) {
        TransportPlan plan = result instanceof TransportPlan own ? own : null;
        double[] duals = plan == null ? result.duals() : plan.potentials();
        double[] figures = {
            result.status().ordinal(),
            result.method().ordinal(),
            result.objective(),
            result.residual(),
            result.gap(),
            result.iterations(),
            result.passes(),
            result.seconds(),
            plan == null ? 0 : plan.alpha(),
            plan == null ? 0 : plan.meanCost(),
            plan == null ? 0 : plan.total()
        };
        double[] all = Arrays.copyOf(figures, figures.length + duals.length);
        System.arraycopy(duals, 0, all, figures.length, duals.length);
        return all;
    }

    /** Returns the words for input that was refused, with Python's names for the arguments. */
    public static String refusal(Throwable thrown) {
        return Refusal.in(thrown).to(Phrase.Reader.PYTHON);
    }

    public static String version() {
        return Figures.class.getPackage().getImplementationVersion();
    }
}
