package dev.elpis.solvers.internal.method.paper;

/** The regularisation δ and the prescribed number of steps N. */
public record Schedule(double delta, long steps) {
    static final Schedule UNREGULARISED = new Schedule(0, Long.MAX_VALUE);

    /** The theorems' constants on the unit simplex, to which every total is scaled: L, Δ, ε and ε_f. */
    record Constants(double lipschitz, double range, double eps, double epsF, double total) {
        Schedule theorem1() {
            double steps = Math.sqrt(9 * lipschitz * range) / eps * log(18 * lipschitz * range);
            return schedule(eps * eps / (9 * range), steps);
        }

        Schedule theorem2(double radius) {
            double slack = epsF + 2 * radius * eps;
            double steps = Math.sqrt(2 * lipschitz * slack) / eps * log(4 * lipschitz * range * slack);
            return schedule(eps * eps / (2 * slack), steps);
        }

        /** ln(numerator / ε_f ε²). */
        private double log(double numerator) {
            return StrictMath.log(numerator) - StrictMath.log(epsF) - 2 * StrictMath.log(eps);
        }

        private Schedule schedule(double delta, double steps) {
            return new Schedule(total * delta, Math.max(1, (long) Math.ceil(steps)));
        }
    }
}
