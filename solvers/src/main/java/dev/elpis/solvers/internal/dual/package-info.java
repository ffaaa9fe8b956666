/** What every method shares: the dual problem, its certificates, and the limits of a run. Not API. */
@NullMarked
package dev.elpis.solvers.internal.dual;

import org.jspecify.annotations.NullMarked;
