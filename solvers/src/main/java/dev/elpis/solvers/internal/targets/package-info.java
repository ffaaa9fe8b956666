/** The set that Ax must lie in. Not API. */
@NullMarked
package dev.elpis.solvers.internal.targets;

import org.jspecify.annotations.NullMarked;
