/** Helpers that know nothing of oracles: argument checks, short vectors, rounding bounds, free heap and the team of threads. */
@NullMarked
package dev.elpis.kernel.internal.util;

import org.jspecify.annotations.NullMarked;
