package dev.elpis.solvers;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.factory.Kernels;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.SharedPass;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.engine.BatchRun;
import dev.elpis.solvers.internal.engine.Run;
import dev.elpis.solvers.internal.model.transport.SharedKernel;
import dev.elpis.solvers.internal.model.transport.TransportProblem;
import dev.elpis.solvers.internal.text.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Many problems for one call. Each member is solved, audited and given its status as it would be alone, and agrees with that solve within the tolerance.
 * The same batch gives the same bits on any number of threads.
 *
 * <pre>{@code
 * Transport.Builder shared = Transport.builder(cost).origins(from).alpha(10);
 * Batch<TransportPlan> batch = Batch.ofTransports(to.length, k -> shared.copy().destinations(to[k]).build());
 * Elpis.solve(batch, Options.defaults(), (plan, k) -> costs[k] = plan.requireOptimal().meanCost());
 * }</pre>
 *
 * <p>Members are made when their turn comes, on any thread, so a batch may be longer than memory. If the first few have the same large {@link Matrix},
 * or come from {@link Transport.Builder#copy copies} of one builder and have the same α, then all members like them advance together: up to 16
 * make each pass at once, so the data are read once for all. Each of those runs on a thread of its own, but no more of the caller's code runs at a time than the team has threads. Fewer members
 * are under way at once where the {@link Options.Builder#memory budget} asks for that.
 *
 * <p>After a stop no more members are made. Each that is left gets the stop's status at once, with no passes and NaN for its figures. It is made only if its
 * result is asked for an array, and that is then the answer at its start.
 *
 * @param <R> the kind of result
 */
public final class Batch<R extends Result> {
    private static final int MIN_SHARING = SharedKernel.MIN_MEMBERS;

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
            Members<Problem> all = new Members<>(size, members, problem -> problem.input, run);
            SharedPass shared = all.ifAlike((one, other) -> one.sharedMatrix() == other.sharedMatrix())
                    .map(Problem::sharedMatrix)
                    .flatMap(matrix -> Kernels.sharedEvaluations(matrix, run.resources()))
                    .orElse(null);
            BatchRun.Unstarted<Solution> unstarted = (k, figures, late) ->
                    new Solution(figures.apply(late), () -> late.get().array());
            run.stream(size, shared, all.solvedBy(Problem::solve), unstarted, results);
        });
    }

    /**
     * Returns the batch of the transport problems that a function makes for 0 to {@code size − 1}.
     *
     * @throws IllegalArgumentException if the size is negative
     */
    public static Batch<TransportPlan> ofTransports(int size, IntFunction<Transport> members) {
        return new Batch<>(size, (run, results) -> {
            Members<TransportProblem> all =
                    new Members<>(size, k -> members.apply(k).problem(), TransportProblem::input, run);
            SharedKernel kernel = all.ifAlike(SharedKernel::areAlike)
                    .flatMap(head -> SharedKernel.of(head, run.resources()))
                    .orElse(null);
            SharedPass shared = kernel == null ? null : Kernels.sharedSweeps(kernel.gibbs(), run.resources());
            BatchRun.Job<TransportPlan> job = all.solvedBy(
                    (problem, own) -> Transport.solve(kernel == null ? problem : kernel.lendTo(problem), own));
            BatchRun.Unstarted<TransportPlan> unstarted = (k, figures, late) -> new TransportPlan(
                    figures.apply(late), () -> late.get().content.get(), Double.NaN, Double.NaN);
            run.stream(size, shared, job, unstarted, results);
        });
    }

    /** The members of one run. The first few are made early, to see what they need and what they have in common. */
    private static final class Members<P> {
        private final IntFunction<P> maker;
        private final List<@Nullable P> first = new ArrayList<>();

        Members(int size, IntFunction<P> maker, Function<P, Input> input, BatchRun run) {
            this.maker = maker;
            for (int k = 0; k < Math.min(size, MIN_SHARING) && run.admits(k == 0 ? 1 : MIN_SHARING); k++) {
                int member = k;
                P problem = named(k, () -> maker.apply(member));
                first.add(problem);
                run.expect(input.apply(problem));
            }
        }

        /** Returns the first member if enough of those after it are like it. */
        Optional<P> ifAlike(BiPredicate<P, P> alike) {
            return first.size() == MIN_SHARING && first.stream().allMatch(one -> alike.test(first.get(0), one))
                    ? Optional.ofNullable(first.get(0))
                    : Optional.empty();
        }

        <R> BatchRun.Job<R> solvedBy(BiFunction<P, Run, R> solver) {
            return (k, run) -> named(k, () -> {
                P early = k < first.size() ? first.set(k, null) : null;
                return solver.apply(early != null ? early : maker.apply(k), run);
            });
        }

        private static <T> T named(int member, Supplier<T> job) {
            try {
                return job.get();
            } catch (IllegalArgumentException refused) {
                throw Refusal.in(refused).at("member " + member);
            }
        }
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
