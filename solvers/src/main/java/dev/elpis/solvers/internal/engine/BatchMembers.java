package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.internal.dual.Input;
import dev.elpis.solvers.internal.model.transport.SharedKernel;
import dev.elpis.solvers.internal.text.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes each member of a batch once. The first few are made early, to see what they need and what they have in common.
 */
public final class BatchMembers<P> {
    private static final int FIRST = SharedKernel.MIN_MEMBERS;

    /** A member that was made before its turn. Its supplier throws whatever its maker did. */
    private record Early<P>(Supplier<P> problem, double @Nullable [] start) {}

    private final int size;
    private final IntFunction<P> maker;
    private final Map<Integer, Early<P>> early = new ConcurrentHashMap<>();

    public BatchMembers(int size, IntFunction<P> maker, Function<P, Input> input, BatchRun run) {
        this.size = size;
        this.maker = maker;
        for (int k = 0; k < Math.min(size, FIRST) && run.admits(k == 0 ? 1 : FIRST); k++) {
            int member = k;
            P problem = named(k, () -> maker.apply(member));
            early.put(k, new Early<>(() -> problem, null));
            run.expect(input.apply(problem));
        }
    }

    /** Returns the first member if enough of those after it are like it. Ask before any is solved. */
    public Optional<P> ifAlike(BiPredicate<P, P> alike) {
        return Optional.ofNullable(early.size() == FIRST ? early.get(0) : null)
                .map(first -> first.problem.get())
                .filter(first -> early.values().stream().allMatch(one -> alike.test(first, one.problem.get())));
    }

    /**
     * Returns the job that solves a member. That of a group's first member makes the whole group, and finds starts for
     * it.
     */
    public <R> BatchRun.Job<R> solvedBy(
            BiFunction<P, Run, R> solver, int group, Function<List<P>, List<double @Nullable []>> starts) {
        return (k, run) -> named(k, () -> {
            if (group > 1 && k % group == 0) {
                makeGroup(k, Math.min(group, size - k), run, starts);
            }
            Early<P> own = take(k);
            if (own.start != null) {
                run.restartFrom(own.start);
            }
            return solver.apply(own.problem.get(), run);
        });
    }

    private Early<P> take(int member) {
        Early<P> made = early.remove(member);
        return made != null ? made : new Early<>(() -> maker.apply(member), null);
    }

    private void makeGroup(int first, int count, Run run, Function<List<P>, List<double @Nullable []>> starts) {
        List<P> made = new ArrayList<>();
        try {
            while (made.size() < count && !run.stopped()) {
                made.add(take(first + made.size()).problem.get());
            }
        } catch (Throwable thrown) {
            Supplier<P> failure = () -> {
                throw Workers.<RuntimeException>unchanged(thrown);
            };
            early.put(first + made.size(), new Early<>(failure, null));
        }
        List<double @Nullable []> found = starts.apply(made);
        for (int k = 0; k < made.size(); k++) {
            P problem = made.get(k);
            early.put(first + k, new Early<>(() -> problem, found.get(k)));
        }
    }

    private static <T> T named(int member, Supplier<T> job) {
        try {
            return job.get();
        } catch (IllegalArgumentException refused) {
            throw Refusal.in(refused).at("member " + member);
        }
    }
}
