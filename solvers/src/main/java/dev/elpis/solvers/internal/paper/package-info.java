/** The methods of the paper. Not API. */
@NullMarked
package dev.elpis.solvers.internal.paper;

import org.jspecify.annotations.NullMarked;
