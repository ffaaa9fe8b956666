package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Spares;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Progress;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.dual.Monitor;
import dev.elpis.solvers.internal.dual.Point;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Snapshot;
import dev.elpis.solvers.internal.dual.Stop;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The clock, the counters, the limits and the resources of one solve. */
public final class Run implements Monitor, Progress, AutoCloseable {
    /** A stopped solve has this long to end in the usual way, with its best point and an audit. */
    private static final long GRACE_NANOS = 400_000_000;

    private Settings settings;
    private final Resources resources;
    private final boolean ownsTeam;
    private final Thread owner = Thread.currentThread();

    /** For a member of a batch, says why the batch has stopped. */
    private final @Nullable Supplier<@Nullable Stop> batch;

    private final long began = System.nanoTime();
    private @Nullable Input unchecked;
    private long iterations;
    private long passes;
    private double work;
    private double residual;

    /**
     * The point that the listener is being told of, the way from it to the user's terms, and its figures once they were
     * asked for.
     */
    private @Nullable Point reported;

    private @Nullable Function<Point, Snapshot> view;
    private @Nullable Snapshot snapshot;

    /** The work at which a solve on the side ends, or NaN if none is running; and the iterations that it has left. */
    private double sideWork = Double.NaN;

    private int sideIterations;

    private volatile boolean stopRequested;
    private volatile long deadline;
    private volatile @Nullable String failure;

    public Run(SettingsHolder options) {
        this(options, Spares.NONE);
    }

    public Run(SettingsHolder options, Spares spares) {
        this(options.settings(), new Budget(options.settings().memory), spares, null, null);
    }

    Run(
            Settings settings,
            Budget memory,
            Spares spares,
            SharedPass.@Nullable Port port,
            @Nullable Supplier<@Nullable Stop> batch) {
        this.settings = settings;
        this.batch = batch;
        Workers shared = settings.team != null
                ? Workers.of(settings.team)
                : settings.threads == 0 ? Workers.lent().orElse(null) : null;
        ownsTeam = shared == null;
        int threads = settings.threads > 0 || !ownsTeam
                ? settings.threads
                : Runtime.getRuntime().availableProcessors();
        Workers team = shared != null ? shared : new Workers(threads);
        resources = new Resources(team, memory, spares, this::stopped, this::isOverdue, port);
    }

    /** Fixes the budget beside the input, and waits until the heap has room for the solve. */
    public void begin(Input input) {
        unchecked = input;
        Budget memory = resources.memory();
        memory.setInput(input.bytes());
        memory.await("the solve", Math.min(input.working(), memory.utmost()), resources.stopped());
    }

    @Override
    public Settings settings() {
        return settings;
    }

    @Override
    public Resources resources() {
        return resources;
    }

    @Override
    public void countPass(double cost) {
        passes++;
        work += cost;
        resources.memory().countPass();
    }

    @Override
    public void countWork(double cost) {
        work += cost;
    }

    @Override
    public double work() {
        return work;
    }

    @Override
    public void countIteration() {
        iterations += Double.isNaN(sideWork) ? 1 : 0;
        sideIterations--;
    }

    @Override
    public Attempt aside(double workLimit, int steps, Supplier<Attempt> solve) {
        sideWork = workLimit;
        sideIterations = steps;
        try {
            return solve.get();
        } finally {
            sideWork = Double.NaN;
        }
    }

    @Override
    public void report(Point point, double currentResidual) {
        Consumer<Progress> listener = settings.listener;
        if (listener != null && Double.isNaN(sideWork)) {
            residual = currentResidual;
            reported = point;
            snapshot = null;
            try {
                listener.accept(this);
            } finally {
                reported = null;
            }
        }
    }

    /** Sets how the points of the solve that follows look to the listener. */
    void show(Function<Point, Snapshot> way) {
        view = way;
    }

    private Snapshot snapshot() {
        if (reported == null || view == null) {
            throw new IllegalStateException("a Progress can be read only during the listener's call");
        }
        if (snapshot == null) {
            snapshot = view.apply(reported);
        }
        return snapshot;
    }

    @Override
    public @Nullable Stop limit() {
        Stop now = interruption();
        boolean spent = Double.isNaN(sideWork)
                ? iterations >= settings.iterationLimit()
                : work >= sideWork || sideIterations < 0;
        return now == null && spent ? Stop.ITERATION_LIMIT : now;
    }

    @Override
    public @Nullable Stop interruption() {
        if (failure != null) {
            return Stop.NOT_A_NUMBER;
        }
        if (batch != null) {
            return batch.get();
        }
        if (owner.isInterrupted()) {
            return Stop.INTERRUPTED;
        }
        // A host may rely on being asked on its own thread.
        if (!stopRequested && Thread.currentThread() == owner) {
            stopRequested = settings.stopRequested.getAsBoolean();
        }
        if (stopRequested) {
            return Stop.REQUESTED;
        }
        return settings.seconds < Double.POSITIVE_INFINITY && seconds() >= settings.seconds ? Stop.TIME_LIMIT : null;
    }

    private boolean isOverdue() {
        if (!stopped()) {
            return false;
        }
        if (deadline == 0) {
            deadline = System.nanoTime() + GRACE_NANOS;
        }
        return System.nanoTime() - deadline > 0;
    }

    @Override
    public void checkInput() {
        String fault = unchecked == null ? null : unchecked.fault().get();
        unchecked = null;
        if (fault != null) {
            fail(fault);
        }
    }

    /** Returns what the user should know beside the verdict, as clauses to add to its reason. */
    String remarks(boolean decided) {
        boolean unused = settings.toleranceGiven && settings.method != Method.AUTO && !settings.balances();
        String shortage = resources.memory().shortage(!decided);
        return unused
                ? shortage + "; method " + settings.method
                        + " ignores the tolerance, and takes eps and eps_f in its place"
                : shortage;
    }

    @Override
    public synchronized void fail(String cause) {
        failure = failure == null ? cause : failure;
    }

    /** Makes the next solve of this run start from these multipliers. Its clock and its counters go on. */
    public void restartFrom(double @Nullable [] start) {
        settings = settings.copy();
        settings.warmStart = start;
    }

    /** Keeps the solves that follow from writing to the caller's output. */
    void withholdOutput() {
        settings = settings.copy();
        settings.output = null;
    }

    /** Multiplies the tolerances of the solves that follow. */
    void tighten(double factor) {
        settings = settings.copy();
        settings.tolerance *= factor;
        settings.eps *= factor;
        settings.epsF *= factor;
    }

    /** Returns where a NaN came from, or null if there was none. */
    @Nullable
    String failure() {
        return failure;
    }

    @Override
    public long iterations() {
        return iterations;
    }

    @Override
    public long passes() {
        return passes;
    }

    @Override
    public double residual() {
        return residual;
    }

    @Override
    public double dualValue() {
        return snapshot().value();
    }

    @Override
    public double gap() {
        return snapshot().gap();
    }

    @Override
    public double[] duals() {
        return snapshot().duals().clone();
    }

    @Override
    public double lambdaNorm() {
        return Vectors.norm(snapshot().duals());
    }

    @Override
    public double seconds() {
        return (System.nanoTime() - began) * 1e-9;
    }

    @Override
    public void close() {
        // A result may keep this run, and must not keep the oracle through it.
        view = null;
        resources.memory().close();
        if (ownsTeam) {
            team().close();
        }
    }

    /** Writes an answer that is one vector to the output of the options, if they have one. */
    public double[] deliver(double[] answer) {
        settings.checkOutput(1, answer.length);
        if (settings.output != null) {
            settings.output.write(0, answer);
        }
        return answer;
    }
}
