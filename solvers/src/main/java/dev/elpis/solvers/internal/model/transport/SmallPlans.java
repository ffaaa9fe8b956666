package dev.elpis.solvers.internal.model.transport;

import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.spi.plan.Geometry;
import dev.elpis.kernel.internal.spi.plan.SmallPlan;
import dev.elpis.kernel.internal.util.Indices;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Settings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds starts for the small members of a batch, whose rows are too short for vectors, by balancing them side by side.
 * Each is then solved as usual.
 */
public final class SmallPlans {
    /** The rows of a larger plan fill vectors by themselves. */
    private static final int MAX_CELLS = 1024;

    /** A start that is this much closer than the tolerance needs no step. */
    private static final double TIGHTER = 0.1;

    private SmallPlans() {}

    /**
     * Returns how many members take their turn together. Rounds in lanes are not counted, so a limit on iterations
     * rules them out.
     */
    public static int groupSize(Settings settings) {
        return settings.method == Method.AUTO && settings.maxIterations < 0 ? Kernels.plansSideBySide() : 1;
    }

    public static boolean areAlike(TransportProblem one, TransportProblem other) {
        return isSmall(one)
                && isSmall(other)
                && one.names().origins() == other.names().origins()
                && one.names().destinations() == other.names().destinations();
    }

    private static boolean isSmall(TransportProblem problem) {
        Geometry costs = problem.deterrence().pattern();
        return costs.cells() <= MAX_CELLS
                && problem.deterrence().isPlain()
                && costs.complete()
                && problem.margins().isExact()
                && Math.abs(problem.alpha()) * CostScale.magnitude(costs) <= CostScale.HARMLESS;
    }

    /** Returns potentials for each of a group's problems that is like the first, and null for the others. */
    public static List<double @Nullable []> starts(List<TransportProblem> group, Settings settings) {
        List<double @Nullable []> starts = new ArrayList<>(Collections.nCopies(group.size(), null));
        int[] alike = Indices.where(group.size(), k -> areAlike(group.get(0), group.get(k)));
        if (alike.length < SharedKernel.MIN_MEMBERS) {
            return starts;
        }
        List<SmallPlan> plans =
                Arrays.stream(alike).mapToObj(k -> plan(group.get(k))).toList();
        double[][] found = Kernels.balanceSideBySide(plans, TIGHTER * settings.tolerance);
        for (int lane = 0; lane < alike.length; lane++) {
            double[] potentials = Vectors.concat(new double[group.get(0).names().origins()], found[lane]);
            starts.set(alike[lane], Double.isFinite(Vectors.sum(potentials)) ? potentials : null);
        }
        return starts;
    }

    private static SmallPlan plan(TransportProblem problem) {
        Margins margins = problem.margins();
        return new SmallPlan(problem.deterrence().pattern(), problem.alpha(), margins.supply(), margins.demand());
    }
}
