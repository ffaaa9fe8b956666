package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Spares;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Memory that a host keeps between solves of one shape: the stored kernel matrix, the sums of a pass, and x. So a loop
 * of easy solves allocates nothing that grows with the pairs or the non-zeros. The x of a {@link Solution} that was
 * made in a scope ends with it, and then throws {@link IllegalStateException}, so copy it first. Everything else stays
 * right.
 *
 * <pre>{@code
 * Workspace workspace = new Workspace();
 * Options options = Options.builder().team(team).output(plan).build();
 * while (readNext(cost, from, to)) {
 *     try (Workspace.Scope scope = workspace.enter()) {
 *         Elpis.solve(Transport.fromCosts(cost).origins(from).destinations(to).alpha(10).build(), options).requireOptimal();
 *     }
 * }
 * }</pre>
 *
 * <p>A workspace serves one thread at a time, and changes no result by a bit. It holds the arrays of its last scope
 * until it is collected.
 */
public final class Workspace {
    /**
     * The workspaces that a thread is in, the innermost last. It is null while there is none, so that nothing stays
     * behind.
     */
    private static final ThreadLocal<@Nullable List<Workspace>> ENTERED = new ThreadLocal<>();

    private final AtomicBoolean taken = new AtomicBoolean();
    private Spares spares = Spares.NONE.next();

    /** Makes an empty workspace, which grows to what its first solve needs. */
    public Workspace() {}

    /**
     * Lends this workspace to the calling thread until the scope is closed.
     *
     * @throws IllegalStateException if it is in use
     */
    public Scope enter() {
        if (!taken.compareAndSet(false, true)) {
            throw new IllegalStateException("the workspace is in use; each thread needs its own");
        }
        List<Workspace> entered = Objects.requireNonNullElseGet(ENTERED.get(), ArrayList::new);
        entered.add(this);
        ENTERED.set(entered);
        Spares own = spares;
        return () -> {
            if (ENTERED.get() == entered && !own.hasEnded()) {
                entered.remove(this);
                ENTERED.set(entered.isEmpty() ? null : entered);
                spares = own.next();
                taken.set(false);
            }
        };
    }

    static Spares current() {
        List<Workspace> entered = ENTERED.get();
        return entered == null ? Spares.NONE : entered.get(entered.size() - 1).spares;
    }

    /**
     * The time for which a workspace is lent to a thread. Close it on that thread. Scopes may be closed in any order.
     */
    public interface Scope extends AutoCloseable {
        /** Takes the workspace's arrays back. */
        @Override
        void close();
    }
}
