package dev.elpis.solvers;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.solvers.internal.engine.BatchMembers;
import dev.elpis.solvers.internal.engine.BatchRun;
import dev.elpis.solvers.internal.model.transport.SharedKernel;
import dev.elpis.solvers.internal.model.transport.SmallPlans;
import dev.elpis.solvers.internal.model.transport.TransportProblem;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;

/**
 * Many problems for one call. Each member is solved, audited and given its status as it would be alone, and agrees with
 * that solve within the tolerance. The same batch gives the same bits on any number of threads.
 *
 * <pre>{@code
 * Transport.Builder shared = Transport.builder(cost).origins(from).alpha(10);
 * Batch<TransportPlan> batch = Batch.ofTransports(to.length, k -> shared.copy().destinations(to[k]).build());
 * Elpis.solve(batch, Options.defaults(), (plan, k) -> costs[k] = plan.requireOptimal().meanCost());
 * }</pre>
 *
 * <p>Members are made when their turn comes, small plans eight at a time, on any thread, so a batch may be longer than
 * memory. If the first few have the same large {@link Matrix}, or come from {@link Transport.Builder#copy copies} of
 * one builder and have the same α, then all members like them advance together: up to 16 make each pass at once, so the
 * data are read once for all. Each of those runs on a thread of its own, but no more of the caller's code runs at a
 * time than the team has threads. Fewer members are under way at once where the {@link Options.Builder#memory budget}
 * asks for that.
 *
 * <p>After a stop no more members are made. Each that is left gets the stop's status at once, with no passes and NaN
 * for its figures. It is made only if its result is asked for an array, and that is then the answer at its start.
 *
 * @param <R> the kind of result
 */
public final class Batch<R extends Result> {
    private interface Runner<R> {
        void run(BatchRun run, ObjIntConsumer<R> results);
    }

    private final int size;
    private final Runner<R> runner;

    private Batch(int size, Runner<R> runner) {
        Checks.that(size >= 0, "the size of a batch must not be negative");
        this.size = size;
        this.runner = runner;
    }

    /**
     * Returns the batch of the problems that a function makes for 0 to {@code size − 1}.
     *
     * @throws IllegalArgumentException if the size is negative
     */
    public static Batch<Solution> ofProblems(int size, IntFunction<Problem> members) {
        return new Batch<>(size, (run, results) -> {
            BatchMembers<Problem> all = new BatchMembers<>(size, members, problem -> problem.input, run);
            SharedPass shared = all.ifAlike((one, other) -> one.sharedMatrix() == other.sharedMatrix())
                    .map(Problem::sharedMatrix)
                    .flatMap(matrix -> Kernels.sharedEvaluations(matrix, run.resources()))
                    .orElse(null);
            BatchRun.Unstarted<Solution> unstarted = (k, figures, late) ->
                    new Solution(figures.apply(late), () -> late.get().array());
            run.stream(size, shared, 1, all.solvedBy(Problem::solve, 1, any -> List.of()), unstarted, results);
        });
    }

    /**
     * Returns the batch of the transport problems that a function makes for 0 to {@code size − 1}.
     *
     * @throws IllegalArgumentException if the size is negative
     */
    public static Batch<TransportPlan> ofTransports(int size, IntFunction<Transport> members) {
        return new Batch<>(size, (run, results) -> {
            BatchMembers<TransportProblem> all =
                    new BatchMembers<>(size, k -> members.apply(k).problem(), TransportProblem::input, run);
            SharedKernel kernel = all.ifAlike(SharedKernel::areAlike)
                    .flatMap(head -> SharedKernel.of(head, run.resources()))
                    .orElse(null);
            SharedPass shared = kernel == null ? null : Kernels.sharedSweeps(kernel.gibbs(), run.resources());
            int group = all.ifAlike(SmallPlans::areAlike).isPresent() ? SmallPlans.groupSize(run.settings()) : 1;
            BatchRun.Job<TransportPlan> job = all.solvedBy(
                    (problem, own) -> Transport.solve(kernel == null ? problem : kernel.lendTo(problem), own),
                    group,
                    problems -> SmallPlans.starts(problems, run.settings()));
            BatchRun.Unstarted<TransportPlan> unstarted = (k, figures, late) -> new TransportPlan(
                    figures.apply(late), () -> late.get().content.get(), Double.NaN, Double.NaN);
            run.stream(size, shared, group, job, unstarted, results);
        });
    }

    /** Returns the number of members. */
    public int size() {
        return size;
    }

    void solve(Options options, ObjIntConsumer<R> results) {
        try (BatchRun run = new BatchRun(options)) {
            if (size > 0) {
                runner.run(run, results);
            }
        }
    }
}
