package dev.elpis.bench;

import dev.elpis.bench.jmh.Csc;
import dev.elpis.bench.jmh.Workload;
import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.DualOracle;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Team;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.kernel.internal.util.Workers;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Transport;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** How a solve would spread over many cores. Its tasks are timed on one thread, as a team of 64 would be given them. */
final class CoresStudy {
    private static final int[] CORES = {16, 64};

    /** Hands each task to the core that is free first, as the team does. */
    private static final class Timeline implements Workers.StandIn {
        final double[] spans = new double[CORES.length];
        final Map<Class<?>, double[]> byJob = new HashMap<>();
        double shared;

        /** The time of this bookkeeping, which is no part of a solve. */
        double overhead;

        /** The jobs that find the team spinning, and those that find it asleep. */
        final int[] jobs = new int[2];

        private long ended = System.nanoTime() - Workers.SPIN_NANOS;

        @Override
        public void run(Workers.Job job, int parts) {
            long began = System.nanoTime();
            jobs[began - ended < Workers.SPIN_NANOS ? 0 : 1]++;
            double[] seconds = new double[parts];
            for (int part = 0; part < parts; part++) {
                long start = System.nanoTime();
                job.run(part, 0);
                seconds[part] = (System.nanoTime() - start) / 1e9;
            }
            double sum = Arrays.stream(seconds).sum();
            shared += sum;
            for (int k = 0; k < CORES.length; k++) {
                PriorityQueue<Double> free = new PriorityQueue<>(Collections.nCopies(CORES[k], 0.0));
                Arrays.stream(seconds).forEach(task -> free.add(free.remove() + task));
                spans[k] += Collections.max(free);
            }
            double[] figures = byJob.computeIfAbsent(job.getClass(), kind -> new double[3]);
            figures[0] += sum;
            figures[1] += Arrays.stream(seconds).max().orElseThrow();
            figures[2] = parts;
            ended = System.nanoTime();
            overhead += (ended - began) / 1e9 - sum;
        }
    }

    private CoresStudy() {}

    /** Returns the median time of a job whose two parts only wait for each other, after a pause. */
    private static double wakeSeconds(long pauseMillis) throws InterruptedException {
        AtomicInteger arrived = new AtomicInteger();
        Workers.Job meet = (part, worker) -> {
            arrived.incrementAndGet();
            for (long end = System.nanoTime() + 1_000_000; arrived.get() % 2 == 1 && System.nanoTime() < end; ) {
                Thread.onSpinWait();
            }
        };
        try (Workers team = new Workers(2)) {
            double[] seconds = new double[pauseMillis > 0 ? 500 : 50_000];
            for (int k = 0; k < seconds.length; k++) {
                Thread.sleep(pauseMillis);
                long began = System.nanoTime();
                team.run(2, meet);
                seconds[k] = (System.nanoTime() - began) / 1e9;
            }
            return Sample.of(seconds).median();
        }
    }

    static Section run(Lab lab) throws Exception {
        double[] wakes = {wakeSeconds(0), wakeSeconds(1)};
        Section section = new Section("Many cores")
                .say("""
                    The quickest of some whole warm solves, with its tasks cut as for 64 threads but timed on one. The matrices are those of the gradient
                    study, with targets that a random λ meets; the tall one is solved to 1e-6. "Tasks" is their number in the kind of job that takes
                    the most time, and "largest" the longest one's share of such a job. The serial share is the measured time outside all
                    jobs. The last column is the measured speed-up of a whole solve on two threads.""")
                .say(
                        "**The speed-ups on 16 and 64 cores are a model.** Each task goes to the first free core, with enough memory bandwidth for all. Every job also pays for waking a thread, which was measured as "
                                + Section.cell(1e6 * wakes[0]) + " µs, or " + Section.cell(1e6 * wakes[1])
                                + " µs if the team has had time to fall asleep.")
                .table("workload | seconds on one thread | tasks | largest, % | serial, % | 16 cores, model"
                        + " | 64 cores, model | two real cores");
        for (Workload workload :
                List.of(Workload.GENERAL, Workload.POWER_LAW, Workload.CATEGORICAL, Workload.DENSE, Workload.TALL)) {
            Problem problem = problem(workload.generate(lab.shrink()));
            double tolerance = workload == Workload.TALL ? 1e-6 : 1e-9;
            Function<Options.Builder, Result> solve =
                    own -> Elpis.solve(problem, own.tolerance(tolerance).build());
            measure(section, wakes, workload.label(), solve);
        }
        Problem wide = problem(Csc.random(30_000, 1_300_000 >> lab.shrink(), column -> 8, new SplittableRandom(1)));
        measure(section, wakes, "30,000 rows, 10⁷ non-zeros", options -> Elpis.solve(wide, options.build()));
        Problem ranged = ranges(Csc.random(1500, 1_300_000 >> lab.shrink(), column -> 8, new SplittableRandom(1)));
        measure(section, wakes, "1,500 ranges, 10⁷ non-zeros", options -> Elpis.solve(ranged, options.build()));
        for (int[] shape : new int[][] {{3200, 3200}, {400, 25_000}}) {
            Transport transport = transport(shape[0] >> lab.shrink(), shape[1]);
            String name = "transport, " + Section.cell(shape[0]) + " × " + Section.cell(shape[1]);
            measure(section, wakes, name, options -> Elpis.solve(transport, options.build()));
        }
        return section;
    }

