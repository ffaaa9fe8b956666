/**
 * The loops over columns and non-zeros, usable without the solvers. All work on primitive arrays that the caller owns,
 * allocate nothing once warm, and give the same bits on any number of threads. Bad arguments throw
 * {@link java.lang.IllegalArgumentException}.
 */
@NullMarked
package dev.elpis.kernel;

import org.jspecify.annotations.NullMarked;
