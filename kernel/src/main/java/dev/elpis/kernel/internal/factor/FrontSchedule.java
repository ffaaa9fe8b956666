package dev.elpis.kernel.internal.factor;

import dev.elpis.kernel.internal.util.Checks;
import dev.elpis.kernel.internal.util.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * Deals the fronts out to the team, in waves. The first wave has runs of whole subtrees. Each later wave has the fronts
 * whose children are done. A large front is a wave by itself, and the team shares its tiles. No sum's order depends on
 * any of this.
 */
final class FrontSchedule {
    /** The subtrees are cut into about this many tasks, which are not smaller than the least cost. */
    private static final int TASKS = 64;

    private static final double MIN_TASK_COST = 50_000;
    /** Only the calling thread has the scratch for a front with more nodes than this. */
    private static final int MAX_SHARED_HEIGHT = 1024;

    /** Fronts that one worker factors in turn, and the most that their updates take of the stack that they share. */
    private static final class Task {
        final List<Front> fronts = new ArrayList<>();
        double cost;
        long top;
        long peak;
        /** The task whose stack this one uses. */
        Task lender = this;

        double[] stack = {};

        void add(Front front, boolean childrenHere) {
            for (Front child : childrenHere ? front.children : List.<Front>of()) {
                top -= child.updateEntries();
            }
            front.offset = (int) top;
            top += front.updateEntries();
            peak = Math.max(peak, top);
            cost += work(front);
            fronts.add(front);
        }
    }

    private final List<List<Task>> waves = new ArrayList<>();
    private final Workers team;
    private final BooleanSupplier stopped;
    private final Workers.Job runTask = this::runTask;
    private final int height;
    private FrontScratch[] scratch = {};
    private List<Task> wave = List.of();
    private volatile boolean abandoned;

    FrontSchedule(Front[] fronts, int size, Workers team, BooleanSupplier stopped) {
        this.team = team;
        this.stopped = stopped;
        int tallest = 0;
        double total = 0;
        for (Front front : fronts) {
            tallest = Math.max(tallest, front.height());
            total += work(front);
            chooseInbox(front);
        }
        height = tallest;
        double share = Math.max(MIN_TASK_COST, total / TASKS);
        // By each front's first node: the work of its subtree, its wave, and whether its parent is in a later wave.
        double[] below = new double[size];
        int[] levels = new int[size];
        boolean[] inner = new boolean[size];
        for (Front front : fronts) {
            below[front.first] = front.height() > MAX_SHARED_HEIGHT ? Double.POSITIVE_INFINITY : work(front);
            for (Front child : front.children) {
                below[front.first] += below[child.first];
                levels[front.first] = Math.max(levels[front.first], levels[child.first]);
            }
            levels[front.first] += below[front.first] > share ? 1 : 0;
            for (Front child : front.children) {
                inner[child.first] = levels[front.first] == 0;
            }
        }
        List<List<Task>> byLevel = Stream.<List<Task>>generate(ArrayList::new)
                .limit(Arrays.stream(levels).max().orElse(0) + 1)
                .toList();
        Task open = new Task();
        byLevel.get(0).add(open);
        for (Front front : fronts) {
            Task task = levels[front.first] == 0 ? open : new Task();
            task.add(front, task == open);
            if (task != open) {
                byLevel.get(levels[front.first]).add(task);
            } else if (!inner[front.first] && open.cost > share / 2) {
                open = new Task();
                byLevel.get(0).add(open);
            }
        }
        for (List<Task> level : byLevel) {
            waves.add(level.stream()
                    .filter(task -> !isLarge(task))
                    .sorted(Comparator.comparing(task -> -task.cost))
                    .toList());
            level.stream().filter(FrontSchedule::isLarge).forEach(task -> waves.add(List.of(task)));
        }
        shareStacks(size);
    }

