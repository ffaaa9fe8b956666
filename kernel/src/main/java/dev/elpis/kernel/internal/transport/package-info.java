/** Oracles that read a cost matrix directly. Not API. */
@NullMarked
package dev.elpis.kernel.internal.transport;

import org.jspecify.annotations.NullMarked;
