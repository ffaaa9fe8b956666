package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Budget;
import dev.elpis.kernel.internal.util.Lazy;
import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.kernel.internal.util.Spares;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Stop;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Many solves side by side on one team. They share the time limit, the stop and the budget. */
public final class BatchRun implements AutoCloseable {
    /** The results that wait for their turn may take about this many bytes, and this share of the budget. */
    private static final double WAITING_BYTES = 256e6;

    private static final double WAITING_SHARE = 0.2;
    private static final String MEMBERS = "the members that are made or wait for their turn";
    private static final long NAP_NANOS = 100_000;

    /** Makes and solves a member. */
    public interface Job<T> {
        T solve(int member, Run run);
    }

    /**
     * Gives the result for a member that a stopped batch has not started. {@code late} makes the member, and gives it
     * no time to move from its start.
     */
    public interface Unstarted<T> {
        T of(int member, Function<Supplier<? extends Result>, Result> figures, Supplier<T> late);
    }

    private final Run whole;
    private final Budget memory;
    private final Thread caller = Thread.currentThread();
    private @Nullable Object source;

    /** What a member needs, and what its stored kernel matrix would take. */
    private double working;

    private double kernel;

    public BatchRun(SettingsHolder options) {
        whole = new Run(options);
        memory = whole.resources().memory();
    }

    public Settings settings() {
        return whole.settings();
    }

    public Resources resources() {
        return whole.resources();
    }

    /** Takes a member as a sample of what the others need. */
    public void expect(Input member) {
        if (source == null) {
            source = member.source();
            memory.setInput(member.bytes());
        }
        working = Math.max(working, member.working() + (member.source() == source ? 0 : member.bytes()));
        kernel = Math.max(kernel, member.kernel());
    }

    /** Returns whether the batch goes on, with room for so many members at once. */
    public boolean admits(int members) {
        return !whole.stopped() && width(members, 0) == members;
    }

    /**
     * Returns how many members may be under way at once. Each is counted twice: once in its solve, and once as it is
     * made and as a result.
     */
    private int width(int most, double extra) {
        int width = most;
        while (width > 1
                && !(memory.hasRoom(MEMBERS, width * (2 * working + extra))
                        && memory.claimQuietly(MEMBERS, width * working))) {
            width /= 2;
        }
        return width;
    }

    private Run start(Workers team, Budget budget, Lockstep.@Nullable Slot slot, Supplier<@Nullable Stop> stop) {
        Settings own = whole.settings().copy();
        own.team = team;
        own.startCold();
        own.retain = false;
        own.listener = null;
        own.output = null;
        return new Run(own, budget, Spares.NONE, slot, stop);
    }

    /**
     * Runs a job for each member, and hands the results over in order, on the calling thread. A job that runs alone has
     * the whole team for its passes. Whatever a job throws is thrown when its turn comes, and ends the batch.
     *
     * @param shared a pass that the members make together, if there is one
     * @param group one thread runs the jobs of so many consecutive members in turn, from a multiple of this number on
     */
    public <T> void stream(
            int count,
            @Nullable SharedPass shared,
            int group,
            Job<T> job,
            Unstarted<T> unstarted,
            ObjIntConsumer<T> results) {
        Workers team = whole.team();
        int width = shared == null
                ? width(Math.min(count, team.active()), kernel + (group - 1) * working)
                : width(SharedPass.MAX_SOLVES, 0);
        double window =
                Math.max(2 * width * group, Math.min(WAITING_BYTES, WAITING_SHARE * memory.limit()) / (working + 2000));
        Queue<T> queue = new Queue<>(count, (int) Math.min(count, window), group, job, unstarted, results);
        if (shared != null) {
            new Lockstep(shared, width, team.active()).run(queue::work, queue::deliver, () -> queue.abandoned = true);
        } else {
            // There is a part for each thread, so that the caller is sure to get one.
            AtomicInteger helpers = new AtomicInteger(width - 1);
            team.run(width == 1 ? 1 : team.active(), (part, worker) -> {
                if (Thread.currentThread() == caller || helpers.getAndDecrement() > 0) {
                    queue.work(null);
                }
            });
        }
        queue.deliver();
        for (int member = queue.delivered; member < count; member++) {
            results.accept(queue.unstarted(member), member);
        }
    }

