/** The oracles that pass over stored columns. Not API. */
@NullMarked
package dev.elpis.kernel.internal.oracle;

import org.jspecify.annotations.NullMarked;
