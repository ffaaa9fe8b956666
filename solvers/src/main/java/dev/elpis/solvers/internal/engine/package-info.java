/** The one path that every problem takes, and the limits and progress of a solve. Not API. */
@NullMarked
package dev.elpis.solvers.internal.engine;

import org.jspecify.annotations.NullMarked;