    /**
     * Lets a task take over the stack of a single front whose parent is done. A chain of large fronts then needs few.
     */
    private void shareStacks(int size) {
        Task[] alone = new Task[size];
        List<Task> idle = new ArrayList<>();
        for (List<Task> tasks : waves) {
            for (Task task :
                    tasks.stream().filter(one -> one.fronts.size() == 1).toList()) {
                task.lender = idle.stream()
                        .filter(other -> other.peak >= task.peak)
                        .min(Comparator.comparing(other -> other.peak))
                        .orElse(task);
                idle.remove(task.lender);
                alone[task.fronts.get(0).first] = task.lender;
            }
            for (Task task : tasks) {
                for (Front front : task.fronts) {
                    for (Front child : front.children) {
                        if (alone[child.first] != null) {
                            idle.add(alone[child.first]);
                        }
                    }
                }
            }
        }
    }

    /** Assembling a vector costs about this much more, which matters where a small front has thousands. */
    private static double work(Front front) {
        return front.cost() + 30.0 * front.termCount;
    }

    /** Large fronts run one after another, so they can add to the same inbox in a fixed order. */
    private static void chooseInbox(Front parent) {
        long updates = 0;
        for (Front child : parent.children) {
            updates += child.height() > MAX_SHARED_HEIGHT ? child.updateEntries() : 0;
        }
        if (updates > parent.triangleEntries()) {
            parent.children.forEach(child -> child.addressee = child.height() > MAX_SHARED_HEIGHT ? parent : null);
        }
    }

    private static long inboxEntries(Front front) {
        for (Front child : front.children) {
            if (child.addressee != null) {
                return front.triangleEntries();
            }
        }
        return 0;
    }

    private static boolean isLarge(Task task) {
        return task.fronts.size() == 1 && task.fronts.get(0).height() > MAX_SHARED_HEIGHT;
    }

    private Stream<Task> tasks() {
        return waves.stream().flatMap(List::stream);
    }

    /** Returns the memory that {@link #allocate} takes, or +∞ if one of its arrays would be too long. */
    double bytes() {
        double entries = 0;
        for (Task task : tasks().toList()) {
            entries += task.peak > Checks.MAX_LENGTH ? Double.POSITIVE_INFINITY : task.lender == task ? task.peak : 0;
            for (Front front : task.fronts) {
                entries += front.triangleEntries() > Checks.MAX_LENGTH
                        ? Double.POSITIVE_INFINITY
                        : front.factorEntries() + inboxEntries(front);
            }
        }
        return Double.BYTES * entries
                + Cholesky.bytes(height)
                + team.active() * Cholesky.bytes(Math.min(height, MAX_SHARED_HEIGHT));
    }

    void allocate(TermList terms, double[] weights, double[] scaling, Runnable checkStop) {
        tasks().forEach(task -> {
            checkStop.run();
            task.stack = task.lender == task ? new double[(int) task.peak] : task.lender.stack;
            for (Front front : task.fronts) {
                front.stack = task.stack;
                front.inbox = new double[(int) inboxEntries(front)];
                front.factor = new double[(int) front.factorEntries()];
            }
        });
        scratch = new FrontScratch[team.active()];
        scratch[0] = new FrontScratch(height, scratch.length, terms, weights, scaling, checkStop);
        for (int worker = 1; worker < scratch.length; worker++) {
            scratch[worker] =
                    new FrontScratch(Math.min(height, MAX_SHARED_HEIGHT), 1, terms, weights, scaling, checkStop);
        }
    }

    /** Factors all fronts. A stop leaves them unfinished. */
    void run() {
        abandoned = false;
        for (int w = 0; w < waves.size() && !abandoned; w++) {
            wave = waves.get(w);
            team.run(wave.size(), runTask);
        }
    }

    private void runTask(int part, int worker) {
        List<Front> fronts = wave.get(part).fronts;
        boolean alone = wave.size() == 1;
        for (int f = 0; f < fronts.size() && !abandoned; f++) {
            scratch[worker].factor(fronts.get(f), alone ? team : Workers.SINGLE, alone ? stopped : () -> false);
        }
        // Worker 0 is the calling thread.
        if (worker == 0 && stopped.getAsBoolean()) {
            abandoned = true;
        }
    }
}
