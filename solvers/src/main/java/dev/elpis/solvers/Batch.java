package dev.elpis.solvers;

import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.internal.spi.Kernels;
import dev.elpis.kernel.internal.util.Arena;
import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Lockstep;
import dev.elpis.solvers.internal.engine.BatchRun;
import dev.elpis.solvers.internal.model.transport.SharedKernel;
import dev.elpis.solvers.internal.model.transport.TransportProblem;
import dev.elpis.solvers.internal.text.Refusal;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;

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
 * make each pass at once, so the data are read once for all. Each of those runs on a thread of its own, but no more work at a time than the team has threads.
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
            List<Problem> first = first(size, members);
            Matrix matrix = first.get(0).sharedMatrix();
            Lockstep.Pass shared = null;
            if (matrix != null
                    && first.size() == MIN_SHARING
                    && first.stream().allMatch(one -> one.sharedMatrix() == matrix)) {
                shared = Kernels.sharedEvaluations(matrix, run.team()).orElse(null);
            }
            run.stream(
                    size,
                    first.get(0).bytes(),
                    shared,
                    named(k -> (k < first.size() ? first.get(k) : members.apply(k)).solve(run.start(null))),
                    results);
        });
    }

    /**
     * Returns the batch of the transport problems that a function makes for 0 to {@code size − 1}.
     *
     * @throws IllegalArgumentException if the size is negative
     */
    public static Batch<TransportPlan> ofTransports(int size, IntFunction<Transport> members) {
        return new Batch<>(size, (run, results) -> {
            List<Transport> first = first(size, members);
            TransportProblem head = first.get(0).problem();
            boolean alike = first.size() == MIN_SHARING
                    && first.stream().allMatch(one -> SharedKernel.areAlike(head, one.problem()));
            SharedKernel kernel = alike ? SharedKernel.of(head, run.team()).orElse(null) : null;
            Lockstep.Pass shared = kernel == null
                    ? null
                    : kernel.gibbs().sharedSweeps(run.team()).orElse(null);
            double bytes = 100.0 * (head.names().origins() + head.names().destinations());
            run.stream(
                    size,
                    bytes,
                    shared,
                    named(k -> {
                        TransportProblem problem = (k < first.size() ? first.get(k) : members.apply(k)).problem();
                        return Transport.solve(kernel == null ? problem : kernel.lendTo(problem), run.start(null));
                    }),
                    results);
        });
    }

    private static <P> List<P> first(int size, IntFunction<P> members) {
        return IntStream.range(0, Math.min(size, MIN_SHARING))
                .mapToObj(named(members))
                .toList();
    }

    private static <T> IntFunction<T> named(IntFunction<T> job) {
        return member -> {
            try {
                return job.apply(member);
            } catch (IllegalArgumentException refused) {
                throw Refusal.in(refused).at("member " + member);
            }
        };
    }

    /** Returns the number of members. */
    public int size() {
        return size;
    }

    void solve(Options options, ObjIntConsumer<R> results) {
        try (BatchRun run = new BatchRun(options)) {
            if (size > 0) {
                Arena.without(() -> runner.run(run, results));
            }
        }
    }
}
