package dev.elpis.bench;

import dev.elpis.bench.report.Curve;
import dev.elpis.bench.report.Plots;
import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.Transport;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleFunction;
import java.util.stream.LongStream;

/** The experiments of Gasnikov, Gasnikova, Nesterov and Chernov, with the default method added. */
final class PaperStudy {
    private static final int INSTANCES = 5;

    /** Costs and margins uniform on (0, 1), with the accuracy that is a share of the start's residual and objective. */
    private record Instance(double[][] cost, double[] margins, Transport transport, double eps, double epsF) {
        static Instance of(int zones, double alpha, double share, long seed) {
            SplittableRandom random = new SplittableRandom(seed);
            double[][] cost = Vectors.rows(zones, i -> random.doubles(zones).toArray());
            double[] origins = margin(zones, random);
            double[] destinations = margin(zones, random);
            Transport transport = Transport.builder(cost)
                    .origins(origins)
                    .destinations(destinations)
                    .alpha(alpha)
                    .build();
            Result start = Elpis.solve(
                    transport,
                    Options.builder().method(Method.FGM).maxIterations(0).build());
            return new Instance(
                    cost,
                    Vectors.concat(origins, destinations),
                    transport,
                    share * start.residual(),
                    share * Math.abs(start.objective()));
        }

        private static double[] margin(int zones, SplittableRandom random) {
            double[] trips = random.doubles(zones).toArray();
            double sum = Arrays.stream(trips).sum();
            return Vectors.map(trips, value -> value / sum);
        }

        Result solve(Contender contender) {
            Options.Builder options = Options.builder().method(contender.method).fullBudget(contender.full);
            return Elpis.solve(transport, options.eps(eps).epsF(epsF).threads(1).build())
                    .requireOptimal();
        }
    }

    private record Contender(String label, Method method, boolean full, String paper) {}

    private static final Contender FIRST = new Contender("Theorem 1, prescribed N", Method.THEOREM1, true, "221,481");
    private static final Contender SECOND = new Contender("Theorem 2, prescribed N", Method.THEOREM2, true, "10,346");
    private static final Contender FIRST_STOPPED =
            new Contender("Theorem 1, stopped by Lemma 1", Method.THEOREM1, false, "within 3 to 4 times Theorem 2's");
    private static final Contender SECOND_STOPPED =
            new Contender("Theorem 2, stopped by Lemma 1", Method.THEOREM2, false, "–");
    private static final Contender BALANCING = new Contender("balancing", Method.BALANCING, false, "58");
    private static final Contender SIMULTANEOUS =
            new Contender("simultaneous balancing", Method.BALANCING_SIMULTANEOUS, false, "–");
    private static final Contender PLAIN = new Contender("unregularised", Method.FGM, false, "–");
    private static final Contender AUTO = new Contender("auto", Method.AUTO, false, "–");

    private final Lab lab;
    private final Section section = new Section("The paper's experiments");

    private PaperStudy(Lab lab) {
        this.lab = lab;
    }

    static Section run(Lab lab) throws IOException {
        PaperStudy study = new PaperStudy(lab);
        study.counts();
        Instance first = Instance.of(30, 100, 0.01, 1);
        PaperBounds bounds = new PaperBounds(lab, study.section, first.cost, 100, first.margins, first.eps, first.epsF);
        bounds.addLemmas();
        bounds.addRestarts();
        // The runs of the figures are too short to have all the steps of auto compiled.
        Instance sharp = Instance.of(30, 1000, 0.01, 1);
        Sample.time(2 * lab.seconds(), () -> sharp.solve(AUTO));
        study.section.heading("The paper's figures");
        double[] sizes = lab.quick ? new double[] {10, 20, 30} : new double[] {10, 20, 30, 50, 75, 100};
        DoubleFunction<Instance> bySize = zones -> Instance.of((int) zones, 100, 0.01, 1);
        study.figure(1, "the theorems against size", "zones per side", sizes, bySize, FIRST, SECOND, AUTO);
        double[] decades = {10, 30, 100, 300, 1000};
        study.figure(2, "balancing against size", "zones per side", decades, bySize, BALANCING, SIMULTANEOUS, AUTO);
        double[] shares = lab.quick ? new double[] {0.1, 0.03, 0.01} : new double[] {0.1, 0.03, 0.01, 0.003, 0.001};
        DoubleFunction<Instance> byShare = share -> Instance.of(25, 100, share, 1);
        study.figure(3, "accuracy, at 25 × 25", "relative accuracy", shares, byShare, FIRST, SECOND, BALANCING, AUTO);
        DoubleFunction<Instance> byAlpha = alpha -> Instance.of(30, alpha, 0.01, 1);
        study.figure(4, "α, at 30 × 30", "α", decades, byAlpha, SECOND, SECOND_STOPPED, BALANCING, AUTO);
        return study.section.say(
                "[Methods](../docs/methods.md#the-papers-conclusions) says which of the paper's conclusions these bear out.");
    }

    private void counts() {
        section.say(
                        "Iterations at 30 × 30 and α = 100, to 1 % of the residual and of |f| at λ = 0, on five seeded instances. R is 100.")
                .table("method | the paper | Elpis");
        for (Contender contender :
                List.of(BALANCING, SIMULTANEOUS, SECOND, FIRST, SECOND_STOPPED, FIRST_STOPPED, PLAIN, AUTO)) {
            var counts = LongStream.rangeClosed(1, INSTANCES)
                    .map(seed ->
                            Instance.of(30, 100, 0.01, seed).solve(contender).iterations())
                    .summaryStatistics();
            section.row(
                    contender.label,
                    contender.paper,
                    Section.cell(counts.getMin()) + " to " + Section.cell(counts.getMax()));
        }
    }

    private void figure(
            int number,
            String subject,
            String axis,
            double[] x,
            DoubleFunction<Instance> instances,
            Contender... contenders)
            throws IOException {
        List<Curve> times = new ArrayList<>();
        section.say("**Figure " + number + ": " + subject
                        + ".** The plot has times on one thread, and the table iterations.")
                .table(axis + " | "
                        + String.join(
                                " | ", Arrays.stream(x).mapToObj(Section::cell).toList()));
        for (Contender contender : contenders) {
            List<Object> row = new ArrayList<>(List.of(contender.label));
            times.add(Curve.of(contender.label, x, Vectors.map(x, value -> {
                Instance instance = instances.apply(value);
                Result result = instance.solve(contender);
                row.add(result.iterations());
                return result.seconds() > 0.3
                        ? 1e3 * result.seconds()
                        : Sample.time(lab.seconds() / 10, () -> instance.solve(contender))
                                .median();
            })));
            section.row(row.toArray());
        }
        section.say(lab.plots.curves(
                "figure" + number,
                "Figure " + number + ": " + subject,
                Plots.Axis.log(axis),
                Plots.Axis.log("time, ms"),
                times));
    }
}
