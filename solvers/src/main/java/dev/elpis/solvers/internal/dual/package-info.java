/** The vocabulary that all other packages share: the dual, its points, settings and reasons to stop. Not API. */
@NullMarked
package dev.elpis.solvers.internal.dual;

import org.jspecify.annotations.NullMarked;
