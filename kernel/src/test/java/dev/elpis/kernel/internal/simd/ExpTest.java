package dev.elpis.kernel.internal.simd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Random;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;

class ExpTest {
    private static final double[] ARGUMENTS = DoubleStream.concat(
                    new Random(1).doubles(3000, -708.39, 709), new Random(2).doubles(3003, -2, 2))
            .toArray();

    @Test
    void theStoredExponentialIsWithinTwoUlp() {
        double[] exp = ARGUMENTS.clone();
        new Loops(new Tiers(true)).exp(exp, 0, exp.length, 0);
        for (int i = 0; i < exp.length; i++) {
            assertWithinTwoUlp(ARGUMENTS[i], exp[i]);
        }
    }

    @Test
    void theSummedExponentialIsWithinTwoUlp() {
        assumeTrue(Simd.get().lanes() > 1, "it exists only on the vector backend");
        double[] lanes = new double[2 * Lanes.COUNT];
        for (int from = 0; from + Lanes.COUNT <= ARGUMENTS.length; from += Lanes.COUNT) {
            // The sum of a single vector is that vector.
            VectorExp.sumAndLookAhead(ARGUMENTS, from, Lanes.COUNT, 0, 0, lanes);
            for (int lane = 0; lane < Lanes.COUNT; lane++) {
                assertWithinTwoUlp(ARGUMENTS[from + lane], lanes[lane]);
            }
        }
    }

    private static void assertWithinTwoUlp(double x, double exp) {
        assertThat(exactExp(x).subtract(new BigDecimal(exp)).abs())
                .as("exp(%s)", x)
                .isLessThan(new BigDecimal(2 * Math.ulp(exp)));
    }

    private static BigDecimal exactExp(double x) {
        MathContext digits = new MathContext(40);
        BigDecimal small = new BigDecimal(x).divide(BigDecimal.valueOf(4096), digits);
        BigDecimal sum = BigDecimal.ONE;
        for (int k = 25; k > 0; k--) {
            sum = sum.multiply(small, digits)
                    .divide(BigDecimal.valueOf(k), digits)
                    .add(BigDecimal.ONE, digits);
        }
        return sum.pow(4096, digits);
    }

    @Test
    void theLogarithmOfAnArrayIsThatOfEachNumber() {
        double[] numbers = new Random(1).doubles(1001, -720, 700).map(Math::exp).toArray();
        numbers[0] = 0;
        numbers[1] = 1;
        double[] logs = new double[numbers.length];
        new Loops(new Tiers(true)).log(numbers, numbers.length, logs);
        for (int i = 0; i < logs.length; i++) {
            double exact = StrictMath.log(Math.max(numbers[i], Double.MIN_NORMAL));
            assertThat(logs[i])
                    .isCloseTo(exact, within(3 * Math.ulp(exact)))
                    .isEqualTo(Log.of(Math.max(numbers[i], Double.MIN_NORMAL)));
        }
    }
}
