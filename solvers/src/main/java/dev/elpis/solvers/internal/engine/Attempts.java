package dev.elpis.solvers.internal.engine;

import dev.elpis.kernel.internal.util.Resources;
import dev.elpis.kernel.internal.util.Vectors;
import dev.elpis.solvers.Method;
import dev.elpis.solvers.internal.dual.Accuracy;
import dev.elpis.solvers.internal.dual.Allowances;
import dev.elpis.solvers.internal.dual.Attempt;
import dev.elpis.solvers.internal.dual.Dual;
import dev.elpis.solvers.internal.dual.Settings;
import dev.elpis.solvers.internal.dual.Stop;
import dev.elpis.solvers.internal.method.descent.Descent;
import dev.elpis.solvers.internal.method.descent.FrozenSteps;
import dev.elpis.solvers.internal.method.descent.UndampedSteps;
import dev.elpis.solvers.internal.method.paper.Balancing;
import dev.elpis.solvers.internal.method.paper.GradientMethods;
import dev.elpis.solvers.internal.method.paper.Prescription;
import dev.elpis.solvers.internal.model.Lifted;
import dev.elpis.solvers.internal.model.Lowered;
import dev.elpis.solvers.internal.presolve.Continuation;
import dev.elpis.solvers.internal.presolve.Presolve;
import dev.elpis.solvers.internal.presolve.Start;
import dev.elpis.solvers.internal.verify.ConflictSearch;
import dev.elpis.solvers.internal.verify.Prover;
import dev.elpis.solvers.internal.verify.Verifier;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The attempts at one problem. Each is lifted and verified, and the next is made only if the problem is still open.
 * {@link #makeInTurn} is their list.
 */
final class Attempts<X> {
    /** This much work takes about a second. */
    private static final double CHEAP_SOLVE = 1e9;

    /** Each restatement gains a factor of a thousand in scale, or of about 1e9 in the logits. */
    private static final int MAX_RESTATEMENTS = 8;

    private final Run run;
    private final Settings settings;
    private final Lowered<X> first;
    private final boolean auto;

    /** The form, the bounds and the prescribed steps of the last attempt, and how it ended. */
    private Lowered<X> lowered;

    private Accuracy accuracy;
    private @Nullable Prescription prescription;
    private Attempt last;
    private @Nullable Lifted<X> lifted;
    private @Nullable Outcome outcome;

    Attempts(Lowered<X> lowered, Run run) {
        this.run = run;
        this.lowered = lowered;
        first = lowered;
        settings = run.settings();
        auto = settings.method == Method.AUTO;
        accuracy = Accuracy.of(settings);
        last = Attempt.at(Stop.NO_PROGRESS, new double[0]);
        run.show(point -> this.lowered.view().apply(point));
    }

    Outcome make() {
        try {
            makeInTurn();
        } catch (Resources.Overdue late) {
            last = Attempt.brokenOff(Objects.requireNonNull(run.interruption()));
            judge();
        }
        return outcome();
    }

    private void makeInTurn() {
        double[] given = settings.warmStart;
        boolean offered = given != null && Vectors.norm(given) != 0;
        WarmStart warm = new WarmStart(first);
        if (auto && offered) {
            finish(auto(first.dual(), warm, Descent.Steps.USUAL, accuracy.withMargin()));
        } else {
            attempt(offered || given == null ? first.start() : first.origin().get(), !offered, Descent.Steps.USUAL);
        }

        // The audit has refused a point that was evaluated only roughly.
        if (isOpen() && last.point().error > 0) {
            lowered.dual().endExactly();
            attempt(last.point().lambda.clone(), false, Descent.Steps.USUAL);
        }
        // The form was at fault: its scale was misjudged, or its logits have lost their digits.
        restate();
        // Cheap steps were, or what the barrier, the scales or the damping have come to.
        if (auto && hasStalled()) {
            attempt(last.point().lambda.clone(), false, Descent.Steps.NEWTON);
            restate();
        }
        // The warm start was.
        if (auto && isOpen() && warm.wasTaken()) {
            lowered = first;
            attempt(first.origin().get(), true, Descent.Steps.USUAL);
        }
        // Bold steps have led astray. Cautious ones are slow, so only a cheap solve is repeated.
        if (auto && hasStalled() && run.work() <= CHEAP_SOLVE) {
            venture(first, first.origin().get(), Descent.Steps.CAUTIOUS);
        }
        // The answer is optimal, but its logits have fewer digits than its targets, and another form has more.
        if (auto
                && outcome().isOptimal()
                && Objects.requireNonNull(lifted).evidence().audit().doubt() > Allowances.share(settings.tolerance)) {
            lowered.restatement().after(last).ifPresent(other -> venture(other, other.start(), Descent.Steps.USUAL));
        }
    }

    /** Makes an attempt whose end counts only if it decides the problem, and does not overturn an optimal answer. */
    private void venture(Lowered<X> form, double[] start, Descent.Steps steps) {
        Lowered<X> former = lowered;
        Attempt kept = Attempt.at(last.stop(), last.point().lambda.clone());
        boolean wasOptimal = outcome().isOptimal();
        lowered = form;
        attempt(start, Arrays.equals(start, form.origin().get()), steps);
        if (!(wasOptimal ? outcome().isOptimal() : outcome().isDecided())) {
            lowered = former;
            finish(kept);
        }
    }

    X answer() {
        return Objects.requireNonNull(lifted).answer();
    }

    private Outcome outcome() {
        return Objects.requireNonNull(outcome);
    }

    /** Returns whether the last attempt ended by itself, but with neither a certificate nor a proof. */
    private boolean isOpen() {
        return !outcome().isDecided() && last.stop().isVoluntary();
    }

    private boolean hasStalled() {
        return isOpen() && last.stop() == Stop.NO_PROGRESS && last.direction() == null;
    }

    private void restate() {
        for (int k = 0; k < MAX_RESTATEMENTS && auto && isOpen(); k++) {
            Lowered<X> other = lowered.restatement().after(last).orElse(null);
            if (other == null) {
                return;
            }
            lowered = other;
            attempt(other.start(), Arrays.equals(other.start(), other.origin().get()), Descent.Steps.USUAL);
        }
    }

    private void attempt(double[] start, boolean cold, Descent.Steps steps) {
        Dual dual = lowered.dual();
        if (auto) {
            finish(auto(dual, new Start.At(start, cold), steps, accuracy.withMargin()));
        } else if (settings.balances()) {
            finish((cold ? Continuation.PLAIN : Continuation.NONE)
                    .solve(dual, start, accuracy.withMargin(), new Balancing(dual)::solve));
        } else {
            GradientMethods methods = new GradientMethods(
                    dual, cold ? start.clone() : lowered.origin().get());
            Attempt attempt = methods.solve(start);
            accuracy = methods.accuracy();
            prescription = methods.prescription();
            finish(attempt);
        }
    }

    private void finish(Attempt attempt) {
        double[] direction = attempt.direction();
        if (direction != null) {
            direction = ConflictSearch.shrink(lowered.dual(), lowered.namedRows(), direction, Attempts::fromScratch);
        }
        last = new Attempt(attempt.stop(), attempt.point(), direction);
        lowered.dual().ensureFinal(last.point(), accuracy);
        judge();
    }

    private void judge() {
        lifted = lowered.lift().apply(last);
        outcome =
                Outcome.of(Verifier.judge(lifted.evidence(), last.stop(), accuracy, run.failure()), run, prescription);
    }

    /**
     * Steps that need no presolve come first: those on a retained factor, and then those that are enough for an easy
     * problem.
     */
    private static Attempt auto(Dual dual, Start start, Descent.Steps steps, Accuracy aim) {
        FrozenSteps frozen = start instanceof WarmStart ? FrozenSteps.ifPossible(dual) : null;
        UndampedSteps easy = steps == Descent.Steps.USUAL ? UndampedSteps.ifEasy(dual) : null;
        if (frozen == null && easy == null) {
            return descend(dual, start, steps, aim);
        }
        Start.At at = start.on(dual, UnaryOperator.identity());
        Attempt quick = Attempt.at(Stop.NO_PROGRESS, at.lambda());
        if (frozen != null && !at.cold()) {
            quick = frozen.solve(at.lambda(), aim);
        }
        if (easy != null && quick.stop() == Stop.NO_PROGRESS && !at.stages(dual).hasStages(dual)) {
            quick = easy.solve(quick.point().lambda, aim);
        }
        return quick.stop() != Stop.NO_PROGRESS
                ? quick
                : descend(dual, new Start.At(quick.point().lambda, at.cold()), steps, aim);
    }

    private static Attempt fromScratch(Dual dual) {
        Accuracy aim = Accuracy.scaled(Settings.DEFAULT_TOLERANCE).withMargin();
        return descend(dual, new Start.At(new double[dual.rows()], true), Descent.Steps.USUAL, aim);
    }

    private static Attempt descend(Dual dual, Start start, Descent.Steps steps, Accuracy aim) {
        return Presolve.solve(
                dual,
                start,
                aim,
                (reduced, y) -> new Prover(reduced).check(y) != null,
                (reduced, positions, at) -> method(reduced, positions, steps, !at.cold()));
    }

    private static Continuation.Stage method(Dual dual, int[] positions, Descent.Steps steps, boolean warm) {
        if (!warm || steps != Descent.Steps.USUAL || !Descent.mayProject(dual)) {
            return new Descent(dual, positions, steps, warm)::solve;
        }
        return (start, aim) -> {
            Attempt quick = new Descent(dual, positions, Descent.Steps.PROJECTED, true).solve(start, aim);
            return quick.stop() == Stop.NO_PROGRESS
                    ? new Descent(dual, positions, steps, true).solve(quick.point().lambda, aim)
                    : quick;
        };
    }
}
