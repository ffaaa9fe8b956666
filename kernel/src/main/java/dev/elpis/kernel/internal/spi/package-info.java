/** The seam between the kernel and the other modules: oracles, their capabilities and factors. Not API. */
@NullMarked
package dev.elpis.kernel.internal.spi;

import org.jspecify.annotations.NullMarked;