    private static double[] reachable(Csc data, Matrix matrix) {
        double[] b = new double[data.rows()];
        DualOracle.of(matrix, data.logPrior(), Team.single()).evaluate(data.lambda(), b);
        return b;
    }

    private static Problem problem(Csc data) {
        Matrix matrix = data.matrix();
        return Problem.builder(matrix)
                .logPrior(data.logPrior())
                .equalTo(reachable(data, matrix))
                .build();
    }

    private static Problem ranges(Csc data) {
        Matrix matrix = data.matrix();
        double[] b = reachable(data, matrix);
        return Problem.builder(matrix)
                .between(Vectors.map(b, value -> 0.99 * value), Vectors.map(b, value -> 1.01 * value))
                .build();
    }

    private static Transport transport(int origins, int destinations) {
        SplittableRandom random = new SplittableRandom(1);
        double[] to = random.doubles(2L * destinations).toArray();
        double[][] cost = new double[origins][destinations];
        for (double[] row : cost) {
            double x = random.nextDouble();
            double y = random.nextDouble();
            Arrays.setAll(row, j -> (x - to[2 * j]) * (x - to[2 * j]) + (y - to[2 * j + 1]) * (y - to[2 * j + 1]));
        }
        return Transport.builder(cost)
                .origins(Vectors.filled(origins, destinations))
                .destinations(Vectors.filled(destinations, origins))
                .alpha(100)
                .build();
    }

    private static void measure(Section section, double[] wakes, String name, Function<Options.Builder, Result> solve) {
        double[] real = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};
        long end = System.nanoTime() + 10_000_000_000L;
        for (int turn = 0; turn < 2 || System.nanoTime() < end; turn++) {
            Result result = solve.apply(Options.builder().threads(2 - turn % 2));
            real[1 - turn % 2] =
                    Math.min(real[1 - turn % 2], result.requireOptimal().seconds());
        }
        Timeline line = new Timeline();
        double seconds = Double.POSITIVE_INFINITY;
        // One pause of the collector can outweigh all the serial work, so the quickest of several solves counts.
        for (end = System.nanoTime() + 4_000_000_000L; System.nanoTime() < end; ) {
            Timeline next = new Timeline();
            Result result = solve.apply(Options.builder().team(new Workers(64, next)));
            double took = result.requireOptimal().seconds() - next.overhead;
            line = took < seconds ? next : line;
            seconds = Math.min(seconds, took);
        }
        double[] main = Collections.max(line.byJob.values(), Comparator.comparingDouble(figures -> figures[0]));
        double serial = seconds - line.shared;
        double waking = line.jobs[0] * wakes[0] + line.jobs[1] * wakes[1];
        section.row(
                name,
                seconds,
                main[2],
                100 * main[1] / main[0],
                100 * serial / seconds,
                seconds / (serial + line.spans[0] + waking),
                seconds / (serial + line.spans[1] + waking),
                real[0] / real[1]);
    }
}
