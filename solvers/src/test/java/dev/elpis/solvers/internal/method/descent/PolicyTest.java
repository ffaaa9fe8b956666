package dev.elpis.solvers.internal.method.descent;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PolicyTest {
    /** A pass costs 1e6, the error has to fall from 1e-2 to 1e-9, and each step so far took one pass. */
    @ParameterizedTest
    @CsvSource({
        // kind, gave up, exact, factor in passes, steps, error a window ago, expected
        "DIAGONAL, false, true, 6, 0, 1, FACTORED",
        "DIAGONAL, false, true, 7, 0, 1, DIAGONAL",
        "DIAGONAL, false, true, 20, 10, 1e-1, DIAGONAL",
        "DIAGONAL, false, true, 20, 10, 2e-2, FACTORED",
        "DIAGONAL, false, true, 20, 11, 2e-2, DIAGONAL",
        "DIAGONAL, false, true, 100, 10, 1e-2, DIAGONAL",
        "DIAGONAL, false, true, 20, 210, 1e5, FACTORED",
        "DIAGONAL, false, true, Infinity, 100, 1e-2, ITERATIVE",
        "DIAGONAL, true, true, 1000, 3, 1, FACTORED",
        "DIAGONAL, false, false, 1000, 0, 1, ITERATIVE",
        "DIAGONAL, false, false, 2, 0, 1, FACTORED",
        "ITERATIVE, false, false, 1000, 5, 1, ITERATIVE",
        "ITERATIVE, true, false, 1000, 5, 1, FACTORED",
        "FACTORED, false, true, 1000, 10, 1e9, FACTORED",
        "FACTORED, true, true, Infinity, 10, 1, ITERATIVE",
        "SCALING, false, true, 20, 10, 1e-1, SCALING",
        "SCALING, false, true, 20, 10, 2e-2, FACTORED",
        "SCALING, false, true, Infinity, 100, 1e-2, SCALING",
        "SCALING, true, true, 1000, 3, 1, DIAGONAL"
    })
    void picksByWorkAndProgress(
            Policy.Kind kind,
            boolean gaveUp,
            boolean exact,
            double factor,
            int steps,
            double windowError,
            Policy.Kind expected) {
        Policy.Situation now = new Policy.Situation();
        now.kind = kind;
        now.gaveUp = gaveUp;
        now.exact = exact;
        now.passCost = 1e6;
        now.factorCost = factor * 1e6;
        now.steps = steps;
        now.spent = steps * 1e6;
        now.error = 1e-2;
        now.windowError = windowError;
        now.goal = 1e-9;
        assertThat(Policy.choose(now)).isEqualTo(expected);
    }
}
