/** The default method. Not API. */
@NullMarked
package dev.elpis.solvers.internal.auto;

import org.jspecify.annotations.NullMarked;
