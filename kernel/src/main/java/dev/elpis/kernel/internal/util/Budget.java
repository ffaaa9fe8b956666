package dev.elpis.kernel.internal.util;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * The memory that a solve may take beside its input. Whatever is large is claimed here before it is allocated, under
 * the name of its use, and a later claim for that use replaces the earlier one. The collector is never asked, so
 * garbage changes nothing. The claims of all running solves must also fit the heap together. It is thread-safe.
 */
public final class Budget implements AutoCloseable {
    private static final double HEAP = Runtime.getRuntime().maxMemory();

    /** By default a solve gets this share of what its input leaves, as collectors keep a third for young objects. */
    private static final double SHARE = 0.6;

    /** What a solve cannot do without may take this share. */
    private static final double UTMOST = 0.8;

    /** Smaller claims are granted without a look at the other solves. */
    private static final double SMALL = 1 << 18;

    /** A solve that has made no pass for so long may itself be waiting, so nobody waits for it. */
    private static final long IDLE_NANOS = 2_000_000_000L;

    private static final long NAP_NANOS = 2_000_000;

    /** The budgets that hold claims. It is also the lock for the state of all budgets. */
    private static final List<Budget> HOLDERS = new ArrayList<>();

    /** Those that wait for room, in the order of their arrival. */
    private static final List<Budget> QUEUE = new ArrayList<>();

    /** The budget whose limit applies: this one, or that of its batch. */
    private final Budget whole;

    private final double given;
    private final Map<String, Double> claims = new HashMap<>();
    private final Map<String, Double> refused;
    private volatile double input;
    private volatile double held;
    private volatile long lastPass;
    private boolean hasParts;
    private double awaited;
    private double secondsWaited;

    /** {@code bytes} is NaN for the default. */
    public Budget(double bytes) {
        given = bytes;
        whole = this;
        refused = new LinkedHashMap<>();
    }

    private Budget(Budget whole, Map<String, Double> refused) {
        given = whole.given;
        this.whole = whole;
        this.refused = refused;
    }

    /** Returns the budget of a member of a batch. All members share this one's limit. */
    public Budget member() {
        return new Budget(whole, new LinkedHashMap<>());
    }

    /** Returns the budget of a part of this solve, whose claims add to those of the others. */
    Budget part() {
        hasParts = true;
        return new Budget(whole, refused);
    }

    /** Records how much of the heap the input takes. Call it before the first claim. */
    public void setInput(double bytes) {
        input = bytes;
    }

    public double limit() {
        return Double.isNaN(given) ? SHARE * rest() : given;
    }

    private double rest() {
        return Math.max(0, HEAP - whole.input);
    }

    /** Returns the most that a solve can get if it cannot do with less. */
    public double utmost() {
        return Double.isNaN(given) ? UTMOST * rest() : given;
    }

    /** Returns whether a claim would be granted now. */
    public boolean hasRoom(String use, double bytes) {
        if (bytes <= Math.min(SMALL, limit())) {
            return true;
        }
        synchronized (HOLDERS) {
            double more = bytes - claims.getOrDefault(use, 0.0);
            return more <= 0 || fits(more, QUEUE.isEmpty() ? 0 : QUEUE.get(0).awaited);
        }
    }

    private boolean fits(double more, double promised) {
        double own = more;
        double all = more + promised;
        for (Budget holder : HOLDERS) {
            own += holder.whole == whole ? holder.held : 0;
            all += holder.held;
        }
        return own <= limit() && all <= Math.max(limit(), SHARE * rest());
    }

    /**
     * Claims memory that the solve is slow without, and returns whether it may be taken. {@link #shortage} tells of a
     * refusal.
     */
    public boolean claim(String use, double bytes) {
        if (bytes <= Math.min(SMALL, limit()) && held == 0) {
            return true;
        }
        synchronized (HOLDERS) {
            boolean granted = hasRoom(use, bytes);
            if (granted) {
                hold(use, bytes);
                refused.remove(use);
            } else {
                refuse(use, bytes);
            }
            return granted;
        }
    }

    /** The same where the other way is about as good, so that a refusal is not worth a word. */
    public boolean claimQuietly(String use, double bytes) {
        return hasRoom(use, bytes) && claim(use, bytes);
    }

    /**
     * Gives up a claim, and records that the solve must do without. The heap may lack the room for a claim that was
     * granted, since the host uses it too.
     */
    public void refuse(String use, double bytes) {
        synchronized (HOLDERS) {
            hold(use, 0);
            refused.put(use, bytes);
        }
    }

    /** Returns whether a claim was refused that would be granted now. */
    public boolean hasRoomAgain(String use) {
        synchronized (HOLDERS) {
            Double bytes = refused.get(use);
            return bytes != null && hasRoom(use, bytes);
        }
    }

    /** Claims memory that the solve cannot do without. While other solves hold too much, it waits for them to end. */
    public void await(String use, double bytes, BooleanSupplier stopped) {
        if (bytes <= SMALL) {
            return;
        }
        long began = System.nanoTime();
        try {
            while (!isMyTurn(use, bytes) && !stopped.getAsBoolean()) {
                LockSupport.parkNanos(NAP_NANOS);
                secondsWaited = (System.nanoTime() - began) * 1e-9;
            }
        } finally {
            synchronized (HOLDERS) {
                QUEUE.remove(this);
            }
        }
    }

    private boolean isMyTurn(String use, double bytes) {
        synchronized (HOLDERS) {
            if (!QUEUE.contains(this)) {
                QUEUE.add(this);
                awaited = bytes;
            }
            long now = System.nanoTime();
            boolean turn = QUEUE.get(0) == this
                    && (fits(bytes, 0)
                            || HOLDERS.stream().allMatch(other -> other == whole || now - other.lastPass > IDLE_NANOS));
            if (turn) {
                hold(use, bytes);
            }
            return turn;
        }
    }

    private void hold(String use, double bytes) {
        Double before = claims.put(use, bytes);
        held += bytes - (before == null ? 0 : before);
        lastPass = System.nanoTime();
        if (!HOLDERS.contains(this)) {
            HOLDERS.add(this);
        }
    }

    /** Shows that the solve is at work, and so will give its memory back. */
    public void countPass() {
        if (held > 0) {
            lastPass = System.nanoTime();
        }
    }

    /** Returns a clause for each way in which memory has slowed the solve. Call it on the solving thread. */
    public String shortage(boolean stopped) {
        String words = "";
        if (secondsWaited > (stopped ? 0 : 1)) {
            words = "; it waited " + Math.round(10 * secondsWaited) / 10.0 + " s for " + size(awaited)
                    + " of memory, which other solves held";
        }
        for (Map.Entry<String, Double> lack : refused.entrySet()) {
            words += "; it did without " + lack.getKey() + ", which wanted " + size(lack.getValue())
                    + " of memory from a budget of " + size(limit());
        }
        return words;
    }

    /** Returns a number of bytes in words, such as "1.5 MiB". */
    public static String size(double bytes) {
        int unit = Math.max(0, Math.min(4, Math.getExponent(bytes) / 10));
        String name = List.of("bytes", "KiB", "MiB", "GiB", "TiB").get(unit);
        return String.format(Locale.ROOT, unit == 0 ? "%.0f %s" : "%.1f %s", Math.scalb(bytes, -10 * unit), name);
    }

    /** Gives back all claims, with those of any parts. */
    @Override
    public void close() {
        if (!claims.isEmpty() || hasParts) {
            synchronized (HOLDERS) {
                HOLDERS.removeIf(holder -> holder == this || holder.whole == this);
            }
        }
    }
}
