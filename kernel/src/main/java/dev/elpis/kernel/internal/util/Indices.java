package dev.elpis.kernel.internal.util;

import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Arrays of indices, and searches among the indices below some n. */
public final class Indices {
    private Indices() {}

    public static int[] of(int n, IntUnaryOperator entry) {
        int[] array = new int[n];
        Arrays.setAll(array, entry);
        return array;
    }

    public static int[] map(int[] a, IntUnaryOperator function) {
        return of(a.length, k -> function.applyAsInt(a[k]));
    }

    /** Returns the indices that pass a test, in ascending order. */
    public static int[] where(int n, IntPredicate test) {
        return IntStream.range(0, n).filter(test).toArray();
    }

    /** Returns the first that does, or −1. */
    public static int first(int n, IntPredicate test) {
        int index = 0;
        while (index < n && !test.test(index)) {
            index++;
        }
        return index < n ? index : -1;
    }
}
