package dev.elpis.kernel.internal.util;

import com.carrotsearch.hppc.IntArrayList;
import com.carrotsearch.hppc.sorting.IndirectSort;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;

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

    /** Replaces counts by their running sums. */
    public static void accumulate(int[] counts) {
        for (int k = 1; k < counts.length; k++) {
            counts[k] += counts[k - 1];
        }
    }

    /** Returns some indices with those of the largest key first. Equal ones keep their order. */
    public static int[] descending(int[] indices, IntToDoubleFunction key) {
        return IndirectSort.mergesort(
                indices.clone(), (a, b) -> Double.compare(key.applyAsDouble(b), key.applyAsDouble(a)));
    }

    /** Returns the indices that pass a test, in ascending order. */
    public static int[] where(int n, IntPredicate test) {
        IntArrayList found = new IntArrayList();
        for (int index = 0; index < n; index++) {
            if (test.test(index)) {
                found.add(index);
            }
        }
        return found.toArray();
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