    private <T> T unstarted(int member, Stop stop, Job<T> job, Unstarted<T> unstarted) {
        Supplier<T> late = new Lazy<>(() -> {
            try (Run run = start(Workers.SINGLE, new Budget(whole.settings().memory), null, () -> stop)) {
                return job.solve(member, run);
            }
        });
        return unstarted.of(member, result -> Outcome.unstarted(stop, whole, result), late);
    }

    /** The members that have been claimed, and the results that wait for their turn. */
    private final class Queue<T> {
        private final int count;
        private final int group;
        private final Job<T> job;
        private final Unstarted<T> unstarted;
        private final ObjIntConsumer<T> results;

        /** Each is a result, or else what its job threw. */
        private final AtomicReferenceArray<@Nullable Object> waiting;

        private final AtomicInteger claimed = new AtomicInteger();
        private volatile int delivered;
        private volatile @Nullable Stop stop;

        /** Whether a job has thrown, so that no more are started; and whether the caller has, so that all must end. */
        private volatile boolean failed;

        private volatile boolean abandoned;

        Queue(int count, int window, int group, Job<T> job, Unstarted<T> unstarted, ObjIntConsumer<T> results) {
            this.group = group;
            this.unstarted = unstarted;
            this.count = count;
            this.job = job;
            this.results = results;
            waiting = new AtomicReferenceArray<>(window);
        }

        void work(Lockstep.@Nullable Slot slot) {
            try {
                while (claimed.get() < count && !failed && interruption(slot) == null) {
                    int member = claimed.get();
                    int end = member + Math.min(group, count - member);
                    if (end - delivered > waiting.length()) {
                        nap(slot);
                    } else if (member < count && claimed.compareAndSet(member, end)) {
                        solveInTurn(member, end, slot);
                    }
                }
                // The other threads may be waiting for the caller to take results off their hands.
                while (Thread.currentThread() == caller && delivered < claimed.get() && !abandoned) {
                    nap(null);
                }
            } catch (Throwable thrown) {
                abandoned = true;
                throw thrown;
            }
        }

        /** What a member throws ends the batch at its turn, so those after it are not needed. */
        private void solveInTurn(int first, int end, Lockstep.@Nullable Slot slot) {
            Object result = null;
            for (int member = first; member < end && !(result instanceof Throwable); member++) {
                result = member == first || interruption(slot) == null ? attempt(member, slot) : unstarted(member);
                waiting.set(member % waiting.length(), result);
                deliver();
            }
        }

        T unstarted(int member) {
            return BatchRun.this.unstarted(member, Objects.requireNonNull(stop), job, unstarted);
        }

        private @Nullable Stop interruption(Lockstep.@Nullable Slot slot) {
            if (slot != null) {
                slot.yieldIfDue();
            }
            // A stop lasts, even if a callback clears the thread's interrupt.
            Stop now = stop != null ? stop : abandoned ? Stop.REQUESTED : whole.interruption();
            if (now != null) {
                stop = now;
            }
            return now;
        }

        private void nap(Lockstep.@Nullable Slot slot) {
            if (slot == null) {
                LockSupport.parkNanos(NAP_NANOS);
                deliver();
            } else {
                slot.idle(NAP_NANOS);
            }
        }

        private Object attempt(int member, Lockstep.@Nullable Slot slot) {
            try (Run run = start(
                    slot == null ? whole.team() : Workers.SINGLE, memory.member(), slot, () -> interruption(slot))) {
                return job.solve(member, run);
            } catch (Throwable thrown) {
                failed = true;
                return thrown;
            }
        }

        /** Does nothing except on the calling thread, which alone asks the host whether to stop. */
        @SuppressWarnings("unchecked")
        void deliver() {
            while (Thread.currentThread() == caller) {
                interruption(null);
                Object next = waiting.getAndSet(delivered % waiting.length(), null);
                if (next == null) {
                    return;
                }
                if (next instanceof Throwable thrown) {
                    throw Workers.<RuntimeException>unchanged(thrown);
                }
                results.accept((T) next, delivered);
                delivered++;
            }
        }
    }

    @Override
    public void close() {
        whole.close();
    }
}
