/** Runs a method on an oracle and certifies its answer. Not API. */
@NullMarked
package dev.elpis.solvers.internal;

import org.jspecify.annotations.NullMarked;
