/** Tables of any number of ways, fitted to their margins. Not API. */
@NullMarked
package dev.elpis.solvers.internal.model.table;

import org.jspecify.annotations.NullMarked;
