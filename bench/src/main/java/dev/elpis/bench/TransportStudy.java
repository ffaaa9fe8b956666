package dev.elpis.bench;

import dev.elpis.bench.report.Sample;
import dev.elpis.bench.report.Section;
import dev.elpis.solvers.Status;
import dev.elpis.solvers.TransportPlan;
import java.util.List;

/** Families of transport problems beside POT, beside Anderson mixing in NumPy, and beside plain balancing. */
final class TransportStudy {
    static final List<String> FAMILIES = List.of("uneven", "images", "line", "clusters", "region");
    private static final List<String> SHAPES = List.of("rectangular", "orders", "empty", "forbidden", "pairs");
    private static final List<String> HELD_OUT = List.of("depots", "globe", "words");
    /** POT and plain balancing are stopped after about this many seconds at another α. */
    private static final int PATIENCE = 8;

    private TransportStudy() {}

    static Section run(Lab lab) throws Exception {
        Section section = new Section("Transport").say("""
            The families are in `bench/peers/transport_families.py`, and have about 3,000 × 3,000 pairs. Every solver starts from a cost in
            memory. POT runs its fastest method that converges, to a marginal error of 1e-9. Elpis and the NumPy
            program `anderson.py` also meet each margin to a relative 1e-7. "Cold" is the `seconds` that `./elpis transport` reports in a
            new JVM, where `pairs` is read as a table. The last column is the time with `--mean-cost` over the time with α given.""");
        List<String> families = lab.quick ? FAMILIES.subList(4, 5) : FAMILIES;
        compare(lab, families, section);
        if (!lab.quick) {
            compare(lab, SHAPES, section.say("These vary the shape of `uneven` and `region`."));
            compare(
                    lab,
                    HELD_OUT,
                    section.say("These were invented after the method was tuned, and nothing was changed for them."));
        }
        section.say("At other values of α, POT and `balancing` are stopped after about " + PATIENCE
                        + " s, which \">\" marks. `even` has 4,000 × 4,000 uniform points with equal margins.")
                .table("family | α | passes | warm, ms | POT, ms | ratio | `balancing`, ms | ratio");
        for (String family : families) {
            otherAlphas(lab, family, section, 0.1, 10);
        }
        if (lab.quick) {
            return section;
        }
        otherAlphas(lab, "even", section, 0.1, 1);
        TransportCase large = new TransportCase(lab, "large");
        Lab.Ran ran = large.command(large.alpha);
        return section.say("A region of 10,000 zones, whose costs take 800 MB, is optimal after "
                + (long) ran.field("passes") + " passes and " + Section.cell(ran.field("seconds"))
                + " s in a new JVM, with a peak of " + Math.round(ran.megabytes()) + " MB.");
    }

    private static void compare(Lab lab, List<String> families, Section section) throws Exception {
        section.table("family | passes | warm, ms | cold, ms | POT, ms | warm ratio | cold ratio | NumPy, ms (passes)"
                + " | ratio | mean cost");
        double logs = 0;
        for (String family : families) {
            TransportCase problem = new TransportCase(lab, family);
            TransportPlan plan = problem.withAlpha(problem.alpha);
            Sample warm = Sample.time(2 * lab.seconds(), () -> problem.withAlpha(problem.alpha));
            Sample byMeanCost = Sample.time(lab.seconds() / 2, () -> problem.withMeanCost(plan.meanCost()));
            double cold = 1e3 * problem.command(problem.alpha).field("seconds");
            double[] pot = problem.pot(problem.alpha, 30);
            double[] numpy = lab.peer("ELPIS_PYTHON", "anderson.py", lab.scratch, problem.alpha);
            if (pot[3] == 1) {
                Lab.agree("POT", pot[2], plan.meanCost(), 1e-5);
            }
            if (!Double.isNaN(numpy[0])) {
                Lab.agree("NumPy", numpy[2], plan.meanCost(), 1e-5);
            }
            logs += Math.log(pot[0] / warm.median());
            section.row(
                    family,
                    plan.passes(),
                    warm,
                    cold,
                    bound(pot[3] != 0, pot[0]),
                    pot[0] / warm.median(),
                    pot[0] / cold,
                    Section.cell(numpy[0]) + " (" + Section.cell(numpy[1]) + ")",
                    numpy[0] / warm.median(),
                    byMeanCost.median() / warm.median());
        }
        section.say("The geometric mean of the warm ratios is " + Section.cell(Math.exp(logs / families.size())) + ".");
    }

    private static void otherAlphas(Lab lab, String family, Section section, double... factors) throws Exception {
        TransportCase problem = new TransportCase(lab, family);
        for (double factor : factors) {
            double alpha = problem.alpha * factor;
            Sample warm = Sample.time(lab.seconds() / 2, () -> problem.withAlpha(alpha));
            double[] pot = problem.pot(alpha, PATIENCE);
            TransportPlan plain = problem.balanced(alpha, PATIENCE);
            double plainMs = plain.seconds() > 1
                    ? 1e3 * plain.seconds()
                    : Sample.time(lab.seconds() / 2, () -> problem.balanced(alpha, PATIENCE))
                            .median();
            section.row(
                    family,
                    alpha,
                    problem.withAlpha(alpha).passes(),
                    warm,
                    bound(pot[3] != 0, pot[0]),
                    pot[0] / warm.median(),
                    bound(plain.status() == Status.OPTIMAL, plainMs),
                    plainMs / warm.median());
        }
    }

    private static String bound(boolean converged, double ms) {
        return (converged ? "" : "> ") + Section.cell(ms);
    }
}
