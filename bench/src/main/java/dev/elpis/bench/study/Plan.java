package dev.elpis.bench.study;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * The trials of a study.
 *
 * @param names the operations
 * @param threads the sizes of the teams, in ascending order
 * @param sizes the numbers of columns, in ascending order
 * @param main the size at which the threads and the methods are compared
 */
public record Plan(Input input, List<String> names, List<Integer> threads, List<Long> sizes, long main) {
    static final List<String> WEAKLY_SCALED = List.of("gradient", "solve");

    /**
     * A study without sizes has so many, each this many times the last. They end with the input's own, unless they
     * would then be tiny.
     */
    private static final int SIZES = 4;

    private static final int GROWTH = 4;
    private static final long TINY = 4000;

    /** Without sizes it takes the input's own and some around that, as far as they fit the heap. */
    static Plan of(Input input, List<String> names, List<Integer> threads, List<Long> sizes, double heap) {
        long own = input.columns();
        // With fewer columns, a problem's own targets may be out of reach.
        if (input.problem != null && sizes.stream().anyMatch(size -> size < own)) {
            throw new IllegalArgumentException("with --problem, --sizes must be at least its own " + own + " columns");
        }
        Footprint footprint = Footprint.of(input);
        Predicate<Long> fits = size -> new Plan(input, names, threads, List.of(size), size)
                .obstacle(footprint, heap)
                .isEmpty();
        List<Long> chosen = sizes.isEmpty()
                ? around(input).filter(size -> size == own || fits.test(size)).toList()
                : sizes;
        long main =
                sizes.isEmpty() ? own : input.shape(sizes.get(sizes.size() - 1)).columns();
        Plan plan = new Plan(input, names, threads, chosen, main);
        plan.obstacle(footprint, heap).ifPresent(obstacle -> {
            throw new IllegalArgumentException(obstacle);
        });
        return plan;
    }

    private static Stream<Long> around(Input input) {
        long own = input.columns();
        int growth = input.problem == null ? GROWTH : 2;
        Stream<Long> smaller = LongStream.iterate(
                        own / growth, size -> input.problem == null && size >= TINY, size -> size / growth)
                .limit(SIZES - 1)
                .boxed();
        return Stream.concat(smaller, Stream.iterate(own, size -> size * growth).limit(SIZES))
                .limit(SIZES)
                .sorted();
    }

    private Optional<String> obstacle(Footprint footprint, double heap) {
        return trials().stream()
                .map(trial -> footprint.obstacle(trial, heap))
                .filter(Objects::nonNull)
                .findFirst();
    }

    int mostThreads() {
        return threads.get(threads.size() - 1);
    }

    /** Returns the columns for each thread in the weak scaling. */
    long perThread() {
        return Math.max(input.problem != null ? input.columns() : 1, main / mostThreads());
    }

    public List<Trial> trials() {
        Set<Trial> trials = new LinkedHashSet<>();
        sizes.forEach(size -> names.forEach(name -> threads.forEach(count -> trials.add(trial(name, size, count)))));
        WEAKLY_SCALED.stream()
                .filter(names::contains)
                .forEach(name -> threads.forEach(count -> trials.add(trial(name, count * perThread(), count))));
        return List.copyOf(trials);
    }

    private Trial trial(String name, long size, int count) {
        Input.Shape shape = input.shape(size);
        return new Trial(
                name, shape, count, name.startsWith("solve") && shape.columns() == main && count == mostThreads());
    }
}
