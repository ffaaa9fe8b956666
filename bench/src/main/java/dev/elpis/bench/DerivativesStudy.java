package dev.elpis.bench;

import dev.elpis.bench.report.Section;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;

/** Warm starts beside cold solves, derivatives beside their solves, and PyTorch's passes beside POT's. */
final class DerivativesStudy {
    private static final List<String> PROBLEMS =
            List.of("winnipeg-counts", "chicago-counts", "chicago-trips", "vancouver", "chem97", "lp-e226", "lalonde");

    private DerivativesStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Derivatives and warm starts")
                .say("Whole calls from Python, by turns in one warm process. Each `vjp` is the first of its result.");
        if (lab.data.isPresent()) {
            problems(lab, lab.data.get().resolve("problems"), section);
        }
        section.say(
                        "Plans of 1,000 × 1,000 between points in the plane, with the largest cost 1. Only the sharp one gets a factor.")
                .table("`reg` | solve, ms | retained | `vjp` | `vjp` over the retained solve");
        for (double reg : new double[] {0.1, 0.01, 0.001}) {
            double[] ms = figures(lab, "plan", reg);
            section.row(reg, ms[0], ms[1], ms[2], ms[2] / ms[1]);
        }
        return throughTorch(lab, section);
    }

    private static double[] figures(Lab lab, String job, Object argument) throws Exception {
        return lab.peer("ELPIS_POT_PYTHON", "derivatives.py", job, argument);
    }

    private static void problems(Lab lab, Path folder, Section section) throws Exception {
        List<String> names = lab.quick ? PROBLEMS.subList(0, 1) : PROBLEMS;
        double[][] all = new double[names.size()][];
        section.say("The reference problems, all of which get a factor.")
                .table("problem | solve, ms | retained | `vjp` | `vjp` over the retained solve");
        for (int k = 0; k < all.length; k++) {
            all[k] = Arrays.copyOf(figures(lab, "problem", folder.resolve(names.get(k))), 9);
            section.row(names.get(k), all[k][0], all[k][1], all[k][2], all[k][2] / all[k][1]);
        }
        section.say(
                        "The same after each flow has moved by up to 1 %. The solve from a retained result is retained too.")
                .table(
                        "problem | cold, ms | passes | from multipliers, ms | passes | from the result, ms | passes | cold over that");
        for (int k = 0; k < all.length; k++) {
            double[] own = all[k];
            section.row(names.get(k), own[3], own[6], own[4], own[7], own[5], own[8], own[3] / own[5]);
        }
    }

    private static Section throughTorch(Lab lab, Section section) throws Exception {
        section.say("""
                A forward and a backward pass in PyTorch through the plan at `reg` = 0.01, in doubles, each in a process of its own. POT differentiates its
                iterations, to `stopThr` = 1e-9. The memory is what the first pass adds to the process's peak, which for Elpis includes the start of the JVM.
                The error is the gradient's, in the 1-norm, beside a dense solve in NumPy.""").table("solver | ms | over Elpis | MB | over Elpis | error");
        double[] ours = figures(lab, "torch", "elpis");
        section.row("Elpis", ours[0], "–", ours[1], "–", ours[2]);
        for (String method : List.of("sinkhorn", "sinkhorn_log")) {
            double[] pot = figures(lab, "torch", method);
            section.row("POT's `" + method + "`", pot[0], pot[0] / ours[0], pot[1], pot[1] / ours[1], pot[2]);
        }
        return section;
    }
}
