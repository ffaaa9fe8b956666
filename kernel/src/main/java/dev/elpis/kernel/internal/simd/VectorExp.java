package dev.elpis.kernel.internal.simd;

import static dev.elpis.kernel.internal.simd.Species.COUNT;
import static dev.elpis.kernel.internal.simd.Species.EXACT;
import static dev.elpis.kernel.internal.simd.Species.SPECIES;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorOperators;

/** {@link Exp} on vectors. */
final class VectorExp {
    private VectorExp() {}

    /**
     * Writes exp(a[from+i] − shift) to out[to+i] for the whole vectors in n, and the lanes of their sum to
     * {@code spill}. It is one method with nothing else in it: a helper that returns a vector may not be inlined, and a
     * longer body exceeds C2's budget of nodes.
     */
    static void exp(double[] a, int from, int n, double shift, double[] out, int to, double[] spill) {
        DoubleVector log2e = DoubleVector.broadcast(SPECIES, Exp.LOG2_E);
        DoubleVector rounder = DoubleVector.broadcast(SPECIES, Exp.ROUNDER + 1023);
        DoubleVector high = DoubleVector.broadcast(SPECIES, -Exp.LN2_HIGH);
        DoubleVector low = DoubleVector.broadcast(SPECIES, -Exp.LN2_LOW);
        DoubleVector q0 = DoubleVector.broadcast(SPECIES, Exp.Q0);
        DoubleVector q1 = DoubleVector.broadcast(SPECIES, Exp.Q1);
        DoubleVector q2 = DoubleVector.broadcast(SPECIES, Exp.Q2);
        DoubleVector q3 = DoubleVector.broadcast(SPECIES, Exp.Q3);
        DoubleVector q4 = DoubleVector.broadcast(SPECIES, Exp.Q4);
        DoubleVector q5 = DoubleVector.broadcast(SPECIES, Exp.Q5);
        DoubleVector q6 = DoubleVector.broadcast(SPECIES, Exp.Q6);
        DoubleVector q7 = DoubleVector.broadcast(SPECIES, Exp.Q7);
        DoubleVector q8 = DoubleVector.broadcast(SPECIES, Exp.Q8);
        DoubleVector q9 = DoubleVector.broadcast(SPECIES, Exp.Q9);
        DoubleVector shifts = DoubleVector.broadcast(SPECIES, shift);
        DoubleVector floor = DoubleVector.broadcast(SPECIES, Exp.FLUSH_BELOW);
        DoubleVector flushed = DoubleVector.broadcast(SPECIES, Exp.FLUSHED);
        DoubleVector sum = DoubleVector.zero(SPECIES);
        for (int i = 0; i <= n - COUNT; i += COUNT) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, a, from + i).sub(shifts);
            x = x.blend(flushed, x.lt(floor));
            DoubleVector rounded = x.fma(log2e, rounder);
            DoubleVector k = rounded.sub(rounder);
            DoubleVector r = k.fma(low, k.fma(high, x));
            // Terms in pairs: Horner's chain is twice as long, and the loop would wait on it.
            DoubleVector r2 = r.mul(r);
            DoubleVector q = q9.fma(r, q8).fma(r2, q7.fma(r, q6)).fma(r2, q5.fma(r, q4));
            q = q.fma(r2, q3.fma(r, q2)).fma(r2, q1.fma(r, q0));
            DoubleVector power = rounded.reinterpretAsLongs()
                    .lanewise(VectorOperators.LSHL, 52)
                    .reinterpretAsDoubles();
            DoubleVector result = q.fma(r2, r).fma(power, power);
            EXACT.cast(result).intoArray(out, to + i);
            sum = sum.add(result);
        }
        EXACT.cast(sum).intoArray(spill, 0);
    }

    /**
     * The same sum without the stores, and after it in {@code spill} the lanes of the maximum of a[ahead+i]. Reading
     * those from memory hides behind the arithmetic. The polynomial is repeated for the reason above.
     */
    static void sumAndLookAhead(double[] a, int from, int n, double shift, int ahead, double[] spill) {
        DoubleVector log2e = DoubleVector.broadcast(SPECIES, Exp.LOG2_E);
        DoubleVector rounder = DoubleVector.broadcast(SPECIES, Exp.ROUNDER + 1023);
        DoubleVector high = DoubleVector.broadcast(SPECIES, -Exp.LN2_HIGH);
        DoubleVector low = DoubleVector.broadcast(SPECIES, -Exp.LN2_LOW);
        DoubleVector q0 = DoubleVector.broadcast(SPECIES, Exp.Q0);
        DoubleVector q1 = DoubleVector.broadcast(SPECIES, Exp.Q1);
        DoubleVector q2 = DoubleVector.broadcast(SPECIES, Exp.Q2);
        DoubleVector q3 = DoubleVector.broadcast(SPECIES, Exp.Q3);
        DoubleVector q4 = DoubleVector.broadcast(SPECIES, Exp.Q4);
        DoubleVector q5 = DoubleVector.broadcast(SPECIES, Exp.Q5);
        DoubleVector q6 = DoubleVector.broadcast(SPECIES, Exp.Q6);
        DoubleVector q7 = DoubleVector.broadcast(SPECIES, Exp.Q7);
        DoubleVector q8 = DoubleVector.broadcast(SPECIES, Exp.Q8);
        DoubleVector q9 = DoubleVector.broadcast(SPECIES, Exp.Q9);
        DoubleVector shifts = DoubleVector.broadcast(SPECIES, shift);
        DoubleVector floor = DoubleVector.broadcast(SPECIES, Exp.FLUSH_BELOW);
        DoubleVector flushed = DoubleVector.broadcast(SPECIES, Exp.FLUSHED);
        DoubleVector sum = DoubleVector.zero(SPECIES);
        DoubleVector max = DoubleVector.broadcast(SPECIES, Double.NEGATIVE_INFINITY);
        for (int i = 0; i <= n - COUNT; i += COUNT) {
            DoubleVector x = DoubleVector.fromArray(SPECIES, a, from + i).sub(shifts);
            x = x.blend(flushed, x.lt(floor));
            DoubleVector rounded = x.fma(log2e, rounder);
            DoubleVector k = rounded.sub(rounder);
            DoubleVector r = k.fma(low, k.fma(high, x));
            DoubleVector r2 = r.mul(r);
            DoubleVector q = q9.fma(r, q8).fma(r2, q7.fma(r, q6)).fma(r2, q5.fma(r, q4));
            q = q.fma(r2, q3.fma(r, q2)).fma(r2, q1.fma(r, q0));
            DoubleVector power = rounded.reinterpretAsLongs()
                    .lanewise(VectorOperators.LSHL, 52)
                    .reinterpretAsDoubles();
            sum = sum.add(q.fma(r2, r).fma(power, power));
            DoubleVector next = DoubleVector.fromArray(SPECIES, a, ahead + i);
            max = max.blend(next, max.lt(next));
        }
        EXACT.cast(sum).intoArray(spill, 0);
        EXACT.cast(max).intoArray(spill, COUNT);
    }
}
