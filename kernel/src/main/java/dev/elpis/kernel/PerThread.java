package dev.elpis.kernel;

import java.lang.ref.WeakReference;
import java.util.Collections;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.function.Supplier;

/**
 * An object for each thread. A plain thread-local would let the host's threads keep our classes, and so their class
 * loader, alive. Here a thread holds its object only weakly, and the strong reference goes away with our classes.
 */
final class PerThread<T> {
    private final ThreadLocal<WeakReference<T>> weak = new ThreadLocal<>();
    private final Map<Thread, T> strong = Collections.synchronizedMap(new WeakHashMap<>());
    private final Supplier<T> maker;

    PerThread(Supplier<T> maker) {
        this.maker = maker;
    }

    T get() {
        WeakReference<T> known = weak.get();
        T value = known == null ? null : known.get();
        if (value == null) {
            value = maker.get();
            strong.put(Thread.currentThread(), value);
            weak.set(new WeakReference<>(value));
        }
        return value;
    }
}
