package dev.elpis.solvers.internal.method.descent;

/**
 * Picks the kind of the next direction, from counted work and progress alone. It starts with cheap steps, and turns to
 * Newton's method when that is cheap too or when progress is slow. It never turns back.
 */
final class Policy {
    /** The rate of progress is judged over this many steps. */
    static final int WINDOW = 10;

    /** A factor that costs less than this, which is about 0.1 ms, is not worth avoiding. */
    static final double NEGLIGIBLE_COST = 1e5;

    /** Newton's method is used from the start if a factor costs at most this many passes. */
    private static final double CHEAP_NEWTON = 6;

    /** The number of factors that Newton's method is expected to need. */
    private static final double NEWTON_STEPS = 5;

    /**
     * Near the answer, one factor serves to the end. And L-BFGS soon removes all of the error but the part that it is
     * slow on, so its rate is judged early and often.
     */
    private static final double WARM_NEWTON_STEPS = 1;

    private static final int WARM_WINDOW = 3;
    private static final double WARM_TRIAL_SHARE = 0.1;

    /** The number of passes that a Newton step by conjugate gradients is expected to need. */
    private static final double ITERATIVE_STEP = 200;

    /** The share of a Newton step's cost that is spent on cheap steps before their rate is trusted. */
    private static final double TRIAL_SHARE = 0.3;

    /**
     * Under soft targets the error can stand still for hundreds of steps while the value falls fast, and Newton's steps
     * are short until then.
     */
    private static final double SOFT_TRIAL_SHARE = 2;

    enum Kind {
        SCALING,
        DIAGONAL,
        ITERATIVE,
        FACTORED
    }

    /** All that the choice rests on. It is mutable only so that an iteration need not allocate one. */
    static final class Situation {
        Kind kind = Kind.DIAGONAL;

        /** Whether the current kind has asked to be replaced. */
        boolean gaveUp;

        /** Whether descent has stalled. That says little until Newton's method has been tried. */
        boolean stalled;

        /** Whether the function is the same at every step. */
        boolean exact;

        /** Whether the start was near the answer. */
        boolean warm;

        boolean allSoft;
        double passCost;
        double factorCost;

        /** The steps taken on this function, and their cost. */
        int steps;

        double spent;

        /** The least error so far, the least error a window ago, and the error to reach. */
        double error;

        double windowError;
        double goal;
    }

    private Policy() {}

    static Kind choose(Situation now) {
        if (now.stalled && (now.kind == Kind.SCALING || now.kind == Kind.DIAGONAL)) {
            return now.factorCost < Double.POSITIVE_INFINITY ? Kind.FACTORED : Kind.ITERATIVE;
        }
        if (now.kind == Kind.SCALING && now.gaveUp) {
            return Kind.DIAGONAL;
        }
        if (now.kind == Kind.SCALING) {
            // Conjugate gradients would only repeat what the mixing does.
            return now.factorCost < Double.POSITIVE_INFINITY && newtonPays(now) ? Kind.FACTORED : Kind.SCALING;
        }
        if (now.kind == Kind.DIAGONAL && (now.gaveUp || !now.exact || newtonPays(now))) {
            // A function that changes at every step cannot reuse a factor, so it tries conjugate gradients first.
            boolean affordable = now.exact || isCheap(now.factorCost, now.passCost) || now.factorCost < NEGLIGIBLE_COST;
            return affordable && now.factorCost < Double.POSITIVE_INFINITY ? Kind.FACTORED : Kind.ITERATIVE;
        }
        if (!now.gaveUp) {
            return now.kind;
        }
        return now.factorCost < Double.POSITIVE_INFINITY ? Kind.FACTORED : Kind.ITERATIVE;
    }

    static boolean isCheap(double factorCost, double passCost) {
        return factorCost <= CHEAP_NEWTON * passCost;
    }

    static int window(Situation now) {
        return isNear(now) && now.kind == Kind.DIAGONAL ? WARM_WINDOW : WINDOW;
    }

    private static boolean isNear(Situation now) {
        return now.warm && now.factorCost < Double.POSITIVE_INFINITY;
    }

    /** Compares the cost of Newton's method with the work that is left at the rate of the last window. */
    private static boolean newtonPays(Situation now) {
        if (now.steps == 0 || now.steps % window(now) != 0) {
            return now.steps == 0 && isCheap(now.factorCost, now.passCost);
        }
        double step = now.factorCost < Double.POSITIVE_INFINITY ? now.factorCost : ITERATIVE_STEP * now.passCost;
        double gain = StrictMath.log(now.windowError / now.error);
        double left = now.spent / now.steps * window(now) * StrictMath.log(now.error / now.goal);
        double newton = (isNear(now) ? WARM_NEWTON_STEPS : NEWTON_STEPS) * step;
        double trial = now.allSoft ? SOFT_TRIAL_SHARE : TRIAL_SHARE;
        if (isNear(now) && now.kind == Kind.DIAGONAL) {
            trial = now.allSoft ? TRIAL_SHARE : WARM_TRIAL_SHARE;
        }
        return now.spent >= trial * step && (left > gain * newton || now.spent > 2 * newton);
    }
}
