/** The only internal package that other modules see: oracles, factors, vectors and threads. Not API. */
@NullMarked
package dev.elpis.kernel.internal.spi;

import org.jspecify.annotations.NullMarked;
