/** Problems that are stated as costs and margins. Not API. */
@NullMarked
package dev.elpis.solvers.internal.model.transport;

import org.jspecify.annotations.NullMarked;
