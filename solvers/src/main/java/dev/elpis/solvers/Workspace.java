package dev.elpis.solvers;

import dev.elpis.kernel.internal.util.Arena;

/**
 * Memory that a host keeps between solves of one shape. Inside its scope, problems and results take their arrays from the workspace, so an easy
 * solve allocates next to nothing. Closing the scope takes the arrays back. After that, a problem or a result that was made in it throws
 * {@link IllegalStateException} when it is asked for one, so copy what you need first.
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
 * <p>A workspace serves one thread at a time, and changes no result by a bit. It holds the arrays of its last scope until it is collected.
 */
public final class Workspace {
    private final Arena arena = new Arena();
    private final Scope scope = arena::close;

    /** Makes an empty workspace, which grows to what its first solve needs. */
    public Workspace() {}

    /**
     * Lends this workspace to the calling thread until the scope is closed.
     *
     * @throws IllegalStateException if it is in use
     */
    public Scope enter() {
        arena.open();
        return scope;
    }

    /** The time for which a workspace is lent to a thread. Close it on that thread. */
    public interface Scope extends AutoCloseable {
        /** Ends the life of the problems and results that were made in the scope. */
        @Override
        void close();
    }
}
