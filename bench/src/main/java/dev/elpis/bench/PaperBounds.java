package dev.elpis.bench;

import dev.elpis.bench.report.Curve;
import dev.elpis.bench.report.Plots.Axis;
import dev.elpis.bench.report.Section;
import dev.elpis.kernel.Matrix;
import dev.elpis.kernel.Softmax;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Elpis;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.Options;
import dev.elpis.solvers.Problem;
import dev.elpis.solvers.Result;
import dev.elpis.solvers.StepParameters;
import dev.elpis.solvers.Targets;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleFunction;

/** The paper's lemmas and its bound on the restarts, beside what a listener sees on one problem. */
final class PaperBounds {
    private static final double FIRST_RADIUS = 0.01;

    /** Differences of dual values below this are rounding. */
    private static final double NOISE = 1e-12;

    private record Step(double number, double dual, double gap, double residual, double norm) {}

    private final Lab lab;
    private final Section section;
    private final Problem.Builder builder;
    private final double[] margins;
    private final double eps;
    private final double epsF;

    /** Lemma 3's Δ. */
    private final double range;

    /** States a transport problem as the paper does, with a column for each pair and a row for each zone. */
    PaperBounds(Lab lab, Section section, double[][] cost, double alpha, double[] margins, double eps, double epsF) {
        this.lab = lab;
        this.section = section;
        this.margins = margins;
        this.eps = eps;
        this.epsF = epsF;
        int zones = cost.length;
        Matrix.Builder matrix = Matrix.builder(2 * zones, zones * zones);
        for (int pair = 0; pair < zones * zones; pair++) {
            matrix.add(pair / zones, pair, 1).add(zones + pair % zones, pair, 1);
        }
        double[] logPrior = Vectors.of(zones * zones, pair -> -alpha * cost[pair / zones][pair % zones]);
        builder = Problem.builder(matrix.build()).logPrior(logPrior);
        range = Softmax.logSumExp(logPrior) - Arrays.stream(logPrior).min().orElseThrow();
    }

    private Result solve(Options.Builder options, List<Step> steps) {
        options.eps(eps)
                .epsF(epsF)
                .listener(now -> steps.add(
                        new Step(now.iterations(), now.dualValue(), now.gap(), now.residual(), now.lambdaNorm())));
        return Elpis.solve(builder.equalTo(margins).build(), options.build()).requireOptimal();
    }

    /** Soft targets of the weight 1/δ have the regularised dual, so their least objective is its maximum. */
    private double optimum(double delta) {
        Targets.Builder targets = Targets.builder(margins.length);
        for (int row = 0; row < margins.length; row++) {
            if (delta > 0) {
                targets.soft(row, margins[row], 1 / delta);
            } else {
                targets.equalTo(row, margins[row]);
            }
        }
        Result found = Elpis.solve(
                        builder.targets(targets.build()).build(),
                        Options.builder().tolerance(1e-12).build())
                .requireOptimal();
        return found.objective() - found.gap();
    }

    void addLemmas() throws IOException {
        List<Step> all = new ArrayList<>();
        StepParameters used = solve(Options.builder().method(Method.THEOREM2).fullBudget(true), all)
                .stepParameters()
                .orElseThrow();
        double delta = used.delta();
        section.heading("The lemmas")
                .say(
                        "Theorem 2 takes all its " + Section.cell(all.size() - 1)
                                + " steps on the first of those instances, with L = " + Section.cell(used.lipschitz())
                                + ", Δ = " + Section.cell(range) + " and δ = " + Section.cell(delta)
                                + ". The figures are [those of the trace](../docs/methods.md#the-trace), and `auto` gives the optima.");
        double least = optimum(0);
        List<Step> early = all.subList(0, all.size() / 10);
        Axis steps = Axis.linear("step k");
        section.say(lab.plots.curves(
                        "lemma1-gap",
                        "Lemma 1: the gap bounds the error of f",
                        steps,
                        Axis.linear("objective"),
                        List.of(
                                Curve.of("f(x) − f*", early, Step::number, step -> step.dual + step.gap - least),
                                Curve.of("gap", early, Step::number, Step::gap),
                                bound("ε for the gap", early, step -> epsF))))
                .say(lab.plots.curves(
                        "lemma1-residual",
                        "Lemma 1: the residual",
                        steps,
                        Axis.log("‖Ax − b‖"),
                        List.of(
                                Curve.of("residual", all, Step::number, Step::residual),
                                bound("ε", all, step -> eps))));
        double regularised = optimum(delta);
        ToDoubleFunction<Step> error = step -> regularised - (step.dual - delta / 2 * step.norm * step.norm);
        List<Step> resolved =
                all.stream().filter(step -> error.applyAsDouble(step) > NOISE).toList();
        double rate = Math.sqrt(delta / (used.lipschitz() + delta));
        section.say(lab.plots.curves(
                        "lemma4",
                        "Lemma 4: linear convergence",
                        steps,
                        Axis.log("error of the regularised dual"),
                        List.of(
                                Curve.of("error", resolved, Step::number, error),
                                bound(
                                        "2Δ·exp(−k√(δ/(L + δ)))",
                                        all,
                                        step -> 2 * range * Math.exp(-rate * step.number)))))
                .say(lab.plots.curves(
                        "lemma5",
                        "Lemma 5: the norm of the multipliers",
                        Axis.log("step k"),
                        Axis.log("‖λ‖"),
                        List.of(
                                Curve.of("norm", all, Step::number, Step::norm),
                                bound("√(8Δ/δ)", all, step -> Math.sqrt(8 * range / delta)))));
    }

    /** Each bound is a straight line on its plot. */
    private static Curve bound(String label, List<Step> steps, ToDoubleFunction<Step> value) {
        List<Step> ends = List.of(steps.get(1), steps.get(steps.size() - 1));
        return Curve.guide(
                label,
                ends.stream().mapToDouble(Step::number).toArray(),
                ends.stream().mapToDouble(value).toArray());
    }

    void addRestarts() throws IOException {
        double[] radii = Vectors.of(9, k -> FIRST_RADIUS * Math.pow(10, k / 2.0));
        double[] restarts = new double[radii.length];
        double[] bounds = new double[radii.length];
        for (int k = 0; k < radii.length; k++) {
            List<Step> steps = new ArrayList<>();
            restarts[k] = solve(Options.builder().method(Method.RESTART).radius(radii[k]), steps)
                    .stepParameters()
                    .orElseThrow()
                    .restarts();
            double largest = steps.stream().mapToDouble(Step::norm).max().orElseThrow();
            bounds[k] = Math.max(0, Math.ceil(Math.log(4 * largest / radii[k]) / Math.log(4)));
        }
        section.say("The restarts begin with a guess R₀ at the largest ‖λ‖, which turns out to be R.")
                .say(lab.plots.curves(
                        "restarts",
                        "Restarts against the first guess",
                        Axis.log("R₀"),
                        Axis.counting("restarts"),
                        List.of(Curve.of("restarts", radii, restarts), Curve.guide("⌈log₄(4R/R₀)⌉", radii, bounds))));
    }
}
