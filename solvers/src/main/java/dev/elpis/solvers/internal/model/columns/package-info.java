/** Problems that are stated as a matrix and targets. Not API. */
@NullMarked
package dev.elpis.solvers.internal.model.columns;

import org.jspecify.annotations.NullMarked;
