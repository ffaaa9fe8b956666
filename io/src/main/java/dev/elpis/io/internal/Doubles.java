package dev.elpis.io.internal;

import java.util.Arrays;

/** A growing array. */
public final class Doubles {
    private double[] values;
    private int size;

    public Doubles(int capacity) {
        values = new double[capacity];
    }

    public void add(double value) {
        if (size == values.length) {
            values = Arrays.copyOf(values, (int) Math.min(Memory.MAX_ARRAY, 16 + 2L * size));
        }
        values[size++] = value;
    }

    public int size() {
        return size;
    }

    public double[] toArray() {
        return size == values.length ? values : Arrays.copyOf(values, size);
    }
}
