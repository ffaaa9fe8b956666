package dev.elpis.kernel.internal.util;

import org.jspecify.annotations.Nullable;

/** One pass over some data that serves several solves. No solve's result depends on the others. */
public interface SharedPass {
    int MAX_SOLVES = 16;

    /** Returns the data that it passes over. */
    Object data();

    /** Serves {@link #MAX_SOLVES} requests, of which any may be null. */
    void serve(@Nullable Object[] requests);

    /** Where a member of a batch asks for the pass. */
    interface Port {
        Object data();

        /** Returns when the request has been served. */
        void post(Object request);
    }
}
