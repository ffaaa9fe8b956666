/** The default method: a loop over directions, a policy, damping and termination. Not API. */
@NullMarked
package dev.elpis.solvers.internal.method.descent;

import org.jspecify.annotations.NullMarked;
