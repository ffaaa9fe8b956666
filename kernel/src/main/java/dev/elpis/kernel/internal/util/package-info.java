/** Helpers that know nothing of oracles: argument checks, short vectors, rounding bounds, threads and memory. */
@NullMarked
package dev.elpis.kernel.internal.util;

import org.jspecify.annotations.NullMarked;
