/** The methods of the paper. Not API. */
@NullMarked
package dev.elpis.solvers.internal.method.paper;

import org.jspecify.annotations.NullMarked;
