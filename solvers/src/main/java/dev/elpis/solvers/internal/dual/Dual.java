package dev.elpis.solvers.internal.dual;

import dev.elpis.kernel.internal.layout.RowProfile;
import dev.elpis.kernel.internal.oracle.Oracle;
import dev.elpis.solvers.internal.targets.TargetSet;
import org.jspecify.annotations.Nullable;

/** The problem max h(λ) − ψ(λ) as methods see it: the oracle with its passes counted, the targets and the row scales. */
public final class Dual {
    /** What a pass costs before its first entry: calls, and the vectors over rows. */
    private static final double OVERHEAD = 500;

    public final Oracle oracle;
    public final TargetSet targets;
    public final Run run;
    public final RowProfile profile;

    /** The total, or for a problem without one the size that Σx is expected to have. */
    public final double total;

    /** What each row is divided by in the tolerance; never 0. */
    public final double[] scales;

    private @Nullable Point last;

    private Dual(Oracle oracle, TargetSet targets, Run run, RowProfile profile, double total, double[] scales) {
        this.oracle = oracle;
        this.targets = targets;
        this.run = run;
        this.profile = profile;
        this.total = total;
        this.scales = scales;
    }

    public static Dual of(Oracle oracle, TargetSet targets, double total, Run run) {
        RowProfile profile = oracle.profile();
        run.countPass(oracle.passCost());
        double[] scales = profile.magnitudes().clone();
        targets.levelWithinRegions(scales);
        for (int j = 0; j < scales.length; j++) {
            // An empty row has no units but its target's.
            double miss = Math.max(targets.lower(j), -targets.upper(j));
            if (scales[j] == 0) {
                scales[j] = miss > 0 ? miss / total : 1;
            }
        }
        return new Dual(oracle, targets, run, profile, total, scales);
    }

    public Dual with(TargetSet otherTargets) {
        last = null;
        return new Dual(oracle, otherTargets, run, profile, total, scales);
    }

    /** The same problem, with the same tolerance, on fewer columns. */
    public Dual on(Oracle face) {
        run.countPass(passCost());
        return new Dual(face, targets, run, face.profile(), total, scales);
    }

    public int rows() {
        return scales.length;
    }

    public double passCost() {
        return oracle.passCost() + OVERHEAD + 10.0 * rows();
    }

    public void evaluate(Point point, double @Nullable [] diagonal) {
        run.countPass(passCost());
        point.psi = oracle.evaluate(point.lambda, point.ax, diagonal);
        last = point;
    }

    /** Evaluates the point unless the oracle still stands at it. Its λ must not have changed since. */
    public void ensureAt(Point point) {
        if (last != point) {
            evaluate(point, null);
        }
    }

    public void prepareForHessians() {
        double before = oracle.passCost();
        oracle.prepareForHessians();
        last = oracle.passCost() == before ? last : null;
    }

    public void temper(double theta) {
        oracle.temper(theta);
        last = null;
    }

    public double support(double[] y) {
        run.countPass(passCost());
        return oracle.support(y);
    }

    /** The norm of a change in Ax, with rows scaled and per unit of the total. */
    public double scaledNorm(double[] change) {
        double sum = 0;
        for (int j = 0; j < scales.length; j++) {
            double scaled = change[j] / (scales[j] * total);
            sum += scaled * scaled;
        }
        return Math.sqrt(sum);
    }

    /** The norm of multipliers for the scaled rows. */
    public double dualNorm(double[] lambda) {
        double sum = 0;
        for (int j = 0; j < scales.length; j++) {
            sum += (lambda[j] * scales[j]) * (lambda[j] * scales[j]);
        }
        return Math.sqrt(sum);
    }
}
