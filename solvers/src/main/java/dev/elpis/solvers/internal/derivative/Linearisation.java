package dev.elpis.solvers.internal.derivative;

import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Spares;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.WarmFactor;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A problem at its answer, which outlives the solve. It owns a {@link Hessian}, in units of its own, and lends the
 * factor to the solves that start from it. It is thread-safe, and calls take turns.
 */
public abstract class Linearisation implements WarmFactor {
    /**
     * The factor is made with the solve if it costs at most this many times as much. Otherwise it waits until conjugate
     * gradients have cost as much.
     */
    private static final double EAGER = 5;

    /** Even on a fresh factor, a warm solve costs about this many steps. */
    private static final int FRESH_STEPS = 8;

    /** What a Hessian may use. Its team runs each job on that of the call in progress. */
    protected final Resources resources;

    protected final double tolerance;
    private final int threads;
    private Workers team = Workers.SINGLE;
    private volatile BooleanSupplier stopped = () -> false;
    private @Nullable Hessian hessian;

    /** The earlier answer whose factor still serves, and the work that its age has cost so far. */
    private @Nullable Linearisation lender;

    private double wear;

    protected Linearisation(Monitor monitor) {
        tolerance = monitor.settings().tolerance;
        threads = monitor.team().threads();
        int widest = Math.max(2, Runtime.getRuntime().availableProcessors());
        resources = new Resources(
                new Workers(Math.max(widest, monitor.team().active()), (job, parts) -> team.run(parts, job)),
                new Budget(monitor.settings().memory),
                Spares.NONE,
                () -> stopped.getAsBoolean(),
                () -> false,
                null);
    }

    /** Sets up the Hessian. It is called once at most, and before the two methods below. */
    protected abstract Hessian linearise();

    /** Restates changes of the user's targets for the Hessian. */
    protected abstract void restateTargets(double[] db);

    /** Restates changes of the Hessian's multipliers for the user. */
    protected abstract void stateMultipliers(double[] u);

    /** Ends the solve that has found this answer, by making a factor or by taking over the one that it started from. */
    final void settle(Monitor monitor) {
        Linearisation earlier = monitor.settings().warmFactor instanceof Linearisation own ? own : null;
        Linearisation owner = earlier == null ? null : earlier.owner();
        if (earlier != null && owner != null) {
            Hessian old = Objects.requireNonNull(owner.hessian);
            wear = (owner == earlier ? 0 : earlier.wear)
                    + Math.max(0, monitor.work() - FRESH_STEPS * (old.passCost + old.solveCost()));
            if (wear < old.factorCost()) {
                lender = owner;
                return;
            }
        }
        wear = 0;
        stopped = monitor.resources().stopped();
        try {
            double affordable = owner != null ? Double.POSITIVE_INFINITY : EAGER * monitor.work();
            on(monitor.team(), () -> hessian().factorWithin(affordable));
        } finally {
            stopped = () -> false;
        }
    }

    /** Returns whose factor stands for this answer's, if anybody's. */
    private synchronized @Nullable Linearisation owner() {
        return hessian != null && hessian.isFactored() ? this : lender;
    }

    protected final Hessian hessian() {
        if (hessian == null) {
            hessian = linearise();
            Linearisation owner = lender;
            if (owner != null) {
                Hessian old = Objects.requireNonNull(owner.hessian);
                hessian.borrow(old, v -> owner.on(team, () -> divide(old, v)));
            }
        }
        return hessian;
    }

    private static double[] divide(Hessian factored, double[] v) {
        factored.divide(v);
        return v;
    }

    /**
     * Claims on the budget last only while the work does, since a result that lies idle must not hold up other solves.
     */
    private synchronized <T> T on(Workers workers, Supplier<T> work) {
        team = workers;
        try {
            return work.get();
        } finally {
            team = Workers.SINGLE;
            resources.memory().close();
            // A loop of solves must not keep a chain of old factors alive.
            lender = hessian != null && hessian.isFactored() ? null : lender;
        }
    }

    /**
     * Does the work of a derivative on the team that is lent to this thread, or else on one of the size that the solve
     * had.
     */
    protected final <T> T call(Supplier<T> work) {
        Workers lent = Workers.lent().orElse(null);
        if (lent != null) {
            return on(lent, work);
        }
        try (Workers own = new Workers(threads)) {
            return on(own, work);
        }
    }

    /** Returns the u at which a response meets db. Both are in the user's units, and db is spoilt. */
    protected final double[] solve(Response response, double[] db, long columns) {
        Hessian own = hessian();
        restateTargets(db);
        double[] u = new LinearSolve(own, response, db).solve(tolerance, Allowances.rounding(columns));
        stateMultipliers(u);
        return u;
    }

    @Override
    public final int rows() {
        Linearisation owner = owner();
        return owner == null ? 0 : Objects.requireNonNull(owner.hessian).binds.length;
    }

    @Override
    public final boolean binds(int row) {
        return Objects.requireNonNull(Objects.requireNonNull(owner()).hessian).binds[row];
    }

    @Override
    public final double divide(double[] v, Workers workers) {
        Linearisation owner = Objects.requireNonNull(owner());
        Hessian factored = Objects.requireNonNull(owner.hessian);
        return owner.on(workers, () -> {
            owner.restateTargets(v);
            owner.stateMultipliers(divide(factored, v));
            return factored.solveCost();
        });
    }
}
